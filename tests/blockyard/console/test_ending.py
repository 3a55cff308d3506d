"""Interrupts, closed pipes and plain consoles, on the real command in a process of its own."""

import json
import os
import pty
import signal
import subprocess

import psutil
import pytest

import blockyard
from tests.yards import eventually

SIGNALS = pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
KOREAN = blockyard.Instance(
    name="선체🚢", periods=1, row_capacity=2, rows=[["선체", "\x1b[2J"]], retrieve={"선체": [1]}
)


def read_until(descriptor, text):
    seen = b""
    while text not in seen:
        seen += os.read(descriptor, 4096)
    return seen


@SIGNALS
@pytest.mark.parametrize(("solver", "name"), [("auto", "calendar-01"), ("stays", "long-02")])
def test_solve_shows_progress_on_a_terminal_and_saves_the_best_when_stopped(spawn, here, solver, name, number, code):
    terminal, other_end = pty.openpty()
    words = ["solve", f"example:{name}", "--solver", solver, "--json", "-o", "r.json"]
    process = spawn(*words, stderr=other_end, env={"TERM": "xterm"})
    os.close(other_end)
    read_until(terminal, b"lower bound")
    process.send_signal(number)
    out, _ = process.communicate(timeout=30)
    os.close(terminal)
    assert (process.returncode, out) == (code, (here / "r.json").read_text())
    assert blockyard.check(blockyard.example(name), blockyard.read_plan("r.json")).valid
    assert json.loads(out)["interrupted"]


@pytest.mark.sampled
@SIGNALS
@pytest.mark.parametrize("words", ["verify --max-size 7 --workers 2", "bench suite:long --solver stays --out out"])
def test_stopping_leaves_no_child_and_prints_what_there_is(spawn, words, number, code):
    process = spawn(*words.split(), "--json")
    children = eventually(psutil.Process(process.pid).children)
    process.send_signal(number)
    out, err = process.communicate(timeout=30)
    assert (process.returncode, err) == (code, "")
    assert isinstance(json.loads(out), dict)
    assert not any(child.is_running() for child in children)


def test_a_closed_pipe_gives_no_traceback_and_the_file_is_saved(spawn, here):
    process = spawn("solve", "example:walkthrough", "--solver", "two-phase", "--trace", "-o", "r.json")
    process.stdout.close()
    assert (process.wait(), process.stderr.read(), (here / "r.json").exists()) == (0, "", True)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")  # noqa: PTH110
def test_a_result_that_cannot_be_saved_is_still_printed(run):
    code, out, err = run("solve", "example:two-rows", "-o", "/dev/full")
    assert (code, "optimal" in out, "no space left" in err) == (2, True, True)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_console_that_is_not_utf_8_gets_escapes(spawn, encoding):
    blockyard.write_instance(KOREAN, "y.json")
    settings = {"env": {"PYTHONIOENCODING": encoding}, "stderr": subprocess.STDOUT}
    assert json.loads(spawn("solve", "y.json", "--json", **settings).communicate()[0])["instance"] == "선체🚢"
    assert r"\uc120\uccb4 \x1b[2J" in spawn("solve", "y.json", **settings).communicate()[0]
