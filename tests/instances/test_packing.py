import pytest
from hypothesis import given, settings

import blockyard
from blockyard import Instance, Settings, find_overflow
from instances.solving.exhaustive import exhaustive
from tests.effort import share
from tests.yards import yards_with_rules


def arriving(row_lengths, lengths, **more):
    store = {block: [2] for block in lengths}
    return Instance(
        periods=3, rows=[[]] * len(row_lengths), row_lengths=row_lengths, lengths=lengths, store=store, **more
    )


@pytest.mark.parametrize(
    ("yard", "blocks", "cause"),
    [
        (
            arriving([30, 20], {"a": 10, "b": 31}),
            "b",
            "needs a length of 31, and the longest row that it may use has 30",
        ),
        (arriving([30], {"a": 10}, allowed_rows={"a": []}), "a", "it has no allowed row"),
        (arriving([30, 20], {"a": 20, "b": 20, "c": 11}), "abc", "They need a length of 51, but the yard has 50"),
        (
            arriving([30, 30], {"a": 20, "b": 20, "c": 19, "d": 1}),
            "abc",
            "19 or more, and the yard has room for 2 such",
        ),
        (arriving([10, 10], {"a": 7, "b": 7, "c": 4, "d": 2}), "abcd", "No way to share them out"),
        (
            arriving([30, 90], {"a": 20, "b": 20, "c": 5}, allowed_rows={"a": [1], "b": [1]}),
            "ab",
            "2 blocks that can stand only in row 1 must be inside: a, b",
        ),
    ],
)
def test_a_period_with_no_room_is_named_with_its_blocks(yard, blocks, cause):
    overflow = find_overflow(yard)
    assert (overflow.period, "".join(sorted(overflow.blocks))) == (2, blocks)
    assert cause in overflow.message
    assert blockyard.solve(yard).status == "infeasible"


def test_a_packing_that_first_fit_misses_is_found():
    assert find_overflow(arriving([10, 10], {"a": 3, "b": 3, "c": 7, "d": 7})) is None


def test_a_block_that_nothing_can_dig_out_keeps_its_row_unless_it_may_move_early():
    yard = Instance(periods=1, row_capacity=1, rows=[["a"], []], store={"b": [1]}, allowed_rows={"b": [1]})
    assert find_overflow(yard).blocks == ("a", "b")
    assert find_overflow(yard.replace(early_moves=True)) is None


@settings(max_examples=share(400))
@given(yards_with_rules(7, limits=False))
def test_a_yard_is_never_said_to_overflow_if_it_has_a_plan(yard):
    assert find_overflow(yard) is None or exhaustive(yard, Settings()).infeasible
