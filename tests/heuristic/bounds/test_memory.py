"""The price bound in which no row holds a block twice."""

from functools import cache
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import blockyard
from blockyard import Settings
from heuristic.bounds import prices as prices_module
from heuristic.bounds import setup
from heuristic.bounds.bits import hand_out
from heuristic.bounds.commodities import commodities_of
from heuristic.bounds.kernel.relax import relax
from heuristic.bounds.prices import Prices
from heuristic.compiled.kernels import PRICES
from heuristic.timetable import Timetable
from tests.effort import share
from tests.yards import batch_yards, optimum, yards, yards_with_rules

ANY_YARD = yards(most_blocks=8, limits=False, roomy=True) | yards_with_rules(7) | batch_yards()


def with_memory(yard):
    return Prices(Timetable(yard), Settings()).with_memory()


def arbitrary(prices, seed):
    price = np.random.default_rng(seed).integers(0, 13, prices.price.shape) / 4
    price[0] = 0
    return price


def test_a_row_of_two_slots_takes_a_and_b_in_place_of_a_twice():
    yard = blockyard.Instance(
        periods=5, row_capacity=2, rows=[[]], store={"a": [1, 2], "b": [2]}, retrieve={"a": [5], "b": [4]}
    )
    quick = Prices(Timetable(yard), Settings())
    at = quick.tables.commodities.price_at
    price = np.zeros_like(quick.price)
    price[[at[0], at[0] + 1, at[1] + 1]] = 0.75, 0.75, 0.25
    paid = 0.75 + 0.25
    assert (quick.value_at(price) - paid, quick.with_memory().value_at(price) - paid) == (-1.5, -1)


@settings(max_examples=share(400))
@given(ANY_YARD, st.integers(0, 99))
def test_no_prices_give_a_bound_above_the_optimum_under_any_rule(yard, seed):
    assume((least := optimum(yard)) is not None and (prices := with_memory(yard)))
    list(prices.steps(60))
    assert max(prices.value, prices.value_at(arbitrary(prices, seed))) <= least


@settings(max_examples=share(200))
@given(ANY_YARD, st.integers(0, 99), st.sampled_from(["most_shut", "most_asked", "list", "bits", "table"]))
def test_whatever_runs_short_the_value_is_at_most_that_with_a_full_memory(yard, seed, short):
    assume(full := with_memory(yard))
    limits = {
        "list": {"_MOST_REMEMBERED": 1},
        "bits": {"STORE_BITS": range(1), "RETRIEVE_BITS": range(31, 32)},
        "table": {"_MOST_QUESTIONS": 8},
    }
    with patch.multiple(setup, NEVER=setup.NEVER, **limits.get(short, {})):
        limited = with_memory(yard)
    if short not in limits:
        limited.tables.memory[short] = 1
    price = arbitrary(full, seed)
    assert limited.value_at(price) <= full.value_at(price)


def cheapest_row_by_trying_all(yard, price_of):
    """One empty row, period by period. It may take any block at any time from its arrival, but none that it holds."""

    @cache
    def take_out(period, row):
        if period > yard.periods:
            return 0 if not row else np.inf
        least = put_in(period, row)
        for deepest, block in enumerate(row):
            if period in yard.retrieve[block] and all(period <= yard.retrieve[b][-1] for b in row[deepest:]):
                paid = sum(1 + price_of(b, period) for b in row[deepest:] if period not in yard.retrieve[b])
                least = min(least, paid + put_in(period, row[:deepest]))
        return least

    @cache
    def put_in(period, row):
        least = take_out(period + 1, row)
        for block in yard.store if len(row) < yard.row_capacity else ():
            if block not in row and price_of(block, period) > 0:
                least = min(least, put_in(period, (*row, block)) - price_of(block, period))
        return least

    return take_out(1, ())


