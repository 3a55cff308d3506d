"""Pyomo captures the standard streams while HiGHS runs, and so do we."""

import json
import os
import pty
import signal
import threading
from contextlib import suppress

import pytest

import blockyard
from tests.conftest import ROOT
from tests.yards import eventually

MIP = f"{ROOT}/examples/my_mip.py:mip"
STUCK = """
import pathlib, time, blockyard
from pyomo.common.tee import capture_output

def stuck(yard, settings):
    settings.report(blockyard.Answer(blockyard.solve(yard, "two-phase").plan))
    with capture_output(capture_fd=True):
        pathlib.Path("begun").touch()
        time.sleep(99)
"""


@pytest.mark.slow
def test_the_example_passes_conform():
    found = blockyard.conform(MIP, cases=70)
    assert (found.cases, found.failures) == (70, 0)
    assert found.outcomes["optimal"] > 45


def test_it_solves_with_pipes_and_on_a_terminal(spawn):
    terminal, other_end = pty.openpty()

    def drain():
        with suppress(OSError):
            while os.read(terminal, 4096):
                pass

    threading.Thread(target=drain, daemon=True).start()
    words = ("solve", "example:two-rows", "--solver", MIP, "--time-limit", 20, "--json")
    for process in [spawn(*words), spawn(*words, stderr=other_end, env={"TERM": "xterm"})]:
        assert json.loads(process.communicate()[0])["status"] == "optimal"
    os.close(other_end)


def test_an_interrupt_in_the_middle_of_a_capture_still_prints_the_result(spawn, here):
    (here / "stuck.py").write_text(STUCK)
    process = spawn("solve", "example:two-rows", "--solver", "stuck.py:stuck", "--json")
    eventually((here / "begun").exists)
    process.send_signal(signal.SIGINT)
    assert json.loads(process.communicate(timeout=30)[0])["relocations"] == 2
