import json
import signal
import sys
from contextlib import suppress

import psutil
import pytest

import blockyard
from blockyard import InputError, SolverError
from tests.yards import eventually

YARD = blockyard.example("two-rows")
PLAN = json.dumps({"plan": blockyard.solve(YARD, "exhaustive").plan.to_dict()})
pytestmark = pytest.mark.filterwarnings("ignore::blockyard.Notice")


@pytest.fixture
def script(here):
    def write(body, name="my prog"):
        (here / name).write_text(f"#!/bin/sh\n{body}\n")
        (here / name).chmod(0o755)
        return f"./{name}"

    return write


def left_behind(here):
    """The processes, but this one, that work in the test's folder."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            found += [process.name()] * (process.cwd() == str(here) and process != psutil.Process())
    return found


def test_a_program_gets_the_instance_and_its_settings(here, script):
    name = script('cp "$1" got.json; env > env.txt')
    result = blockyard.solve(YARD, f"{name}[a=1,b=false,c=x y]", time_limit=9, workers=2, seed=5)
    told = dict(line.split("=", 1) for line in (here / "env.txt").read_text().splitlines() if "=" in line)
    assert (result.status, blockyard.read_instance("got.json")) == ("unknown", YARD)
    assert (told["BLOCKYARD_WORKERS"], told["BLOCKYARD_SEED"]) == ("2", "5")
    assert 0 < float(told["BLOCKYARD_TIME_LIMIT"]) <= 9
    assert json.loads(told["BLOCKYARD_OPTIONS"]) == {"a": 1, "b": False, "c": "x y"}


def test_its_answers_add_up_and_its_other_lines_are_a_log(run, script):
    name = script(f"""echo thinking; echo '{PLAN}'; printf '{{"lower_bound": 1.2, "statistics": {{"n": 7}}}}'""")
    code, out, err = run("solve", "example:two-rows", "--solver", name, "--json")
    result = json.loads(out)
    assert (code, result["status"], result["claimed"], result["statistics"]) == (0, "optimal", True, {"n": 7})
    assert err == "thinking\n"


def test_what_it_printed_counts_when_it_is_stopped_and_nothing_of_it_is_left(here, script):
    detached = f"{sys.executable} -c 'import os, time; os.fork() or (os.setsid(), time.sleep(99))'"
    name = script(f"trap '' TERM; {detached}; sleep 99 & echo '{PLAN}'; printf '{{\"lower_b'; sleep 99")
    assert blockyard.solve(YARD, name, time_limit=1).relocations == 2
    eventually(lambda: not left_behind(here), 5)


def test_it_may_answer_when_it_is_asked_to_stop(script):
    name = script(f"answer='{PLAN}'; trap 'echo $answer; exit 1' TERM; sleep 99 & wait")
    assert blockyard.solve(YARD, name, time_limit=0.3).relocations == 2


def test_a_child_that_outlives_it_is_ended(here, script):
    assert blockyard.solve(YARD, script(f"sleep 99 & echo '{PLAN}'")).relocations == 2
    eventually(lambda: not left_behind(here), 5)


@pytest.mark.sampled
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("command", ["solve", "bench"])
def test_nothing_is_left_however_the_command_ends(here, script, spawn, command, number):
    name = script(f"echo '{PLAN}'; sleep 99 & touch begun; wait")
    process = spawn(command, "example:two-rows", "--solver", name, "-o", "r.json" if command == "solve" else "out")
    eventually((here / "begun").exists)
    process.send_signal(number)
    process.wait(20)
    eventually(lambda: not left_behind(here), 5)
    if (command, number) == ("solve", signal.SIGINT):
        assert blockyard.read_plan("r.json").relocations == 2


@pytest.mark.parametrize(
    ("body", "kind", "message"),
    [
        ("echo out of luck >&2; exit 3", "crash", "(?s)exited with code 3.*out of luck"),
        ("kill -SEGV $$", "crash", "signal 11"),
        ("echo log; echo '{'; sleep 99", "crash", "Line 2 of its output starts with {, but is not JSON"),
        ("""echo '{"bound": 1}'""", "crash", 'the key "bound". The keys are plan, lower_bound'),
        ("""echo '{"infeasible": "false"}'""", "crash", "must be true or false"),
        ("""echo '{"lower_bound": true}'""", "crash", "must be a number"),
        ("""echo '{"lower_bound": NaN}'""", "false-bound", "not a finite number"),
        ("""echo '{"plan": {"steps": []}}'""", "invalid-plan", "Its plan is invalid"),
        (f"""echo '{PLAN}'; echo '{{"lower_bound": 3}}'""", "false-bound", "above a valid plan of 2"),
    ],
)
def test_a_fault_is_named(script, body, kind, message):
    with pytest.raises(SolverError, match=message) as raised:
        blockyard.solve(YARD, script(body))
    assert raised.value.kind == kind


def test_a_file_that_cannot_be_run_is_bad_input(here):
    (here / "plain.py").write_text("print()")
    (here / "headless").write_text("echo")
    (here / "headless").chmod(0o755)
    for name, message in (("./absent", "is no file"), ("plain.py", "chmod"), ("./headless", "needs a first line")):
        with pytest.raises(InputError, match=message):
            blockyard.solve(YARD, name)


@pytest.mark.slow
def test_the_example_works_in_every_command(here):
    blockyard.copy_examples(here)
    assert blockyard.conform("./my_program.py[tries=3]", cases=20).failures == 0
    assert blockyard.bench([YARD], ["./my_program.py"], "out").runs[0].result.relocations == 2
    assert blockyard.verify("2,1", 1, 2, solver="./my_program.py").yes == 1
