import json

import jsonschema
import pytest
from hypothesis import given

import blockyard
from blockyard import InputError, Instance
from tests.yards import brute_force, yards, yards_with_rules

GOOD = blockyard.example("two-rows").to_dict()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rows": [["a", "b", "c"], ["a"]]}, "row 2: block a appears twice"),
        ({"store": {"d": [1]}}, "store: block d appears twice"),
        ({"retrieve": {"z": [1]}}, "retrieve: block z is unknown"),
        ({"row_capacity": 2}, "row 1 holds 3 blocks, but row_capacity is 2"),
        ({"store": {"e": []}}, "block e has an empty window"),
        ({"store": {"e": [0]}}, "block e has period 0 in its window"),
        ({"store": {"e": [4]}}, "Its store window must end before its retrieve window starts"),
        ({"move_limt": 3}, "move_limt: unknown key"),
        ({"format": "blockyard-instance/3"}, "upgrade Blockyard"),
        ({"periods": True}, "periods: found True, but it must be a whole number"),
        ({"periods": "4"}, "periods: found '4'"),
        ({"rows": [["a", 1.5]]}, r"rows\[0\]\[1\]: found 1.5"),
        ({"rows": [[""]]}, "text that is not empty"),
        ({"rows": []}, "at least one row"),
        ({"row_lengths": [9]}, "row_lengths: it has 1 length, but the yard has 2 rows"),
        ({"row_lengths": [9, 0]}, r"row_lengths\[1\]: found 0"),
        ({"row_lengths": [9, 9], "lengths": {"a": 2.5}}, "found 2.5, but it must be a whole number"),
        ({"row_lengths": [9, 9], "lengths": {"z": 2}}, "lengths: block z is in no row"),
        ({"row_lengths": [9, 9], "lengths": {"a": 8}}, "row 1 starts with blocks whose lengths add up to 10"),
        ({"lengths": {"a": 2}}, "Add row_lengths"),
        ({"allowed_rows": {"a": [1, 3]}}, "allowed_rows: block a has row 3. Keep within 1..2"),
        ({"early_moves": "yes"}, "must be true or false"),
        ({"meta": {"x": float("nan")}}, "JSON cannot hold nan"),
    ],
)
def test_malformed_instance_is_refused_with_place_and_cause(change, message):
    with pytest.raises(InputError, match=message):
        Instance(**GOOD | change)


def test_ids_are_kept_exactly_and_integers_become_digits():
    assert Instance(periods=1, row_capacity=3, rows=[["007", 7, " 7"]]).rows == (("007", "7", " 7"),)


@given(yards() | yards_with_rules())
def test_json_round_trips_and_meets_the_schema(yard):
    document = json.loads(yard.replace(meta={"from": ["here", 1.5]}).to_json())
    jsonschema.Draft202012Validator(blockyard.json_schema()).validate(document)
    assert Instance(**document) == yard.replace(meta={"from": ["here", 1.5]})


def test_the_format_is_version_2_exactly_if_a_rule_is_used():
    unused = Instance(**GOOD | {"format": "blockyard-instance/2", "lengths": {}, "early_moves": False})
    assert (unused.rules, unused.to_dict(), unused.model_dump().keys() & {"lengths"}) == (set(), GOOD, set())
    used = unused.replace(early_moves=True, row_lengths=[3, 2])
    assert (used.rules, used.format) == ({"early_moves", "row_lengths"}, "blockyard-instance/2")
    assert used.replace(early_moves=False, row_lengths=None).to_dict() == GOOD


def test_a_row_capacity_that_is_left_out_never_binds_even_in_a_copy():
    document = {"format": "blockyard-instance/2", "periods": 1, "rows": [["a"], []], "row_lengths": [60, 45]}
    jsonschema.validate(document, blockyard.json_schema())
    yard = Instance(**document, store={"b": [1], "c": [1]}, lengths={"a": 25, "b": 20, "c": 30})
    assert (yard.row_capacity, yard.replace(lengths={"a": 5}).row_capacity) == (2, 3)
    assert yard.replace(row_capacity=2).replace(lengths={"a": 5}).row_capacity == 2


def test_result_and_plan_meet_their_schemas():
    result = blockyard.solve(blockyard.example("two-rows"))
    jsonschema.validate(result.to_dict(), blockyard.json_schema("result"))
    jsonschema.validate(result.plan.to_dict(), blockyard.json_schema("plan"))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(result.to_dict(), blockyard.json_schema("plan"))


@given(yards(most_blocks=5, limits=False))
def test_without_a_move_limit_there_is_a_plan_exactly_when_nothing_overflows(yard):
    assert (blockyard.find_overflow(yard) is None) == (brute_force(yard) is not None)


def test_overflow_names_the_period_and_the_blocks():
    overflow = blockyard.find_overflow(blockyard.example("overfull"))
    assert (overflow.period, len(overflow.blocks)) == (2, 5)
    assert "In period 2, 5 blocks must be inside, but the yard has 4 slots" in overflow.message
