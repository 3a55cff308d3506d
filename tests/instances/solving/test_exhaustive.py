from hypothesis import given, settings

import blockyard
from tests.effort import share
from tests.yards import TINY_WITH_RULES, brute_force, optimum, yards, yards_with_rules


@settings(max_examples=share(200))
@given(yards(most_blocks=5))
def test_its_pruning_loses_nothing_that_brute_force_finds(yard):
    best = brute_force(yard)
    assert optimum(yard) == (best and best[0])


@settings(max_examples=share(150))
@given(yards_with_rules(5, ["row_lengths", "lengths", "allowed_rows"]) | yards_with_rules(3))
def test_it_loses_nothing_under_the_added_rules(yard):
    best = brute_force(yard)
    assert optimum(yard) == (best and best[0])
    assert best is None or blockyard.check(yard, blockyard.Plan(steps=best[1])).relocations == best[0]


def test_it_gives_each_known_optimum_under_the_added_rules():
    assert [optimum(yard) for yard, _ in TINY_WITH_RULES] == [least for _, least in TINY_WITH_RULES]


def test_under_a_move_limit_an_early_move_in_an_idle_period_can_be_the_only_way():
    yard = blockyard.Instance(periods=2, row_capacity=2, rows=[["a", "b"], []], retrieve={"a": [2]}, move_limit=1)
    assert (optimum(yard), optimum(yard.replace(early_moves=True))) == (None, 1)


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
