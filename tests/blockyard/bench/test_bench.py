import json
import subprocess
import sys

import psutil
import pytest

import blockyard
from blockyard import InputError, bench, read_campaign
from tests.yards import eventually

YARDS = ["example:two-rows", "example:walkthrough"]
PLUGINS = """
import os, pathlib, re, time, blockyard
from neighbour import SOLVER

def logged(yard, settings):
    with open(pathlib.Path(LOG), "a") as log:
        print(yard.name, settings.seed, os.getpid(), file=log)
    time.sleep(settings.options.get("nap", 0))
    return blockyard.Answer(blockyard.solve(yard, SOLVER).plan)

def raises(*_): raise KeyError("mine")
def dies(*_): os.abort()
def hangs(*_): re.match("(a+)+$", "a" * 99 + "b")
def cheats(*_): return blockyard.Answer(blockyard.Plan(steps=[]))
def hoards(*_): return [b"x" * 2**29, time.sleep(9)]
"""


@pytest.fixture
def calls(here):
    """Writes the plug-ins, and gives the lines that `logged` has written."""
    (here / "mine.py").write_text(f"LOG = {str(here / 'log')!r}{PLUGINS}")
    (here / "neighbour.py").write_text("SOLVER = 'two-phase'")
    (here / "log").touch()
    return lambda: [line.split() for line in (here / "log").read_text().splitlines()]


def test_a_run_is_saved_with_all_that_made_it(here):
    bench("example:walkthrough", ["stays"], "out")
    [run] = read_campaign("out").runs
    assert blockyard.check(blockyard.example("walkthrough"), run.result).relocations == 10
    assert [run.result.history[k].relocations for k in (0, -1)] == [11, 10]
    assert run.result.statistics["variables"] > 0
    assert {"ortools", "processor"} <= {*run.versions, *run.hardware}
    assert (here / "out/instances" / f"{run.instance_hash}.json").exists()


def test_each_fault_is_one_failure_and_the_campaign_goes_on(calls):
    solvers = [f"mine.py:{name}" for name in ("hangs", "raises", "dies", "cheats", "hoards", "logged")]
    campaign = bench(YARDS[:1], solvers, "out", time_limit=0.5, memory_limit=400)
    assert [run.failure for run in campaign.runs] == [
        "overrun",
        "crash",
        "crash",
        "invalid-plan",
        "out-of-memory",
        None,
    ]
    assert "KeyError: 'mine'" in campaign.runs[1].message


def test_only_what_has_changed_is_run_afresh(calls, here):
    def new_calls(yard, **settings):
        before = len(calls())
        assert len(bench([yard], ["mine.py:logged"], "out", **settings).runs) == 1
        return len(calls()) - before

    yard = blockyard.example("two-rows")
    assert [new_calls(yard), new_calls(yard), new_calls(yard, time_limit=9), new_calls(yard)] == [1, 0, 1, 0]
    assert new_calls(yard.replace(row_capacity=4)) == 1
    (here / "neighbour.py").write_text("SOLVER = 'exhaustive'")
    assert new_calls(yard) == 1


def test_after_kill_9_the_same_command_does_only_what_is_missing(calls, spawn, run, here):
    command = ["bench", *YARDS, "--solver", "mine.py:logged[nap=0.3]", "--seed", "0-1", "--jobs", 1, "--out", "out"]
    process = spawn(*command)
    eventually(lambda: len(calls()) == 3)
    process.kill()
    process.communicate()  # this ends only once its child, which shares the pipes, has gone too
    finished, begun = len(read_campaign("out").runs), len(calls())
    assert finished >= 2
    assert run(*command).code == 0
    assert (len(calls()) - begun, read_campaign("out").missing) == (4 - finished, 0)
    assert len({pid for *_, pid in calls()}) == len(calls())


@pytest.mark.parametrize(
    ("solvers", "settings", "message"),
    [
        (["stays"], {"workers": 10_000}, "more than the .* cores"),
        (["stays[num_workers=8]"], {}, "more threads than --workers"),
        (["two-phase[cost=cheap]"], {}, 'no cost "cheap"'),
        (["mine.py:absent"], {}, 'no function "absent"'),
        (["auto", "auto"], {}, "named twice"),
    ],
)
def test_bad_usage_is_refused_before_any_run(calls, here, solvers, settings, message):
    with pytest.raises(InputError, match=message):
        bench(YARDS, solvers, "out", **settings)
    assert not (here / "out/runs").exists()


def test_yards_that_share_a_name_are_kept_apart(here):
    for folder, capacity in (("a", 3), ("b", 4)):
        (here / folder).mkdir()
        blockyard.write_instance(blockyard.example("two-rows").replace(row_capacity=capacity), f"{folder}/y.json")
    assert list(bench(".", ["two-phase"], "out").instances) == ["two-rows (a/y.json)", "two-rows (b/y.json)"]


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler and two workers on this machine's loopback, in a folder that has none of the plug-ins."""
    folder = tmp_path_factory.mktemp("cluster")

    def start(*words):
        command = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json"]
        return psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    processes = [start("scheduler", "--port", "0")]
    try:
        listing = folder / "scheduler.json"
        eventually(lambda: listing.exists() and listing.read_text().rstrip().endswith("}"))
        processes += [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        yield json.loads(listing.read_text())["address"], processes[1:]
    finally:
        for process in processes:
            if process.poll() is None:
                process.kill()
            process.wait()


@pytest.mark.filterwarnings("ignore::blockyard.Notice")
def test_a_cluster_runs_a_campaign_and_a_sweep_though_a_worker_is_killed(calls, cluster, spawn, here):
    address, workers = cluster
    solver = "mine.py:logged[nap=0.5]"
    process = spawn("bench", *YARDS, "--solver", solver, "--seed", "0-2", "--scheduler", address, "--out", "out")
    eventually(lambda: len(calls()) >= 2 and workers[0].children())
    (here / "neighbour.py").unlink()  # the plug-in's files travel with each run
    workers[0].kill()
    assert process.wait(120) == 0, process.stderr.read()
    assert [run.result.relocations for run in read_campaign("out").runs] == [2] * 3 + [11] * 3
    blockyard.copy_examples(here)
    report = blockyard.verify(max_size=3, reduction="my_reduction.py:mine", scheduler=address)
    assert (report.cases, report.yes, report.failures) == (63, 35, 0)


def test_the_papers_experiment_is_one_command(run):
    code, out, _ = run("experiment", "--per-fill", 1, "--time-limit", 0, "--out", "out")
    fills = [line.split()[:2] for line in out.splitlines()[1:8]]
    assert (code, fills) == (0, [[str(fill), "1"] for fill in range(30, 100, 10)])
    assert read_campaign("out").solvers == ["two-phase", "two-phase[cost=printed]", "stays", "slots"]


def test_even_a_short_run_has_the_compiled_search_from_its_start(here):
    [run] = bench("example:month-01", ["search"], "out", time_limit=0.4).runs
    assert run.result.statistics["moves"] > 0
    assert "numba" in run.versions
