"""Wherever a number or a list is taken, numpy's and any iterable are taken too."""

import itertools

import numpy as np
import pytest

import blockyard
from blockyard import InputError, Instance, Plan, Result

YARD = Instance(periods=4, row_capacity=2, rows=[["1", "2"], []], store={"3": [1, 2]}, retrieve={"1": [3, 4]})
ONE, TWO, THREE = np.arange(1, 4)


def test_an_instance_takes_arrays_and_iterables():
    yard = Instance(
        periods=np.uint8(4),
        row_capacity=TWO,
        rows=(row for row in [np.array([1, 2]), iter(())]),
        store={THREE: np.arange(1, 3)},
        retrieve={np.str_("1"): {THREE, 4}},
    )
    assert yard.to_json() == YARD.to_json()
    ruled = yard.replace(row_lengths=np.array([9, 8]), early_moves=np.True_, meta={"seed": ONE, "share": np.float32(1)})
    assert ruled == YARD.replace(row_lengths=[9, 8], early_moves=True, meta={"seed": 1, "share": 1.0})


def test_a_plan_takes_them_at_any_depth():
    steps = [{"period": ONE, "retrieve": np.array(["a"]), "place": [{"block": TWO, "row": THREE}]}]
    plan = Plan.from_periods({1: ["a"]}, {1: [("2", 3)]})
    assert Plan(steps=steps) == Plan.from_periods({ONE: iter("a")}, {ONE: np.array([[2, 3]])}) == plan
    assert Result(instance="a", solver="b", status="feasible", plan={"steps": steps}).plan == plan


@pytest.mark.parametrize("number", [2.5, np.float64(2.5), np.float32(2), np.True_])
def test_what_is_no_whole_number_is_still_refused(number):
    with pytest.raises(InputError, match="whole number"):
        YARD.replace(periods=number)
    with pytest.raises(InputError, match="whole number"):
        blockyard.generate(number, 2, 3, 0.5)


def test_an_endless_window_is_refused():
    with pytest.raises(InputError, match="past the limit"):
        YARD.replace(store={"3": itertools.count(1)})


def test_functions_take_them(here):
    drawn = blockyard.generate(TWO, np.array([3, 2]), THREE, np.float64(0.5), seed=ONE, lengths=np.array([2, 4]))
    assert drawn.to_json() == blockyard.generate(2, [3, 2], 3, 0.5, seed=1, lengths=(2, 4)).to_json()
    result = blockyard.solve(YARD, "search", time_limit=np.int32(9), seed=ONE, options={"iterations": THREE})
    assert '"iterations": 3' in result.to_json()
    assert blockyard.replan(YARD, result, TWO, "two-phase", workers=ONE).fixed_before == 2
    assert blockyard.reduce(np.array([2, 1]), ONE, TWO) == blockyard.reduce([2, 1], 1, 2)
    assert blockyard.Problem(np.array([2, 1]), ONE, TWO) == blockyard.Problem((2, 1), 1, 2)
    blockyard.plot_filmstrip(YARD, result, np.arange(3))
    sizes = {"rows": THREE, "row_capacity": range(4, 7), "widen": ONE}
    read = blockyard.example("schedule", **sizes, closed=np.array(["2026-03-08"], "datetime64[D]"))
    assert read == blockyard.example("schedule", row_capacity=[4, 5, 6], widen=1, closed=["2026-03-08"])
    assert read.when(TWO) == read.when(2)
