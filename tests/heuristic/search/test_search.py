import subprocess
import sys

import pytest
from hypothesis import given, settings

import blockyard
from blockyard import Settings
from heuristic.quick_start import greedy
from heuristic.quick_start.annealing import QuickStart
from heuristic.search import crew
from heuristic.timetable import Timetable
from instances.solving.incumbent import Incumbent
from tests.effort import share
from tests.yards import BEST_KNOWN, optimum, yards


@settings(max_examples=share(150))
@given(yards(roomy=True))
def test_it_lies_between_the_optimum_and_two_phase(yard):
    result, quick = blockyard.solve(yard, "search[iterations=600]"), blockyard.solve(yard, "two-phase")
    if result.plan:
        assert result.lower_bound <= optimum(yard) <= result.relocations
    if quick.plan:
        assert result.relocations <= quick.relocations


@settings(max_examples=share(300))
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
    yard = blockyard.example(name)
    first, second, other = (blockyard.solve(yard, "search[iterations=5000]", seed=s, workers=1) for s in (5, 5, 6))
    assert first.plan == second.plan != other.plan
    assert first.statistics["moves"] == 5000
    assert first.relocations < blockyard.solve(yard, "two-phase").relocations


def test_it_goes_the_same_way_when_a_yard_is_too_large_to_keep_its_states(monkeypatch):
    monkeypatch.setattr(greedy, "_MOST_KEPT", 0)
    yard = blockyard.example("fill90-01")
    best = Incumbent(yard, lambda _: None)
    QuickStart(Timetable(yard), Settings(), best).cool(3000)
    assert best.relocations == BEST_KNOWN["fill90-01"]


@pytest.mark.parametrize("workers", [1, 2, 3])
def test_it_halves_the_relocations_of_two_phase_on_a_season(workers):
    yard = blockyard.example("season-02")
    result = blockyard.solve(yard, "search[iterations=100000]", workers=workers)
    assert result.relocations < blockyard.solve(yard, "two-phase").relocations / 2


def test_it_finds_a_plan_under_a_move_limit_that_two_phase_breaks():
    yard = blockyard.example("season-01").replace(move_limit=16)
    assert blockyard.solve(yard, "two-phase").plan is None
    assert blockyard.check(yard, blockyard.solve(yard, "search[iterations=200000]", workers=1).plan).valid


def test_a_yard_too_large_for_the_compiled_search_still_gets_a_better_plan(monkeypatch):
    monkeypatch.setattr(crew, "_MOST_CELLS", 0)
    yard = blockyard.example("long-01")
    result = blockyard.solve(yard, "search[iterations=500]")
    assert result.relocations < blockyard.solve(yard, "two-phase").relocations
    assert "moves" not in result.statistics


def test_it_needs_no_cp_sat():
    code = "import blockyard as b, sys; b.solve(b.example('calendar-01'), 'search[iterations=9]'); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "heuristic.search.cooling" in modules
    assert "ortools" not in modules
