import subprocess
import sys

import pytest
from hypothesis import given, settings

import blockyard
from heuristic.search import greedy
from heuristic.timetable import Timetable
from tests.yards import BEST_KNOWN, optimum, yards


@settings(max_examples=150)
@given(yards(roomy=True))
def test_it_lies_between_the_optimum_and_two_phase(yard):
    result, quick = blockyard.solve(yard, "search[iterations=200]"), blockyard.solve(yard, "two-phase")
    if result.plan:
        assert result.lower_bound <= optimum(yard) <= result.relocations
    if quick.plan:
        assert result.relocations <= quick.relocations


@settings(max_examples=300)
@given(yards(most_blocks=12, roomy=True))
def test_a_greedy_run_costs_what_the_checker_counts(yard):
    table = Timetable(yard)
    rule = greedy.Greedy(table, [w[-1] for w in table.retrieve], [w[0] if w else 0 for w in table.store])
    run = rule.run([rule.start()], float("inf"), lambda: None)
    verdict = blockyard.check(yard, table.plan((moment.retrieved, moment.placed) for moment in run[1:]))
    assert verdict.relocations == (None if run[-1].breaches else run[-1].cost)


@pytest.mark.parametrize("name", ["fill30-01", "fill70-05", "fill90-01", "limited-01"])
def test_it_stops_when_it_meets_its_bound(name):
    result = blockyard.solve(blockyard.example(name), "search", time_limit=3600)
    assert (result.status, result.relocations) == ("optimal", BEST_KNOWN[name])


@pytest.mark.parametrize("name", ["long-02", "calendar-03"])
def test_a_seed_and_a_budget_repeat_exactly(name):
    first, second = (blockyard.solve(blockyard.example(name), "search[iterations=300]", seed=5) for _ in range(2))
    assert first.plan == second.plan
    assert first.relocations < blockyard.solve(blockyard.example(name), "two-phase").relocations


def test_it_goes_the_same_way_when_a_yard_is_too_large_to_keep_its_states(monkeypatch):
    monkeypatch.setattr(greedy, "_MOST_KEPT", 0)
    yard = blockyard.example("fill90-01")
    assert blockyard.solve(yard, "search[iterations=3000]").relocations == BEST_KNOWN["fill90-01"]


def test_it_needs_no_cp_sat():
    code = "import blockyard as b, sys; b.solve(b.example('calendar-01'), 'search[iterations=9]'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "heuristic.layouts.search" in modules
    assert "ortools" not in modules
