from collections import Counter
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

import blockyard
from instances.crowding import find_crowding
from tests.effort import share
from tests.yards import brute_force, yards

WINDOWS = st.lists(st.sets(st.integers(1, 5), min_size=1, max_size=3), max_size=8)


@settings(max_examples=share(400))
@given(WINDOWS, st.integers(0, 2))
def test_there_is_crowding_exactly_if_no_choice_of_periods_keeps_the_limit(windows, limit):
    store = {f"b{k}": sorted(window) for k, window in enumerate(windows)}
    crowding = find_crowding(blockyard.Instance(periods=5, row_capacity=8, rows=[[]], store=store, move_limit=limit))
    fits = any(max(Counter(periods).values(), default=0) <= limit for periods in product(*windows))
    assert (crowding is None) == fits
    if crowding:
        confined = [block for block, window in store.items() if set(window) <= set(crowding.periods)]
        assert len(confined) > limit * len(crowding.periods)
        assert ", ".join(confined) in crowding.message


@settings(max_examples=share(150))
@given(yards(most_blocks=4), st.integers(1, 2))
def test_a_crowded_yard_has_no_plan(yard, limit):
    yard = yard.replace(move_limit=limit)
    assert not (find_crowding(yard) and brute_force(yard))


def test_the_message_names_the_dates_and_only_the_blocks_to_blame():
    yard = blockyard.Instance(
        periods=9,
        row_capacity=9,
        rows=[["x"]],
        store={"a": [2, 3], "b": [2], "free": [3, 9]},
        retrieve={"x": [2, 3]},
        move_limit=1,
        meta={"first_date": "2026-03-01"},
    )
    assert blockyard.solve(yard, "two-phase").message == (
        "In period 2 (2026-03-02) to period 3 (2026-03-03), 2 arrivals (a, b) and 1 retrieval (x) must take place, "
        "but the move limit of 1 a period allows only 2 moves there. Raise the limit, or widen their windows."
    )
