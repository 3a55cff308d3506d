import random
from itertools import permutations, product

from hypothesis import given, settings

import blockyard
from reductions import mes_source
from reductions.mes import partition_fault, solve_mes
from reductions.plans import PlanSearch
from tests.effort import share
from tests.yards import all_cases, optimum, yards


def essence(plan):
    """A plan, apart from the order in which it lists things that do not touch each other."""
    return tuple(
        (
            step.period,
            frozenset(step.retrieve),
            tuple((p.block, p.row) for p in sorted(step.place, key=lambda p: p.row)),
        )
        for step in plan.steps
    )


def every_plan(yard, period=1, rows=None, expected=None, steps=()):
    """Every choice in every period, with no pruning. The checker sorts out those that are not valid."""
    rows, expected = rows or yard.rows, yard.store if expected is None else expected
    if period > yard.periods:
        yield blockyard.Plan(steps=[step for step in steps if step["retrieve"] or step["place"]])
        return
    free = [b for row in rows for b in row if period in yard.retrieve.get(b, ())]
    free += [b for b in expected if period in yard.store[b]]
    for flags in product((0, 1), repeat=len(free)):
        chosen = [block for block, flag in zip(free, flags, strict=True) if flag]
        leaving = [block for block in chosen if block not in expected]
        depths = [next((j for j, b in enumerate(row) if b in leaving), len(row)) for row in rows]
        outside = [b for row, depth in zip(rows, depths, strict=True) for b in row[depth:] if b not in leaving]
        outside += [block for block in chosen if block in expected]
        for order, goals in product(permutations(outside), product(range(len(rows)), repeat=len(outside))):
            if list(goals) == sorted(goals):
                placed = list(zip(order, goals, strict=True))
                after = [
                    (*row[:d], *(b for b, k in placed if k == i))
                    for i, (row, d) in enumerate(zip(rows, depths, strict=True))
                ]
                step = {"period": period, "retrieve": leaving, "place": [{"block": b, "row": k + 1} for b, k in placed]}
                yield from every_plan(yard, period + 1, after, set(expected) - set(chosen), (*steps, step))


@settings(max_examples=share(40))
@given(yards(most_blocks=4))
def test_the_search_lists_each_plan_within_the_budget_once(yard):
    budget = (optimum(yard) or 0) + 1
    costs = ((plan, blockyard.check(yard, plan).relocations) for plan in every_plan(yard))
    expected = {essence(plan) for plan, cost in costs if cost is not None and cost <= budget}
    for rng in (None, random.Random(0)):
        found = [essence(plan) for plan in PlanSearch(yard, budget).plans(10**6, rng)]
        assert (len(found), set(found)) == (len(expected), expected)


@given(yards())
def test_swapping_rows_that_are_alike_keeps_a_plan_and_its_cost(yard):
    result = blockyard.solve(yard, "exhaustive")
    if result.plan:
        shuffled = PlanSearch(yard, 0).shuffled(result.plan, random.Random(1))
        assert blockyard.check(yard, shuffled).relocations == result.relocations


def test_mes_lists_every_split_in_every_order_and_draws_only_splits():
    for problem in all_cases(4)[::3]:
        vertices = range(1, problem.s + 1)
        splits = set()
        for rows in product(range(problem.r), repeat=problem.s):
            sets = tuple(part for k in range(problem.r) if (part := tuple(v for v in vertices if rows[v - 1] == k)))
            splits |= {sets, tuple(part[::-1] for part in sets)} if not partition_fault(problem, sets) else set()
        assert sorted(mes_source.partitions(problem)) == sorted(splits)
        if splits:
            drawn = mes_source.drawn(problem, solve_mes(problem).partition, random.Random(0))
            assert partition_fault(problem, drawn) is None
