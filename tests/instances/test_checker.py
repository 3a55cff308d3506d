import pytest

import blockyard
from blockyard import Plan, Result, check

YARD = blockyard.example("two-rows")
RETRIEVE = {2: ["a"], 4: ["c", "e"]}
PLACE = {2: [("b", 2), ("c", 1), ("e", 1)]}
PLAN = Plan.from_periods(RETRIEVE, PLACE)


def test_each_blocker_costs_one_and_may_return_to_its_own_row():
    assert check(YARD, PLAN).to_dict() == {"valid": True, "relocations": 2, "message": None, "certified_bound": None}


def test_replay_gives_every_move_with_its_slots():
    assert blockyard.replay(YARD, PLAN)[:4] == [
        (2, "a", "retrieve", (1, 1), None),
        (2, "b", "relocate", (1, 2), (2, 2)),
        (2, "c", "relocate", (1, 3), (1, 1)),
        (2, "e", "store", None, (1, 2)),
    ]


@pytest.mark.parametrize(
    ("retrieve", "place", "message"),
    [
        ({1: ["a"]}, {}, "In period 1, block a is retrieved outside its window (2, 3)"),
        ({2: ["a", "a"]}, {}, "In period 2, block a is retrieved twice"),
        ({2: ["b"]}, {}, "In period 2, block b is retrieved, but has no retrieval request"),
        ({2: ["e"]}, {}, "In period 2, block e is retrieved, but is not in the yard"),
        (RETRIEVE, {2: [("b", 2), ("e", 1)]}, "In period 2, block c is a blocker and is not placed again"),
        (RETRIEVE, {2: [("b", 2), ("c", 2), ("e", 2)]}, "In period 2, block e goes to row 2, which is full"),
        (RETRIEVE, {2: [("b", 0)]}, "In period 2, block b goes to row 0"),
        (RETRIEVE, {1: [("d", 2)]}, "In period 1, block d is placed, but is in the yard already"),
        (RETRIEVE, {1: [("z", 2)]}, "In period 1, block z is placed, but is neither a blocker nor waiting"),
        (RETRIEVE, {2: PLACE[2][:2], 3: [("e", 1)]}, "In period 3, block e is stored outside its window"),
        ({2: ["a"], 4: ["e"]}, PLACE, "In period 4, block c is still not retrieved"),
        ({9: ["a"]}, {}, "Period 9 is outside the horizon 1..4"),
    ],
)
def test_refusal_names_the_period_the_block_and_the_rule(retrieve, place, message):
    verdict = check(YARD, Plan.from_periods(retrieve, place))
    assert (verdict.valid, verdict.relocations) == (False, None)
    assert message in verdict.message


def test_steps_must_rise():
    assert "steps must rise" in check(YARD, Plan(steps=[{"period": 1}, {"period": 1}])).message


def test_a_relocation_counts_once_against_the_move_limit():
    assert check(YARD.replace(move_limit=4), PLAN).valid
    assert "the period has 4 moves, and the limit is 3" in check(YARD.replace(move_limit=3), PLAN).message


@pytest.mark.parametrize(
    "stated", [{"relocations": 1}, {"lower_bound": 3}, {"status": "optimal", "lower_bound": 1}, {"plan": None}]
)
def test_result_that_misstates_its_plan_is_invalid(stated):
    honest = {"instance": "x", "solver": "x", "status": "feasible", "relocations": 2, "lower_bound": 0, "plan": PLAN}
    assert check(YARD, Result(**honest)).valid
    assert not check(YARD, Result(**honest | stated)).valid


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"row_lengths": [3, 1]}, "block b goes to row 2, which is full at its capacity of 1"),
        ({"row_lengths": [9, 5], "lengths": {"b": 4, "d": 2}}, "row 2, which has a length of 3 free, but it needs 4"),
        ({"allowed_rows": {"c": [2]}}, "block c goes to row 1, which is not one of its allowed rows (2)"),
    ],
)
def test_an_added_rule_is_named_where_it_is_broken(rules, message):
    assert message in check(YARD.replace(**rules), PLAN).message


def test_a_row_may_be_filled_exactly_and_a_block_may_start_where_it_is_not_allowed():
    assert check(YARD.replace(row_lengths=[9, 6], lengths={"b": 4, "d": 2}, allowed_rows={"d": []}), PLAN).valid


def test_an_early_move_takes_out_all_in_front_and_each_costs_one():
    yard = YARD.replace(early_moves=True)
    tidy = Plan.from_periods(RETRIEVE, {1: [("b", 2), ("c", 2)], 2: [("e", 1)]})
    assert (check(yard, tidy).relocations, check(YARD, tidy).valid) == (2, False)
    assert "block c is a blocker and is not placed" in check(yard, Plan.from_periods({}, {1: [("b", 2)]})).message
    assert "block c is placed twice" in check(yard, Plan.from_periods({}, {1: [("c", 2), ("c", 1)]})).message
