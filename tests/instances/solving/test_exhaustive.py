from hypothesis import given, settings

import blockyard
from tests.yards import brute_force, optimum, yards


@settings(max_examples=200)
@given(yards(most_blocks=5))
def test_its_pruning_loses_nothing_that_brute_force_finds(yard):
    best = brute_force(yard)
    assert optimum(yard) == (best and best[0])


def test_sorting_what_is_placed_is_not_always_best():
    yard = blockyard.example("unsorted-wins")
    assert (optimum(yard), brute_force(yard, always_sorting=True)[0]) == (1, 2)


@given(yards(limits=False, roomy=True))
def test_a_budget_is_met_exactly_when_the_optimum_is_within_it(yard):
    least = optimum(yard)
    assert blockyard.solve(yard, f"exhaustive[budget={least}]").relocations == least
    if least:
        under = blockyard.solve(yard, f"exhaustive[budget={least - 1}]")
        assert (under.status, under.lower_bound) == ("unknown", least)


def test_a_time_out_is_not_a_no():
    result = blockyard.solve(blockyard.example("long-02"), "exhaustive", time_limit=0.1)
    assert result.status == "unknown"
    assert result.lower_bound <= 62
