import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ortools.sat.python.cp_model import CpModel

import blockyard
from blockyard import Settings
from cpmodels.engine.relaxation import relaxation_value
from cpmodels.proving.linear_bound import linear_bound
from cpmodels.proving.program import leaf_of, relaxation_of
from cpmodels.stays import Stays
from tests.effort import share
from tests.yards import BEST_KNOWN, optimum, yards


def test_the_value_of_a_relaxation_may_be_a_fraction():
    """Each pair of five variables in a ring needs a 1. Halves do that for 2.5."""
    model = CpModel()
    ring = [model.new_bool_var("") for _ in range(5)]
    for k in range(5):
        model.add(ring[k - 1] + ring[k] >= 1)
    model.minimize(sum(ring))
    assert relaxation_value(model, 60) == 2.5


@settings(max_examples=share(100))
@given(yards(roomy=True))
def test_the_linear_bound_is_never_above_the_optimum(yard):
    least = optimum(yard)
    assert least is None or linear_bound(yard, Settings(10)) <= least


@given(yards(roomy=True, limits=False), st.integers(0, 99))
def test_no_multipliers_give_a_bound_above_the_optimum(yard, seed):
    model, rng = relaxation_of(yard), random.Random(seed)
    multipliers = [rng.choice([0, 0, 0, 0.5, -0.5, 1, -1, float("nan")]) for _ in model.inequalities]
    assert leaf_of(model, multipliers, {}, has_cost=True).bound <= optimum(yard)


@pytest.mark.parametrize("name", ["walkthrough", "limited-02", "dense-01", "dense-03", "fill80-01"])
def test_it_is_the_relaxation_of_stays_rounded_up(name):
    yard = blockyard.example(name)
    assert linear_bound(yard, Settings()) == math.ceil(relaxation_value(Stays(yard).model, 60))


def test_it_closes_a_gap_that_the_row_by_row_bound_leaves():
    bounds = blockyard.lower_bounds(blockyard.example("walkthrough"))
    assert (bounds["row-by-row"], bounds["linear"]) == (9, 10)
    assert linear_bound(blockyard.example("dense-04"), Settings()) == BEST_KNOWN["dense-04"]


def test_a_model_that_is_too_large_gives_0():
    assert linear_bound(blockyard.example("year-01"), Settings()) == 0
