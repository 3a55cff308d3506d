"""A plug-in may start processes of its own. They work, and they end with the command."""

import json
import signal

import psutil
import pytest

from tests.yards import eventually

PLUGIN = """
import multiprocessing, pathlib, subprocess, time
import blockyard

def _note(pid):
    pathlib.Path("pid.part").write_text(str(pid))
    pathlib.Path("pid.part").rename("pid")

def waits(instance, settings):
    child = subprocess.Popen(["sleep", "300"])
    _note(child.pid)
    child.wait()

def orphans(instance, settings):
    _note(int(subprocess.check_output("sleep 300 >/dev/null 2>&1 & echo $!", shell=True, start_new_session=True)))
    return blockyard.Answer()

def plan_for(instance):
    return blockyard.solve(instance, "two-phase").plan

def pool(instance, settings):
    with multiprocessing.get_context(settings.options["method"]).Pool(1) as workers:
        return blockyard.Answer(workers.apply(plan_for, [instance]))
"""


@pytest.fixture(autouse=True)
def plugin(here):
    (here / "my solver.py").write_text(PLUGIN)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("function", ["waits", "orphans"])
def test_a_plugins_child_ends_with_the_command(spawn, here, function):
    process = spawn("solve", "example:two-rows", "--solver", f"my solver.py:{function}", "--time-limit", 0.5)
    process.communicate(timeout=60)
    assert process.returncode == 3
    assert is_gone(int((here / "pid").read_text()))


def test_it_ends_even_if_the_command_is_killed(spawn, here):
    process = spawn("solve", "example:two-rows", "--solver", "my solver.py:waits")
    eventually((here / "pid").exists)
    process.send_signal(signal.SIGKILL)
    assert eventually(lambda: is_gone(int((here / "pid").read_text())))


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_a_pool_can_run_a_plugins_own_function(spawn, method):
    process = spawn("solve", "example:two-rows", "--solver", f"my solver.py:pool[method={method}]", "--json")
    out, err = process.communicate(timeout=120)
    assert (json.loads(out)["status"], err) == ("feasible", "")
