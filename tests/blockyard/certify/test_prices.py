"""Certificates by prices and by counting: what is found passes, and no false claim does."""

import json
import math
from functools import cache

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import blockyard
from blockyard import Settings
from heuristic.bounds.prices import Prices
from heuristic.certifying.cases import Cases, Question
from heuristic.certifying.provers import ByPrices
from heuristic.timetable import Timetable
from instances import check_certificate
from instances.check_certificate import MOST_WORK, UNIT, Assumption, Refused, Work, Yard, priced_value
from instances.solving.proving import prove
from tests.blockyard.certify.test_fooling import tamper, verdict
from tests.effort import share
from tests.yards import TINY, TINY_WITH_RULES, batch_yards, optimum, yards, yards_with_rules

ANY_YARD = yards(most_blocks=8, limits=False, roomy=True) | yards_with_rules(7) | batch_yards()
CLAIM = {"format": "blockyard-certificate/3", "lower_bound": 1, "infeasible": False}
NO_PLAN = CLAIM | {"lower_bound": None, "infeasible": True}


def by_prices(yard, goal):
    time = Settings(600)
    return prove(yard, None, goal, [ByPrices(yard, goal, time)], time)


def value(yard, leaf, assumed=()):
    return priced_value(Yard(yard.to_dict()), leaf, list(assumed), Work())


