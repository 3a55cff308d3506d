"""Every valid plan gives a point of the checker's relaxation. The point is built here as the manual defines it."""

from collections import Counter
from itertools import chain, combinations, islice, permutations, product

from hypothesis import given, settings

import blockyard
from instances.check_certificate import Refused, Relaxation, Yard, replay
from tests.yards import TINY, yards

MOST_PLANS = 3000  # of one yard


def subsets(things):
    return chain.from_iterable(combinations(things, size) for size in range(len(things) + 1))


def all_plans(yard):
    """Every choice of periods, orders and rows that keeps the rules."""

    def onward(period, rows, expected):
        if period > yard.periods:
            if not expected and not any(block in yard.retrieve for row in rows for block in row):
                yield []
            return
        may_leave = [block for row in rows for block in row if period in yard.retrieve.get(block, ())]
        for leaving, coming in product(subsets(may_leave), subsets([b for b in expected if period in yard.store[b]])):
            depths = [next((j for j, block in enumerate(row) if block in leaving), len(row)) for row in rows]
            outside = [b for row, j in zip(rows, depths, strict=True) for b in row[j:] if b not in leaving] + [*coming]
            if yard.move_limit is not None and len(leaving) + len(outside) > yard.move_limit:
                continue
            for order, targets in product(permutations(outside), product(range(len(rows)), repeat=len(outside))):
                after = [list(row[:j]) for row, j in zip(rows, depths, strict=True)]
                for block, row in zip(order, targets, strict=True):
                    after[row].append(block)
                if max(map(len, after)) <= yard.row_capacity:
                    place = [{"block": block, "row": row + 1} for block, row in zip(order, targets, strict=True)]
                    for rest in onward(period + 1, after, [b for b in expected if b not in coming]):
                        yield [{"period": period, "retrieve": leaving, "place": place}, *rest]

    return (blockyard.Plan(steps=steps) for steps in onward(1, yard.rows, list(yard.store)))


def point_of(yard, plan, model):
    never, point = yard.periods + 1, Counter()
    since = {block: (number, 0) for number, row in enumerate(yard.rows, 1) for block in row}
    first_out, retrievals = {}, []

    def come_out(block, period, moved):
        row, start = since.pop(block)
        if start:
            point["stays", yard.retrieve.get(block, (never,)), (start, period, moved)] += 1
            point["held", row, (start, period, moved)] += 1
        else:
            first_out[block] = period, moved
        if not moved:
            retrievals.append((row, start, period))

    for move in blockyard.replay(yard, plan):
        if move.source:
            come_out(move.block, move.period, move.action == "relocate")
        else:
            point["arrives", move.block, move.period] = 1
        if move.target:
            since[move.block] = move.target.row, move.period
    for block in list(since):
        come_out(block, never, False)
    for number, row in enumerate(yard.rows, 1):
        point["wall", number], behind = 1, never
        for block in row:
            period, moved = first_out[block]
            point["out", block, period, behind, moved], behind = 1, period
    for _, row, start, end in (name for name in model.names if name[0] == "dug"):
        point["dug", row, start, end] = int(any((r, e) == (row, end) and s <= start for r, s, e in retrievals))
    assert set(point) <= set(model.names)
    return [point[name] for name in model.names]


def assert_is_a_point(yard, plan, model):
    point = point_of(yard, plan, model)
    assert all(0 <= value <= highest for value, highest in zip(point, model.highest, strict=True))
    for terms, most, is_equation in model.inequalities:
        total = sum(coefficient * point[variable] for coefficient, variable in terms)
        assert total == most if is_equation else total <= most
    assert sum(point[variable] for variable in model.relocations) == blockyard.check(yard, plan).relocations


@settings(max_examples=150)
@given(yards(most_blocks=4, roomy=True))
def test_every_valid_plan_of_a_tiny_yard_satisfies_every_inequality_at_its_own_cost(yard):
    model = Relaxation(Yard(yard.to_dict()))
    for plan in islice(all_plans(yard), MOST_PLANS):
        assert_is_a_point(yard, plan, model)


@given(yards(most_blocks=12, limits=False, roomy=True))
def test_good_and_poor_plans_of_a_larger_yard_do_too(yard):
    model = Relaxation(Yard(yard.to_dict()))
    for solver in ("two-phase[cost=printed]", "search[iterations=400]"):
        assert_is_a_point(yard, blockyard.solve(yard, solver, workers=1).plan, model)


def slips(plan):
    """The plan, and each plan that is one small edit away."""
    steps = plan.to_dict()["steps"]
    yield steps
    for k, step in enumerate(steps):
        place, retrieve = step["place"], step["retrieve"]
        edits = [{"period": step["period"] + shift} for shift in (-1, 1)]
        edits += [{"retrieve": retrieve[1:]}, {"retrieve": retrieve * 2}, {"place": place[1:]}, {"place": place[::-1]}]
        edits += [{"place": [{**p, "row": row} for p in place]} for row in (0, 1, 2, 4)] + [{"place": place * 2}]
        yield from ([*steps[:k], step | edit, *steps[k + 1 :]] for edit in edits)


def test_the_two_checkers_agree_on_valid_and_invalid_plans():
    verdicts = Counter()
    for yard in (yard for yard, optimum in TINY[:150] if optimum is not None):
        for steps in slips(blockyard.solve(yard, "exhaustive").plan):
            plan = blockyard.Plan(steps=steps)
            try:
                cost = replay(Yard(yard.to_dict()), plan.to_dict())
            except Refused:
                cost = None
            assert cost == blockyard.check(yard, plan).relocations
            verdicts[cost is None] += 1
    assert min(verdicts.values()) > 500
