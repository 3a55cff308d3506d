from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import linear_sum_assignment

import blockyard
from blockyard import trace_two_phase
from tests.effort import share
from tests.yards import yards, yards_with_rules


def test_the_walkthrough_goes_as_the_paper_tells_its_example():
    yard = blockyard.example("walkthrough")
    trace = trace_two_phase(yard)
    assert [period for period, _ in trace.rounds] == [7, 4, 10]
    assert {"b04", "b05"} <= set(trace.assignments[0].blockers)
    assert trace.assignments[0].theta[:2] == (10, 7)
    assert blockyard.solve(yard, "two-phase").relocations == 11


def test_a_tie_in_phase_1_goes_to_the_earliest_period():
    yard = blockyard.Instance(periods=3, row_capacity=1, rows=[["a"]], retrieve={"a": [3, 2]})
    assert trace_two_phase(yard).rounds[0].period == 2


@pytest.mark.parametrize("cost", ["strict", "printed"])
@pytest.mark.parametrize("name", ["walkthrough", "fill90-02", "dense-01", "calendar-01"])
def test_each_assignment_costs_what_the_hungarian_method_finds(name, cost):
    for step in trace_two_phase(blockyard.example(name), cost).assignments:
        if step.placed:
            matrix = np.array([np.repeat(costs, step.free) for costs in step.costs.values()])
            least = matrix[linear_sum_assignment(matrix)].sum()
            assert sum(step.costs[block][row - 1] for block, row in step.placed) == least


def test_only_the_printed_cost_charges_for_leaving_together():
    yard = blockyard.Instance(periods=2, row_capacity=2, rows=[["a"]], store={"b": [1]}, retrieve={"a": [2], "b": [2]})
    assert [trace_two_phase(yard, cost).assignments[0].costs["b"] for cost in ("strict", "printed")] == [(0,), (1,)]


@settings(max_examples=share(400))
@given(yards(limits=False, roomy=True))
def test_every_feasible_yard_gets_a_plan_with_as_few_shifts_as_will_do(yard):
    assert blockyard.solve(yard, "two-phase").plan is not None
    trace = trace_two_phase(yard)
    picked = {request: period for period, served in trace.rounds for request in served}

    def fits(periods):
        sides = {"store": {}, "retrieve": {}}
        for (side, block), period in zip(picked, periods, strict=True):
            sides[side][block] = [period]
        return not blockyard.find_overflow(yard.replace(**sides))

    if trace.shifted:
        choices = filter(fits, product(*(getattr(yard, side)[block] for side, block in picked)))
        assert len(trace.shifted) == min(sum(map(int.__ne__, choice, picked.values())) for choice in choices)


def test_an_overfilling_phase_1_is_mended_and_said():
    result = blockyard.solve(blockyard.example("phase1-overfills"), "two-phase")
    assert "Phase 1 overfilled the yard, so we shifted 1 request" in result.message


def test_a_broken_move_limit_is_unknown_and_names_another_solver():
    result = blockyard.solve(blockyard.example("limited-01"), "two-phase")
    assert (result.status, result.plan) == ("unknown", None)
    assert "Use auto" in result.message


@settings(max_examples=share(200))
@given(yards_with_rules(10, ["row_lengths", "allowed_rows", "early_moves"], limits=False))
def test_with_unequal_and_allowed_rows_each_assignment_is_still_the_hungarian_methods(yard):
    result = blockyard.solve(yard, "two-phase")
    if result.status == "unknown":
        assert yard.allowed_rows
        assert "too few allowed rows" in result.message
    for step in trace_two_phase(yard).assignments if result.plan else ():
        if step.placed:
            rows = range(1, len(yard.rows) + 1)
            barred = [[99 * (row not in yard.allowed_rows.get(block, rows)) for row in rows] for block in step.costs]
            matrix = np.repeat(np.array([*step.costs.values()]) + barred, step.free, axis=1)
            least = matrix[linear_sum_assignment(matrix)].sum()
            assert sum(step.costs[block][row - 1] for block, row in step.placed) == least


def test_it_declines_lengths_and_names_a_solver_that_handles_them():
    yard = blockyard.example("two-rows").replace(row_lengths=[9, 9], lengths={"a": 2})
    result = blockyard.solve(yard, "two-phase")
    assert (result.status, result.lower_bound) == ("unknown", 0)
    assert "two-phase does not handle the rule lengths. Use auto" in result.message
    with pytest.raises(blockyard.InputError, match="the rule lengths"):
        trace_two_phase(yard)
