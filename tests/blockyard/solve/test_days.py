"""The moves of some days, a long plan on a terminal, and starting from a saved plan."""

import csv
import sys
from pathlib import Path

import pytest

import blockyard
from blockyard import Notice

SCHEDULE = ["example:schedule", "--rows", 3, "--row-capacity", 4]
SEASON = ["solve", "example:season-02", "--solver", "two-phase"]


def lines_of(name):
    return list(csv.DictReader(Path(name).read_text().splitlines()))


def test_from_and_until_keep_just_the_moves_of_those_days(run):
    run("solve", *SCHEDULE, "--solver", "two-phase", "-o", "all.csv", "-o", "plan.json")
    dates = sorted({line["date"] for line in lines_of("all.csv")})
    days = ["--from", dates[1], "--until", dates[2]]
    printed = run("solve", *SCHEDULE, "--solver", "two-phase", *days, "-o", "solved.csv").out
    run("show", *SCHEDULE, "plan.json", *days, "-o", "shown.csv")
    wanted = [line for line in lines_of("all.csv") if line["date"] in dates[1:3]]
    assert lines_of("solved.csv") == lines_of("shown.csv") == wanted
    for text in (printed.partition("The moves")[2], run("show", *SCHEDULE, "plan.json", *days, "-o", "-").out):
        assert [date for date in dates if date in text] == dates[1:3]


@pytest.mark.parametrize(
    ("days", "message"),
    [(["--from", 3, "--until", 2], "Swap them"), (["--from", "2062-03-02"], "is after the schedule, which runs from")],
)
def test_days_that_hold_nothing_are_refused_before_solving(run, days, message):
    outcome = run("solve", *SCHEDULE, *days)
    assert (outcome.code, message in outcome.err) == (2, True)


def test_a_long_plan_fits_a_terminal_and_a_pipe_gets_all_that_it_did(run, monkeypatch):
    assert len(run(*SEASON).out.splitlines()) > 600
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    lines = run(*SEASON).out.splitlines()
    assert len(lines) <= 24
    assert "feasible" in lines[0]
    assert "-o moves.xlsx saves them all" in lines[-1]


def test_solve_starts_from_a_saved_result(run):
    yard = blockyard.example("walkthrough")
    best = blockyard.solve(yard, "exhaustive")
    assert best.relocations < blockyard.solve(yard, "two-phase").relocations
    hinted = blockyard.solve(yard, "two-phase", hint=best)
    assert (hinted.relocations, hinted.status) == (best.relocations, "feasible")
    blockyard.write_plan(best, "best.json")
    run("solve", "example:walkthrough", "--solver", "two-phase", "--hint", "best.json", "-o", "best.json")
    assert blockyard.read_plan("best.json").relocations == best.relocations


def test_a_hint_that_does_not_fit_is_left_out_with_the_reason():
    other = blockyard.solve(blockyard.example("two-rows"), "two-phase")
    with pytest.warns(Notice, match=r"does not fit this yard\. In period \d+, block"):
        assert blockyard.solve(blockyard.example("walkthrough"), "two-phase", hint=other).plan
