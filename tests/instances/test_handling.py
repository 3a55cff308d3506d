from hypothesis import given

import blockyard
from instances.handling import handlings
from tests.yards import yards


@given(yards(most_blocks=12, limits=False, roomy=True))
def test_a_driver_can_carry_out_each_line_as_it_comes(yard):
    result = blockyard.solve(yard, "two-phase")
    rows, waiting, relocations = [list(row) for row in yard.rows], set(), 0
    for _, block, action, source, target, _ in handlings(yard, result):
        if action in ("set-aside", "retrieve"):
            assert len(rows[source.row - 1]) == source.position
            assert rows[source.row - 1].pop() == block
            waiting |= {block} if action == "set-aside" else set()
        else:
            assert (block in waiting) == (action == "relocate")
            relocations += block in waiting
            waiting.discard(block)
            rows[target.row - 1].append(block)
            assert len(rows[target.row - 1]) == target.position <= yard.row_capacity
    assert (waiting, relocations) == (set(), result.relocations)


def test_only_a_block_with_no_retrieval_behind_it_is_noted_as_an_early_move():
    yard = blockyard.Instance(periods=1, row_capacity=3, rows=[["a", "b", "c"]], retrieve={"b": [1]}, early_moves=True)
    plan = blockyard.Plan.from_periods({1: ["b"]}, {1: [("c", 1), ("a", 1)]})
    notes = [(line.block, line.note) for line in handlings(yard, plan)[:3]]
    assert notes == [("c", "in front of b"), ("b", None), ("a", "early move")]