@pytest.mark.parametrize("seed", range(40))
def test_if_only_arrivals_have_prices_a_row_costs_just_what_trying_all_its_choices_gives(seed):
    rng = np.random.default_rng(seed)
    comes, leaves = rng.permutation([1, 1, 2, 2, 3]).tolist(), rng.integers(6, 9, 5).tolist()
    store = {f"b{k}": list(range(t, t + 3)) for k, t in enumerate(comes)}
    retrieve = {f"b{k}": [t, t + 1] for k, t in enumerate(leaves)}
    yard = blockyard.Instance(periods=9, row_capacity=3, rows=[[]], store=store, retrieve=retrieve)
    prices, table, by_block = with_memory(yard), Timetable(yard), {}
    price = np.zeros_like(prices.price)
    for commodity, at in zip(prices.commodities, prices.tables.commodities.price_at, strict=True):
        for period in commodity.arrivals:
            price[at + period] = by_block[table.names[commodity.blocks[0]], table.periods[period]] = (
                rng.integers(1, 8) / 8
            )
    paid = sum(min(by_block[block, t] for t in window) for block, window in store.items())
    assert prices.value_at(price) - paid == cheapest_row_by_trying_all(yard, lambda *key: by_block.get(key, 0))


@given(ANY_YARD, st.integers(0, 99))
def test_the_compiled_code_agrees_with_its_source_and_draws_the_same_fillings(yard, seed):
    table = Timetable(yard)
    plain, compiled = (setup.tables_with_memory(table, commodities_of(table), table.horizon) for _ in range(2))
    for tables in (plain, compiled):
        tables.price[1:] = np.random.default_rng(seed).integers(0, 9, len(plain.price) - 1) / 4
        tables.choosing.temperature, tables.choosing.samples = 0.3, 2
    assert PRICES[relax](compiled) == relax(plain)
    assert np.array_equal(compiled.surplus, plain.surplus)


def test_the_temperature_changes_no_value():
    prices = with_memory(blockyard.example("month-01"))
    price, values = arbitrary(prices, 0), set()
    for prices.tables.choosing.temperature in (0, 0.1, 5):
        values.add(prices.value_at(price))
    assert len(values) == 1


def test_on_a_schedule_with_windows_the_memory_lifts_the_bound_far_above_the_quick_one():
    quick = Prices(Timetable(blockyard.generate(9, 7, 70, 0.85, stay=22, min_window=2, max_window=4)), Settings())
    list(quick.steps(1500))
    careful = quick.with_memory()
    list(careful.steps(200))
    assert careful.bound >= quick.bound + 3
    assert not quick.remembers


def test_with_wide_windows_it_shuts_out_fewer_blocks_rather_than_ask_without_end():
    prices = with_memory(blockyard.generate(5, 7, 40, 0.9, stay=20, min_window=9, max_window=9))
    prices.tables.memory.most_asked = 3000
    assert all(prices.tables.memory.asked <= 3000 for _ in prices.steps(20))
    assert prices.remembers
    assert not prices.remembers_fully


@settings(max_examples=share(100))
@given(ANY_YARD, st.integers(0, 99), st.integers(0, 30))
def test_to_price_only_the_first_periods_is_to_give_the_others_the_price_0(yard, seed, work):
    assume(full := with_memory(yard))
    with patch.object(prices_module, "_MOST_WORK", work):
        first_periods = with_memory(yard)
    assert first_periods.value_at(arbitrary(full, seed)) == full.value_at(first_periods.tables.price)


def test_a_bit_is_handed_on_when_its_window_is_over_and_is_dropped_across_that_change():
    bits = hand_out({0: (1, 2, 3), 1: (2, 3, 4), 2: (4, 5), 3: (4,)}, range(2), (7, 4))
    assert bits.of_holder == {0: 0b01, 1: 0b10, 3: 0b01}
    assert [bits.same[3, length] & 0b11 for length in range(3)] == [0b11, 0b10, 0]
