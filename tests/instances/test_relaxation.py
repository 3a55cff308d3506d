"""Every valid plan gives a point of the checker's relaxation. The point is built here as the manual defines it."""

import random
from collections import Counter
from itertools import chain, combinations, islice, permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import blockyard
from instances.check_certificate import ANY_ROW, Refused, Relaxation, Yard, replay
from tests.effort import share
from tests.yards import TINY, TINY_WITH_RULES, keeps_to_the_rows, ways_to_dig, yards, yards_with_rules

MOST_PLANS = 3000  # of one yard


def subsets(things):
    return chain.from_iterable(combinations(things, size) for size in range(len(things) + 1))


def all_plans(yard, rng=None):
    """Every choice of periods, orders and rows that keeps the rules; with `rng`, in a random order."""
    dead_ends = set()

    def mixed(choices):
        choices = list(choices)
        return rng.sample(choices, len(choices)) if rng else choices

    def remembering(period, rows, expected):
        state, found = repr((period, rows, expected)), False
        for steps in () if state in dead_ends else onward(period, rows, expected):
            found = True
            yield steps
        dead_ends.update([] if found else [state])

    def onward(period, rows, expected):
        if period > yard.periods:
            if not expected and not any(block in yard.retrieve for row in rows for block in row):
                yield []
            return
        may_leave = [block for row in rows for block in row if period in yard.retrieve.get(block, ())]
        digs = [(leaving, depths) for leaving in subsets(may_leave) for depths in ways_to_dig(yard, rows, leaving)]
        for (leaving, depths), coming in mixed(
            product(digs, subsets([b for b in expected if period in yard.store[b]]))
        ):
            if any(max(yard.retrieve.get(b, [period + 1])) == period for b in may_leave if b not in leaving):
                continue
            if any(max(yard.store[b]) == period for b in expected if b not in coming):
                continue
            outside = [b for row, j in zip(rows, depths, strict=True) for b in row[j:] if b not in leaving] + [*coming]
            if yard.move_limit is not None and len(leaving) + len(outside) > yard.move_limit:
                continue
            for order, targets in mixed(product(permutations(outside), product(range(len(rows)), repeat=len(outside)))):
                after = [list(row[:j]) for row, j in zip(rows, depths, strict=True)]
                for block, row in zip(order, targets, strict=True):
                    after[row].append(block)
                if keeps_to_the_rows(yard, after, zip(order, targets, strict=True)):
                    place = [{"block": block, "row": row + 1} for block, row in zip(order, targets, strict=True)]
                    for rest in remembering(period + 1, after, [b for b in expected if b not in coming]):
                        yield [{"period": period, "retrieve": leaving, "place": place}, *rest]

    return (blockyard.Plan(steps=steps) for steps in onward(1, yard.rows, list(yard.store)))


def point_of(yard, plan, model):
    never, point = yard.periods + 1, Counter()
    since = {block: (number, 0) for number, row in enumerate(yard.rows, 1) for block in row}
    shapes = {b: (yard.lengths.get(b, 1), yard.allowed_rows.get(b, ANY_ROW)) for b in yard.blocks}
    first_out, retrievals = {}, []

    def come_out(block, period, moved):
        row, start = since.pop(block)
        if start:
            shape = shapes[block]
            point["stays", (yard.retrieve.get(block, (never,)), shape), (start, period, moved)] += 1
            point["held", row, (start, period, moved)] += 1
            if len(set(shapes.values())) > 1:
                point["shaped", row, (start, period, moved), shape] += 1
        else:
            first_out[block] = period, moved
        if not moved or yard.early_moves:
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


@settings(max_examples=share(150))
@given(yards(most_blocks=4, roomy=True))
def test_every_valid_plan_of_a_tiny_yard_satisfies_every_inequality_at_its_own_cost(yard):
    model = Relaxation(Yard(yard.to_dict()))
    for plan in islice(all_plans(yard), MOST_PLANS):
        assert_is_a_point(yard, plan, model)


@settings(max_examples=share(120))
@given(yards_with_rules(4), st.integers(0, 99))
def test_so_do_plans_under_the_added_rules(yard, seed):
    """Early moves give too many plans to try them all, so there the plans are drawn at random."""
    model, rng = Relaxation(Yard(yard.to_dict())), random.Random(seed)
    if blockyard.solve(yard, "exhaustive").plan:
        drawn = (next(all_plans(yard, rng)) for _ in range(20))
        for plan in drawn if yard.early_moves else islice(all_plans(yard), MOST_PLANS // 10):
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


@pytest.mark.slow
def test_the_two_checkers_agree_on_valid_and_invalid_plans():
    verdicts = Counter()
    for yard in (yard for yard, optimum in TINY[:150] + TINY_WITH_RULES if optimum is not None):
        for steps in slips(blockyard.solve(yard, "exhaustive").plan):
            plan = blockyard.Plan(steps=steps)
            try:
                cost = replay(Yard(yard.to_dict()), plan.to_dict())
            except Refused:
                cost = None
            assert cost == blockyard.check(yard, plan).relocations
            verdicts[cost is None] += 1
    assert min(verdicts.values()) > 500
