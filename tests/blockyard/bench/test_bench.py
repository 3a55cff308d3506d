import json
import shutil

import pytest

import blockyard
from blockyard import InputError, bench, read_campaign
from tests.yards import eventually

YARDS = ["example:two-rows", "example:walkthrough"]


def test_a_run_is_saved_with_all_that_made_it(here):
    bench("example:walkthrough", ["stays"], "out")
    [run] = read_campaign("out").runs
    assert blockyard.check(blockyard.example("walkthrough"), run.result).relocations == 10
    assert [run.result.history[k].relocations for k in (0, -1)] == [11, 10]
    assert run.result.statistics["variables"] > 0
    assert {"ortools", "processor"} <= {*run.versions, *run.hardware}
    assert (here / "out/instances" / f"{run.instance_hash}.json").exists()


@pytest.mark.slow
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


def test_a_process_is_reused_if_that_is_asked_for_and_replaced_if_it_dies(calls, run):
    solvers = ["--solver", "mine.py:logged", "--solver", "mine.py:logged[nap=0]", "--solver", "mine.py:dies"]
    run("bench", YARDS[0], *solvers, "--seed", "0-1", "--jobs", 1, "--reuse-processes", "--out", "out")
    first, second, third, fourth = (pid for *_, pid in calls())
    assert first == second != third == fourth
    assert [run.failure for run in read_campaign("out").runs] == [None, None, "crash"] * 2


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
def test_the_papers_experiment_is_one_command(run):
    code, out, _ = run("experiment", "--per-fill", 1, "--time-limit", 0, "--out", "out")
    fills = [line.split()[:2] for line in out.splitlines()[1:8]]
    assert (code, fills) == (0, [[str(fill), "1"] for fill in range(30, 100, 10)])
    assert read_campaign("out").solvers == ["two-phase", "two-phase[cost=printed]", "stays", "slots"]


def test_even_a_short_run_has_the_compiled_search_from_its_start(here):
    [run] = bench("example:month-01", ["search"], "out", time_limit=0.4).runs
    assert run.result.statistics["moves"] > 0
    assert "numba" in run.versions


@pytest.mark.slow
def test_a_program_counts_by_its_content_and_by_the_files_that_are_named(here):
    def reused(body, weights):
        (here / "prog").write_text(f"#!/bin/sh\n{body}\n")
        (here / "prog").chmod(0o755)
        (here / "w.txt").write_text(weights)
        return bench(YARDS[:1], ["./prog"], "out", depends_on=["w.txt"]).reused

    assert [reused("true", "1"), reused("true", "1"), reused(":", "1"), reused(":", "2")] == [0, 1, 0, 0]


def test_a_plug_in_counts_by_the_files_that_it_declares(here):
    (here / "lab/data").mkdir(parents=True)
    (here / "lab/mine.py").write_text(
        "import blockyard\n@blockyard.depends_on('data', 'sh')\ndef f(*_): return blockyard.Answer()"
    )

    def reused(content):
        (here / "lab/data/a.csv").write_text(content)
        return bench(YARDS[:1], ["lab/mine.py:f"], "out").reused

    assert [reused("1"), reused("1"), reused("2")] == [0, 1, 0]
    shutil.rmtree(here / "lab/data")
    with pytest.raises(InputError, match=r"depends on .*data, which cannot be read"):
        bench(YARDS[:1], ["lab/mine.py:f"], "out")


def test_no_run_is_saved_under_a_file_that_has_changed_meanwhile(here):
    (here / "prog").write_text("#!/bin/sh\necho '# rebuilt' >> prog\n")
    (here / "prog").chmod(0o755)
    with pytest.raises(InputError, match="not what it was when the campaign began"):
        bench(YARDS[:1], ["./prog"], "out")
    assert read_campaign("out").runs == ()


@pytest.mark.slow
def test_afresh_repeats_one_solver_and_keeps_its_old_files(calls, run, here):
    solvers = ["--solver", "mine.py:logged", "--solver", "two-phase", "--out", "out"]
    assert "0 runs reused" in run("bench", *YARDS, *solvers).out
    assert json.loads(run("bench", YARDS[0], *solvers, "--afresh", "mine.py:logged", "--json").out)["reused"] == 1
    assert (len(calls()), len(list(here.glob("out/replaced/1/runs/*.json"))), len(read_campaign("out").runs)) == (
        3,
        2,
        3,
    )
    assert "3 runs reused" in run("bench", *YARDS, *solvers).out
    assert "but --solver does not" in run("bench", *YARDS, *solvers, "--afresh", "stays").err
