from itertools import product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import blockyard
from blockyard import Settings
from cpmodels.stay_put import stay_put_bound
from heuristic.bounds.prices import Prices
from heuristic.bounds.row_by_row import row_by_row_bound
from heuristic.timetable import Timetable
from tests.yards import BEST_KNOWN, TINY, optimum, yards

SOLVABLE = yards(most_blocks=9, limits=False, roomy=True)


def fewest_blockers(yard, row):
    """Over every choice of periods, the blocks that stand in front of an earlier leaver."""
    choices = product(*(yard.retrieve.get(block, [yard.periods + 1]) for block in row))
    return min(sum(due > min(dues[: j + 1]) for j, due in enumerate(dues)) for dues in choices)


@settings(max_examples=200)
@given(SOLVABLE)
def test_the_row_by_row_bound_is_what_it_says_and_never_above_the_optimum(yard):
    assert row_by_row_bound(yard, Settings()) == sum(fewest_blockers(yard, row) for row in yard.rows) <= optimum(yard)


def test_the_row_by_row_bound_is_the_optimum_on_66_of_the_70_yards_of_table_1():
    assert sum(row_by_row_bound(y, Settings()) == BEST_KNOWN[y.name] for y in blockyard.suite("table1")) == 66


@settings(max_examples=150)
@given(SOLVABLE | yards(most_blocks=9, fixed=True, limits=False, roomy=True))
def test_the_stay_put_bound_is_never_above_the_optimum(yard):
    assert stay_put_bound(yard, Settings()) <= optimum(yard)


def test_three_blocks_that_all_cross_need_one_move_in_two_rows():
    store, retrieve = {"a": [1], "b": [2], "c": [3]}, {"a": [4], "b": [5], "c": [6]}
    yard = blockyard.Instance(periods=6, row_capacity=3, rows=[[], []], store=store, retrieve=retrieve)
    assert blockyard.lower_bounds(yard) == {"row-by-row": 0, "price": 1, "stay-put": 1, "linear": 1}


@settings(max_examples=200)
@given(SOLVABLE | yards(most_blocks=9, fixed=True, limits=False, roomy=True), st.integers(0, 99))
def test_no_prices_give_a_bound_above_the_optimum(yard, seed):
    prices = Prices(Timetable(yard), Settings())
    assert prices.bound == row_by_row_bound(yard, Settings())
    list(prices.steps(25))
    arbitrary = np.random.default_rng(seed).integers(0, 9, prices.price.shape) / 4
    arbitrary[0] = 0
    assert max(prices.value, prices.value_at(arbitrary)) <= optimum(yard)


def test_the_price_bound_is_nearly_always_the_optimum_on_tiny_yards():
    unlimited = [(yard, least) for yard, least in TINY if least is not None and yard.move_limit is None]
    reached = 0
    for yard, least in unlimited:
        prices = Prices(Timetable(yard), Settings())
        reached += prices.bound == least or any(prices.bound == least for _ in prices.steps(100))
    assert reached > 0.95 * len(unlimited)
