"""A snapshot is the rest of the schedule, as JSON and as a table."""

import csv
import shlex
from pathlib import Path

import pytest

import blockyard
from blockyard import InputError, Notice
from tests.yards import optimum

pytestmark = pytest.mark.filterwarnings("ignore::blockyard.Notice")
METAS = [
    {},
    {"first_period": 0, "first_position": 0, "row_names": ["0", "1", "2"]},
    {"first_date": "2026-03-02", "row_names": ["West", "Mid/1", "East"]},
    {"first_date": "2026-03-02", "first_time": "08:00", "period_length": "2h"},
]
RULES = [{}, {"move_limit": 3}, {"early_moves": True}, {"early_moves": True, "move_limit": 3}, {"lengths": (2, 4)}]
WEEK = "block,row,position,in,out\nA,North,1,,2026-03-09\nB,,,2026-03-02,2026-03-06\nC,,,2026-03-05,2026-03-10\n"


def solved_as_told(run, printed):
    """Runs the command with which the output of `snapshot` ends."""
    command = shlex.split(printed.splitlines()[-1])[1:]
    assert run(*command, "--solver", "exhaustive", "-o", "rest.json").code == 0
    return blockyard.read_plan("rest.json")


@pytest.mark.sampled
@pytest.mark.parametrize("meta", METAS)
@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("today", [2, 4, 6])
def test_its_optimum_and_the_relocations_so_far_add_up_to_the_optimum_with_that_past(run, meta, rules, today):
    yard = blockyard.generate(3, 3, 7, 0.8, turnover=0.7, max_window=2, seed=today, **rules).replace(meta=meta)
    old = blockyard.solve(yard.replace(early_moves=False) if "move_limit" not in rules else yard, "exhaustive").plan
    day = today + meta.get("first_period", 1) - 1
    best = blockyard.replan(yard, old, day, "exhaustive").relocations
    so_far = sum(move.action == "relocate" and move.period < today for move in blockyard.replay(yard, old))
    rest = blockyard.snapshot(yard, old, day)
    assert (rest.meta["relocations_before"], optimum(rest)) == (so_far, best - so_far)
    blockyard.write_instance(yard, "yard.json")
    blockyard.write_plan(old, "plan.json")
    printed = run("snapshot", "yard.json", "plan.json", "--from", day, "-o", "rest.csv").out
    assert solved_as_told(run, printed).relocations == best - so_far


@pytest.fixture
def week(run):
    Path("week.csv").write_text(WEEK)
    run("convert", "week.csv", "--rows", 2, "--row-capacity", 2, "-o", "week.json")
    blockyard.write_plan(
        blockyard.Plan.from_periods({5: "B", 8: "A", 9: "C"}, {1: [("B", 1)], 4: [("C", 2)]}), "p.json"
    )


def test_the_table_has_the_files_own_names_and_dates_and_can_be_corrected(run, week):
    printed = run("snapshot", "week.json", "p.json", "--from", "2026-03-04", "-o", "wed.csv").out
    assert list(csv.reader(Path("wed.csv").read_text().splitlines())) == [
        ["block", "row", "position", "store", "retrieve"],
        ["A", "North", "1", "", "2026-03-09"],
        ["B", "North", "2", "", "2026-03-06"],
        ["C", "", "", "2026-03-05", "2026-03-10"],
    ]
    assert solved_as_told(run, printed).relocations == 0
    Path("wed.csv").write_text(Path("wed.csv").read_text().replace("2026-03-06", "2026-03-12"))
    assert solved_as_told(run, printed).relocations == 1


def test_closed_days_come_back_in_the_command(run, week):
    flags = ["--widen", 3, "--closed", "sat,sun"]
    run("solve", "week.json", *flags, "-o", "wide.json")
    printed = run("snapshot", "week.json", "wide.json", *flags, "--from", "2026-03-02", "-o", "mon.xlsx").out
    assert printed.endswith("--closed sat,sun\n")
    assert solved_as_told(run, printed).status == "optimal"


def test_a_plan_of_another_yard_is_refused():
    plan = blockyard.solve(blockyard.example("two-rows"), "two-phase")
    with pytest.raises(InputError, match="The plan does not fit this yard"):
        blockyard.snapshot(blockyard.example("walkthrough"), plan, 5)


def test_replan_names_the_done_moves_that_it_changes(week):
    yard = blockyard.read_instance("week.json")
    friday = blockyard.replan(yard, blockyard.read_plan("p.json"), "2026-03-06")
    revised = yard.replace(store={"B": [1], "C": [3]})
    with pytest.warns(Notice, match=r"done, .* store C \(was 2026-03-05 .* give --from 2026-03-06"):
        blockyard.replan(revised, friday, "2026-03-04")


def test_a_results_rows_are_known_by_their_names(run, week):
    yard = blockyard.read_instance("week.json")
    result = blockyard.solve(yard, "exhaustive")
    swapped = yard.replace(rows=yard.rows[::-1], meta=yard.meta | {"row_names": yard.meta["row_names"][::-1]})
    assert blockyard.snapshot(swapped, result, 5).rows == blockyard.snapshot(yard, result, 5).rows[::-1]
    blockyard.show(yard, result, out="one.csv")
    blockyard.show(swapped, result, out="other.csv")
    assert Path("one.csv").read_text() == Path("other.csv").read_text()


def test_a_corrected_snapshot_is_kept_and_can_be_replanned_with_few_changes(run, week):
    run("solve", "week.json", "-o", "r.json")
    taking = ["snapshot", "week.json", "r.json", "--from", "04.03.2026", "-o", "wed.csv"]
    run(*taking)
    Path("wed.csv").write_text(corrected := Path("wed.csv").read_text().replace("2026-03-10", "2026-03-11"))
    outcome = run("replan", "wed.csv", "r.json", "--yard", "wed-rows.csv", "--from", "2026-03-04")
    assert ("taken for a snapshot" in outcome.err, "1 move changed" in outcome.out) == (True, True)
    run(*taking)
    assert Path("wed.csv.bak").read_text() == corrected
