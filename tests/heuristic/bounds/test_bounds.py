from itertools import product
from unittest.mock import patch

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import blockyard
from blockyard import Settings
from heuristic.bounds import commodities
from heuristic.bounds.commodities import commodities_of
from heuristic.bounds.kernel.relax import relax
from heuristic.bounds.prices import Prices, price_bound
from heuristic.bounds.row_by_row import row_by_row_bound
from heuristic.bounds.setup import tables_for
from heuristic.compiled.kernels import PRICES
from heuristic.timetable import Timetable
from tests.effort import share
from tests.yards import BEST_KNOWN, TINY, TINY_WITH_RULES, batch_yards, optimum, yards, yards_with_rules

SOLVABLE = yards(most_blocks=9, limits=False, roomy=True)


def fewest_blockers(yard, row):
    """Over every choice of periods, the blocks that stand in front of an earlier leaver."""
    choices = product(*(yard.retrieve.get(block, [yard.periods + 1]) for block in row))
    return min(sum(due > min(dues[: j + 1]) for j, due in enumerate(dues)) for dues in choices)


@settings(max_examples=share(200))
@given(SOLVABLE)
def test_the_row_by_row_bound_is_what_it_says_and_never_above_the_optimum(yard):
    assert row_by_row_bound(yard, Settings()) == sum(fewest_blockers(yard, row) for row in yard.rows) <= optimum(yard)


def test_the_row_by_row_bound_is_the_optimum_on_66_of_the_70_yards_of_table_1():
    assert sum(row_by_row_bound(y, Settings()) == BEST_KNOWN[y.name] for y in blockyard.suite("table1")) == 66


def test_three_blocks_that_all_cross_need_one_move_in_two_rows():
    store, retrieve = {"a": [1], "b": [2], "c": [3]}, {"a": [4], "b": [5], "c": [6]}
    yard = blockyard.Instance(periods=6, row_capacity=3, rows=[[], []], store=store, retrieve=retrieve)
    bounds = blockyard.lower_bounds(yard)
    assert (bounds["row-by-row"], bounds["price"], bounds["stay-put"]) == (0, 1, 1)


@settings(max_examples=share(200))
@given(SOLVABLE | yards(most_blocks=9, fixed=True, limits=False, roomy=True), st.integers(0, 99))
def test_no_prices_give_a_bound_above_the_optimum(yard, seed):
    prices = Prices(Timetable(yard), Settings())
    assert prices.bound == row_by_row_bound(yard, Settings())
    list(prices.steps(25))
    arbitrary = np.random.default_rng(seed).integers(0, 9, prices.price.shape) / 4
    arbitrary[0] = 0
    assert max(prices.value, prices.value_at(arbitrary)) <= optimum(yard)


@settings(max_examples=share(200))
@given(yards_with_rules(7), st.integers(0, 99))
def test_nor_do_any_under_the_added_rules(yard, seed):
    if (least := optimum(yard)) is not None:
        prices = Prices(Timetable(yard), Settings())
        assert prices.bound == row_by_row_bound(yard, Settings())
        list(prices.steps(40))
        arbitrary = np.random.default_rng(seed).integers(0, 13, prices.price.shape) / 4
        arbitrary[0] = 0
        assert max(prices.value, prices.value_at(arbitrary)) <= least


@settings(max_examples=share(200))
@given(batch_yards(), st.sampled_from([0, 1000]), st.integers(0, 99))
def test_nor_do_any_for_batches_whether_or_not_large_kinds_are_merged(yard, most, seed):
    with patch.object(commodities, "_MOST_COMMODITIES", most):
        prices = Prices(Timetable(yard), Settings())
    list(prices.steps(60))
    arbitrary = np.random.default_rng(seed).integers(0, 13, prices.price.shape) / 4
    arbitrary[0] = 0
    assert max(prices.value, prices.value_at(arbitrary)) <= optimum(yard)


def test_one_price_for_all_blocks_with_a_retrieve_window_loses_most_of_the_bound_on_a_ship(monkeypatch):
    yard = blockyard.example("ports16-01")
    by_batch = price_bound(yard, Settings())
    monkeypatch.setattr(commodities, "_MOST_COMMODITIES", 0)
    assert 2 * price_bound(yard, Settings()) < by_batch


def test_no_bound_is_above_a_known_optimum_under_the_added_rules():
    for yard, least in TINY_WITH_RULES[::5]:
        assert least is None or max(blockyard.lower_bounds(yard, time_limit=0.2).values()) <= least


def test_stay_put_sees_that_two_long_blocks_cannot_share_a_row():
    """a and c would nest in one row, but are too long together. b crosses both."""
    store, retrieve = {"a": [1], "c": [1], "b": [2]}, {"a": [3], "c": [3], "b": [4]}
    yard = blockyard.Instance(periods=4, rows=[[], []], store=store, retrieve=retrieve, row_lengths=[6, 6])
    long = yard.replace(lengths={"a": 4, "c": 4, "b": 2})
    assert (optimum(yard), optimum(long), blockyard.lower_bounds(long)["stay-put"]) == (0, 1, 1)


def test_the_prices_allow_for_an_early_move_that_saves_a_relocation():
    """Two arrivals would stand in front of a. If a comes out first and goes back in front of them, only a is moved."""
    store, retrieve = {"b": [1], "c": [1]}, {"a": [2]}
    yard = blockyard.Instance(periods=2, row_capacity=3, rows=[["a"]], store=store, retrieve=retrieve)
    early = yard.replace(early_moves=True)
    assert [(optimum(y), blockyard.lower_bounds(y)["price"]) for y in (yard, early)] == [(2, 2), (1, 1)]


def test_the_price_bound_is_nearly_always_the_optimum_on_tiny_yards():
    unlimited = [(yard, least) for yard, least in TINY if least is not None and yard.move_limit is None]
    reached = 0
    for yard, least in unlimited:
        prices = Prices(Timetable(yard), Settings())
        reached += prices.bound == least or any(prices.bound == least for _ in prices.steps(100))
    assert reached > 0.95 * len(unlimited)


@given(SOLVABLE | yards_with_rules(9), st.integers(0, 99))
def test_the_compiled_relaxation_agrees_with_its_source(yard, seed):
    table = Timetable(yard)
    plain, compiled = (tables_for(table, commodities_of(table)) for _ in range(2))
    plain.price[1:] = compiled.price[1:] = np.random.default_rng(seed).integers(0, 9, len(plain.price) - 1) / 4
    assert PRICES[relax] is not relax
    assert PRICES[relax](compiled) == relax(plain)
    assert np.array_equal(compiled.surplus, plain.surplus)
