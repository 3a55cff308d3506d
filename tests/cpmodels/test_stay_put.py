from itertools import permutations, product
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import blockyard
from blockyard import Instance, Settings
from cpmodels import stay_put
from cpmodels.stay_put import stay_put_bound
from tests.effort import share
from tests.yards import TINY, optimum, yards, yards_with_rules

SOLVABLE = yards(most_blocks=9, limits=False, roomy=True) | yards(most_blocks=9, fixed=True, limits=False, roomy=True)


def fewest_moved_in_one_row(yard):
    """Over every choice of periods and of blocks to keep, in one row that starts empty and has room for all."""
    blocks = list(yard.store)
    windows = [list(product(yard.store[b], yard.retrieve.get(b, [yard.periods + 1]))) for b in blocks]
    return min(
        stays.count(None)
        for stays in product(*([None, *choices] for choices in windows))
        if not any(a[0] < b[0] < a[1] < b[1] for a, b in permutations(filter(None, stays), 2))
    )


@settings(max_examples=share(150))
@given(SOLVABLE)
def test_it_is_never_above_the_optimum(yard):
    assert stay_put_bound(yard, Settings()) <= optimum(yard)


@settings(max_examples=share(150))
@given(yards_with_rules(7))
def test_nor_is_it_under_the_added_rules(yard):
    least = optimum(yard)
    assert least is None or stay_put_bound(yard, Settings()) <= least


@given(st.randoms(use_true_random=True))
def test_it_chooses_the_periods_that_let_most_blocks_stay(rng):
    store = {block: rng.sample(range(1, 6), rng.randint(1, 2)) for block in "abcde"}
    retrieve = {block: rng.sample(range(max(store[block]) + 1, 11), rng.randint(1, 2)) for block in "abcd"}
    yard = Instance(periods=10, row_capacity=5, rows=[[]], store=store, retrieve=retrieve)
    assert stay_put_bound(yard, Settings()) == fewest_moved_in_one_row(yard)


@settings(max_examples=share(100))
@given(SOLVABLE, st.booleans())
def test_a_sum_over_short_stretches_is_never_above_the_optimum(yard, with_a_hint):
    hint = blockyard.solve(yard, "two-phase").plan if with_a_hint else None
    with patch.multiple(stay_put, _FIRST_STRETCH=2, _LONGEST_STRETCH=4):
        assert stay_put_bound(yard, Settings(hint=hint)) <= optimum(yard)


def test_stretches_add_up_where_the_whole_is_too_long():
    """In one row, each of 20 pairs of blocks crosses, and no pair meets another."""
    store = {f"b{k:02}": [4 * (k // 2) + k % 2 + 1] for k in range(40)}
    retrieve = {block: [window[0] + 2] for block, window in store.items()}
    yard = Instance(periods=80, row_capacity=2, rows=[[]], store=store, retrieve=retrieve)
    with patch.multiple(stay_put, _FIRST_STRETCH=4, _LONGEST_STRETCH=8):
        assert stay_put_bound(yard, Settings()) == 20


@pytest.mark.parametrize("longest", [2, 4, 512])
def test_it_holds_where_a_part_of_the_blocks_costs_more_than_all(longest):
    """The retrieval of b digs c out early, and so lets c move to a better row. Without b, c has to stay."""
    store, retrieve = {"d": [4], "e": [4]}, {"a": [8], "b": [1], "c": [8], "e": [9]}
    whole = Instance(periods=9, row_capacity=3, rows=[["a"], ["b", "c"]], store=store, retrieve=retrieve)
    part = whole.replace(rows=[["a"], ["c"]], retrieve={block: retrieve[block] for block in "ace"})
    assert (optimum(whole), optimum(part)) == (1, 2)
    with patch.multiple(stay_put, _FIRST_STRETCH=2, _LONGEST_STRETCH=longest):
        assert max(stay_put_bound(yard, Settings()) for yard in (whole, part)) <= 1


def test_no_time_limit_lifts_it_above_the_optimum():
    for number, (yard, least) in enumerate(TINY):
        assert least is None or stay_put_bound(yard, Settings((0, 0.002, 0.005)[number % 3])) <= least
