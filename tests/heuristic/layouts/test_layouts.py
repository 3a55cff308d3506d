import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import blockyard
from blockyard import Settings
from heuristic.bounds.prices import Prices
from heuristic.layouts.search import LayoutSearch, TooWide
from heuristic.timetable import Timetable
from tests.effort import share
from tests.yards import BEST_KNOWN, optimum, yards


def exact_search(yard, limit, steps=0, width=10**6):
    prices = Prices(Timetable(yard), Settings())
    list(prices.steps(steps))
    return LayoutSearch(prices.best(), limit, width, lambda: None).run()


@settings(max_examples=share(300))
@given(yards(most_blocks=11, fixed=True, roomy=True), st.sampled_from([0, 15]))
def test_an_exact_search_finds_a_plan_exactly_when_one_is_within_its_limit(yard, steps):
    least = optimum(yard)
    if least is None:
        assert exact_search(yard, 999, steps) == (None, False)
    else:
        assert blockyard.check(yard, exact_search(yard, least, steps).plan).relocations == least
        assert least == 0 or exact_search(yard, least - 1, steps) == (None, True)


def test_an_exact_search_does_not_assume_that_sorting_is_best():
    yard = blockyard.example("unsorted-wins")
    assert blockyard.check(yard, exact_search(yard, 1).plan).relocations == 1


def test_an_exact_search_that_is_too_wide_fails_rather_than_say_no():
    with pytest.raises(TooWide):
        exact_search(blockyard.example("calendar-01"), 20, width=50)


@given(yards(most_blocks=10, fixed=True))
def test_it_is_exact_for_fixed_dates(yard):
    result = blockyard.solve(yard, "layouts")
    assert result.status in ("optimal", "infeasible")
    assert result.relocations == optimum(yard)


@pytest.mark.sampled
@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_with_stays_on_schedules_too_large_for_exhaustive_search(seed):
    yard = blockyard.generate(3, 4, 18, 0.95, blocks=26, seed=seed)
    ours, theirs = (blockyard.solve(yard, solver) for solver in ("layouts", "stays"))
    assert (ours.status, ours.relocations) == (theirs.status, theirs.relocations) == ("optimal", theirs.lower_bound)


def test_with_windows_it_claims_nothing_that_holds_only_for_its_periods():
    result = blockyard.solve(blockyard.example("walkthrough"), "layouts")
    assert result.lower_bound <= 10 <= result.relocations
    assert "exact only for fixed dates" in result.message


def test_a_narrow_beam_steered_by_prices_beats_a_wide_blind_one():
    yard = blockyard.example("calendar-04")
    prices = Prices(Timetable(yard), Settings())
    blind = LayoutSearch(prices.best(), 999, 1000, lambda: None, 0.0).run().plan
    list(prices.steps(600))
    steered = LayoutSearch(prices.best(), 999, 100, lambda: None, 0.0).run().plan
    assert blockyard.check(yard, steered).relocations < blockyard.check(yard, blind).relocations
    assert prices.bound <= BEST_KNOWN["calendar-04"]