def any_leaf(yard, rng):
    """Prices also in periods in which a block cannot be outside."""
    periods = range(yard.periods + 2)
    prices = {block: [[t, rng.randint(0, 10) * UNIT // 4] for t in periods] for block in yard.blocks}
    return {"prices": prices, "remembered": [block for block in yard.blocks if rng.random() < 0.8]}


@cache
def branching():
    """A yard whose prices stop short of its optimum, with a certificate that branches."""
    for seed in range(200):
        yard = blockyard.generate(2, 4, 40, 1.0, blocks=12, seed=seed)
        least = blockyard.solve(yard, "stays").relocations
        if least and len((certificate := by_prices(yard, least)).proof) > 1 and certificate.lower_bound == least:
            return yard, least, certificate.to_json()
    raise AssertionError("no yard needed a branch")


def test_the_example_of_the_manual_shows_its_bound_and_no_more():
    yard = blockyard.Instance(
        periods=4, row_capacity=2, rows=[[]], store={"a": [1], "b": [2]}, retrieve={"a": [3], "b": [4]}
    )
    proof = [{"prices": {"a": [[1, UNIT]], "b": [[2, UNIT]]}}]
    assert verdict(yard, CLAIM | {"proof": proof}).certified_bound == 1
    assert not verdict(yard, CLAIM | {"proof": proof, "lower_bound": 2}).valid


@settings(max_examples=share(500))
@given(ANY_YARD, st.randoms(use_true_random=True))
def test_no_prices_at_all_get_a_value_above_the_optimum(yard, rng):
    assume((least := optimum(yard)) is not None)
    assert value(yard, any_leaf(yard, rng)) <= least * UNIT


@settings(max_examples=share(300))
@given(ANY_YARD, st.randoms(use_true_random=True))
def test_a_case_allows_each_stay_of_a_plan_that_keeps_its_assumptions(yard, rng):
    yard = yard.replace(move_limit=None)  # so the plan makes no move in an idle period
    result = blockyard.solve(yard, "exhaustive")
    assume(result.plan and yard.blocks)
    placed = {(p.block, step.period) for step in result.plan.steps for p in step.place}
    assumed = []
    for block in rng.choices(yard.blocks, k=12):
        first, last = sorted(rng.choices(range(1, yard.periods + 1), k=2))
        assumed.append(Assumption(block, first, last, any((block, t) in placed for t in range(first, last + 1))))
    for leaf in ({"prices": {}}, any_leaf(yard, rng)):
        assert value(yard, leaf, assumed) <= result.relocations * UNIT


@settings(max_examples=share(400))
@given(ANY_YARD, st.randoms(use_true_random=True), st.booleans())
def test_the_checker_gets_at_least_the_value_that_our_tables_do(yard, rng, remembers):
    prices = Prices(Timetable(yard.replace(move_limit=None)), Settings())
    prices = (remembers and prices.with_memory()) or prices
    cases, assumptions = Cases(prices), []
    for number, commodity in enumerate(prices.commodities):
        between = range(max(commodity.arrivals, default=commodity.first_outside - 1) + 1, commodity.window[0])
        if between and len(commodity.blocks) == 1 and rng.random() < 0.4:
            assumptions.append((Question(number, *sorted(rng.choices(between, k=2))), rng.random() < 0.5))
    cases.assume(assumptions)
    price = np.array([0] + [rng.randrange(12) / 4 for _ in prices.price[1:]])
    assumed = [Assumption(*cases.branch(question).values(), is_placed) for question, is_placed in assumptions]
    assert value(yard, cases.leaf(price, prices.remembers), assumed) >= prices.value_at(price) * UNIT


def test_prices_alone_certify_nearly_every_tiny_optimum():
    costly = [(yard, least) for yard, least in TINY[::3] + TINY_WITH_RULES[::5] if least and yard.move_limit is None]
    costly = [(yard, least) for yard, least in costly if not (yard.lengths or yard.allowed_rows)]
    assert sum(by_prices(yard, least).lower_bound == least for yard, least in costly) >= 0.95 * len(costly) > 20


def test_asked_for_more_than_the_optimum_it_stops_at_the_optimum():
    for yard, least in [(yard, least) for yard, least in TINY if least][:15]:
        assert by_prices(yard, least + 1).lower_bound <= least


@pytest.mark.slow
def test_a_schedule_that_starts_empty_is_certified_by_prices():
    yard = blockyard.generate(3, 5, 110, 0.9, blocks=36, seed=1)
    plan = blockyard.solve(yard, "layouts", time_limit=600)
    certificate = by_prices(yard, plan.relocations)
    assert (certificate.format, certificate.lower_bound) == ("blockyard-certificate/3", plan.relocations)
    assert plan.relocations > 3


@settings(max_examples=share(300))
@given(st.randoms(use_true_random=True))
def test_no_tampering_gets_a_false_claim_through(rng):
    yard, least, text = branching()
    document = json.loads(text)
    for _ in range(rng.randrange(4)):
        tamper(document, rng)
    assert not verdict(yard, document | rng.choice([{"lower_bound": least + 1}, NO_PLAN])).valid


def test_a_proof_with_a_node_dropped_or_added_is_refused():
    yard, _, text = branching()
    document = json.loads(text)
    proof = document["proof"]
    for changed in [proof[:at] + proof[at + 1 :] for at in range(len(proof))] + [proof + proof[-1:]]:
        assert not verdict(yard, document | {"proof": changed}).valid


@pytest.mark.parametrize(
    "change", [{"first": 0}, {"first": 1.5}, {"first": 9, "last": 8}, {"last": 10**6}, {"last": None}, {"block": []}]
)
def test_a_branch_that_could_leave_a_plan_in_neither_case_is_refused(change):
    yard, _, text = branching()
    document = json.loads(text)
    document["proof"][0] |= change
    assert not verdict(yard, document).valid


@pytest.mark.parametrize(
    "prices",
    [
        {"a": [[1, 1], [1, 2]]},
        {"a": [[1, -1]]},
        {"a": [[1, 0.5]]},
        {"a": [[1, True]]},
        {"a": [[1]]},
        {"a": 3},
        {"zz": []},
        [],
        None,
    ],
)
def test_prices_of_another_shape_are_refused(prices):
    yard = blockyard.Instance(periods=2, row_capacity=2, rows=[["a", "b"]], retrieve={"a": [1]})
    assert verdict(yard, CLAIM | {"proof": [{"prices": {}}]}).valid
    assert not verdict(yard, CLAIM | {"proof": [{"prices": prices}]}).valid


def test_idle_periods_cost_the_checker_nothing_even_under_early_moves():
    yard = blockyard.Instance(periods=2, row_capacity=2, rows=[["a", "b"]], retrieve={"a": [1]}, early_moves=True)
    assert priced_value(Yard(yard.to_dict() | {"periods": 10**12}), {"prices": {}}, [], Work()) == UNIT


def test_the_work_of_all_leaves_together_is_limited():
    """Even empty rows count, or many leaves on many such rows would take hours."""
    work = Work()
    work.steps = MOST_WORK - 10_000
    with pytest.raises(Refused, match="too large"):
        priced_value(
            Yard(blockyard.Instance(periods=1, row_capacity=1, rows=[[]] * 5000).to_dict()), {"prices": {}}, [], work
        )


def test_a_proof_that_is_too_large_for_the_checker_costs_the_bound_but_not_the_plan(monkeypatch):
    yard, time = blockyard.example("walkthrough"), Settings(600)
    plan = blockyard.solve(yard, "two-phase").plan
    monkeypatch.setattr(check_certificate, "MOST_WORK", 10)
    certificate = prove(yard, plan, 5, [ByPrices(yard, 5, time)], time)
    assert (certificate.plan, certificate.lower_bound, certificate.proof) == (plan, 0, ())
    assert "too large" in certificate.message


def test_an_overfull_yard_of_any_size_gets_a_certificate_even_with_no_time():
    year = blockyard.example("year-01")
    yard = year.replace(store=year.store | {f"extra{k}": (200,) for k in range(year.slots)})
    certificate = blockyard.certify(yard, time_limit=0)
    assert (certificate.status, certificate.proof) == ("infeasible", ({"overfull": 200},))
    assert not blockyard.check(year, certificate).valid


def test_blocks_that_are_too_long_together_are_overfull_too():
    yard = blockyard.Instance(periods=1, rows=[[]], row_lengths=[10], store={"a": [1], "b": [1], "c": [1]})
    claim = NO_PLAN | {"proof": [{"overfull": 1}]}
    assert verdict(yard.replace(lengths={"a": 4, "b": 4, "c": 3}), claim).valid
    assert not verdict(yard.replace(lengths={"a": 4, "b": 3, "c": 3}), claim).valid


def test_no_period_of_a_yard_with_a_plan_passes_as_overfull():
    for yard, least in TINY + TINY_WITH_RULES:
        passes = any(verdict(yard, NO_PLAN | {"proof": [{"overfull": t}]}).valid for t in range(yard.periods + 2))
        assert not (passes and least is not None)
        assert passes == bool(blockyard.find_overflow(yard)) or yard.lengths or yard.allowed_rows


def test_prices_never_claim_that_there_is_no_plan():
    yard = blockyard.example("limit-costs-more").replace(move_limit=0)
    assert by_prices(yard, math.inf).lower_bound is not None
