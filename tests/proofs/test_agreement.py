"""A proof about Coq's definitions says nothing of the Python. So both compute the same things, and must agree."""

import inspect
from types import ModuleType

import pytest

from instances import checker
from reductions import theorem1
from reductions.mes import Problem
from tests.proofs.plans import trials
from tests.yards import all_cases

CASES = [
    *all_cases(4),
    # With q or r above s. From q = 2s + 1 on there are no fillers.
    *(Problem((2, 3, 1), q, r) for q, r in [(4, 1), (6, 2), (7, 2), (8, 2), (20, 1), (2, 4), (5, 6)]),
    Problem((1,), 3, 3),
    Problem((5, 2, 7, 1, 8, 3, 6, 4), 6, 3),
]
FIELDS = ["periods", "row_capacity", "initial_rows", "store", "retrieve", "move_limit"]


def in_coq(value):
    """A number, a pair or a list, as Coq writes it."""
    if isinstance(value, int):
        return str(value)
    parts = list(map(in_coq, value))
    return f"({', '.join(parts)})" if isinstance(value, tuple) else f"[{'; '.join(parts)}]"


def fields_of(yard, number):
    """The yard as in Coq's record, where a block is a number."""
    rows = [[number(block) for block in row] for row in yard.rows]
    store, retrieve = (
        [(number(b), list(window)) for b, window in side.items()] for side in (yard.store, yard.retrieve)
    )
    return yard.periods, yard.row_capacity, rows, store, retrieve, yard.move_limit


def build_term(case):
    fields = ", ".join(f"{field} y" for field in FIELDS)
    return f"let y := build {in_coq(list(case.permutation))} {case.q} {case.r} in ({fields})"


def replay_term(yard, plan):
    numbers = {}

    def number(block):
        return numbers.setdefault(block, len(numbers))

    def step_term(step):
        retrieved = [number(block) for block in step.retrieve]
        placed = [(number(placement.block), placement.row) for placement in step.place]
        return f"Build_step {step.period} {in_coq(retrieved)} {in_coq(placed)}"

    *fields, limit = fields_of(yard, number)
    arguments = " ".join([*map(in_coq, fields), "None" if limit is None else f"(Some {limit})"])
    return f"replay (Build_yard {arguments}) [{'; '.join(map(step_term, plan.steps))}]"


def with_fault(module, right, wrong):
    """A copy of a module, with one piece of its source replaced."""
    source = inspect.getsource(module)
    assert source.count(right) == 1, f"{module.__name__} has changed. Plant this fault in its new text."
    copy = ModuleType(module.__name__)
    exec(source.replace(right, wrong), vars(copy))
    return copy


@pytest.fixture(scope="module")
def coq_yards(compute):
    return dict(zip(CASES, compute([build_term(case) for case in CASES]), strict=True))


@pytest.fixture(scope="module")
def coq_costs(compute):
    """Each yard and plan, with its relocations by Coq's rules, or None if it is invalid."""
    pairs = trials()
    costs = compute([replay_term(yard, plan) for yard, plan in pairs])
    return [(yard, plan, cost) for (yard, plan), cost in zip(pairs, costs, strict=True)]


def yards_that_differ(module, coq_yards):
    for case, coq_fields in coq_yards.items():
        yard, budget = module.theorem1.build(case)
        if (fields_of(yard, int), budget) != (coq_fields, case.s):
            yield case


def verdicts_that_differ(module, coq_costs):
    for yard, plan, cost in coq_costs:
        verdict = module.check(yard, plan)
        if (verdict.valid, verdict.relocations) != (cost is not None, cost):
            yield yard, plan, cost, verdict


def test_coq_and_python_build_the_same_yards(coq_yards):
    assert sum(max(case.q, case.r) <= case.s <= 4 for case in coq_yards) == 447
    assert list(yards_that_differ(theorem1, coq_yards)) == []


def test_coq_and_the_checker_give_the_same_verdicts_and_costs(coq_costs):
    assert list(verdicts_that_differ(checker, coq_costs)) == []


def test_hundreds_of_the_plans_are_valid_and_they_use_every_freedom(coq_costs):
    valid = [(yard, plan, cost) for yard, plan, cost in coq_costs if cost is not None]
    moves = [move for yard, plan, _ in valid for move in checker.replay(yard, plan)]
    assert 200 <= len(valid) <= len(coq_costs) - 200
    assert {cost for _, _, cost in valid} >= set(range(8))
    assert {move.source.row == move.target.row for move in moves if move.action == "relocate"} == {True, False}
    assert any(move.action == "store" for move in moves)
    assert any(len(step.retrieve) > 1 for _, plan, _ in valid for step in plan.steps)
    assert any(yard.move_limit for yard, _, _ in valid)


def test_the_plans_break_every_rule_of_the_checker(coq_costs):
    rules = [
        "is outside the horizon",
        "steps must rise by period",
        "is retrieved twice",
        "is not in the yard",
        "has no retrieval request",
        "is retrieved outside its window",
        "is stored outside its window",
        "is in the yard already",
        "is neither a blocker nor waiting",
        "but the rows are",
        "which is full",
        "nothing stays outside",
        "is past the move limit",
        "is still not stored",
        "is still not retrieved",
    ]
    messages = [checker.check(yard, plan).message for yard, plan, cost in coq_costs if cost is None]
    assert [rule for rule in rules if sum(rule in message for message in messages) < 3] == []


CONSTRUCTION_FAULTS = {
    "the permutation is ignored": ("problem, problem.permutation,", "problem, sorted(problem.permutation),"),
    "one filler too few": ("depth - problem.q)", "depth - problem.q - 1)"),
    "a filler even for a large q": ("max(0, depth", "max(1, depth"),
    "a vertex behind its separator": ("[2 * s - k, vertex]", "[vertex, 2 * s - k]"),
    "the floor leaves last": ("retrieve[innermost] = [s + 1]", "retrieve[innermost] = [depth]"),
    "the budget is too large": ("meta=meta), s", "meta=meta), s + 1"),
}


@pytest.mark.parametrize("fault", CONSTRUCTION_FAULTS)
def test_a_fault_in_the_construction_fails_the_comparison(coq_yards, fault):
    assert any(yards_that_differ(with_fault(theorem1, *CONSTRUCTION_FAULTS[fault]), coq_yards))


CHECKER_FAULTS = {
    "no horizon": ("1 <= step.period <= self.instance.periods", "1 <= step.period"),
    "two steps in a period": ("step.period <= self.period", "step.period < self.period"),
    "no retrieval windows": ("if step.period not in window", "if False"),
    "no storage windows": ("if self.period not in window", "if False"),
    "a blocker may stay outside": ("if outside:", "if False:"),
    "row 0 is the last row": ("1 <= number", "0 <= number"),
    "one slot too many": ("len(row) == self.instance.row_capacity", "len(row) > self.instance.row_capacity"),
    "one move too many": ("len(moves) > limit", "len(moves) > limit + 1"),
    "one move too few": ("limit = self.instance.move_limit", "limit = (m := self.instance.move_limit) and m - 1"),
    "requests may stay open": ("    yard.finish()\n", ""),
    "blocks go in in reverse": ("in step.place:", "in reversed(step.place):"),
    "going back to the same row is free": ('"relocate" if source', '"relocate" if source and source.row != number'),
}


@pytest.mark.parametrize("fault", CHECKER_FAULTS)
def test_a_fault_in_the_checker_fails_the_comparison(coq_costs, fault):
    assert any(verdicts_that_differ(with_fault(checker, *CHECKER_FAULTS[fault]), coq_costs))
