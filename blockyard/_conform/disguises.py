"""Changes to a yard that cannot alter its optimum. Each gives the new yard, and the plan as it reads there."""

import random
from collections.abc import Callable
from itertools import accumulate

from instances.instance import Instance
from instances.plan import Plan

# Ids as files have them. Their order as text is not their order as numbers, and some differ only a little.
_IDS = ("1", "2", "9", "10", "01", "100", "a", "A", "a_1", "a 1", "a-1", "K1", "K1#2", "7001-K1", "선체", "x", "1_1")


def renamed(yard: Instance, plan: Plan, rng: random.Random) -> tuple[Instance, Plan]:
    """The blocks get other ids, and the requests are listed in another order."""
    ids = [*_IDS, *(f"B{number}" for number in range(len(_IDS), len(yard.blocks)))]
    name = dict(zip(yard.blocks, rng.sample(ids, len(yard.blocks)), strict=True)).__getitem__
    store, retrieve = (
        {name(block): side[block] for block in rng.sample(list(side), len(side))}
        for side in (yard.store, yard.retrieve)
    )
    rows = [list(map(name, row)) for row in yard.rows]
    lengths, allowed = ({name(b): value for b, value in rule.items()} for rule in (yard.lengths, yard.allowed_rows))
    changed = yard.replace(rows=rows, store=store, retrieve=retrieve, lengths=lengths, allowed_rows=allowed)
    return changed, _translated(plan, block=name)


def reordered(yard: Instance, plan: Plan, rng: random.Random) -> tuple[Instance, Plan]:
    """The rows stand in another order. Each keeps its length, and a move costs the same over any distance."""
    return _with_rows(yard, plan, [], rng)


def with_full_rows(yard: Instance, plan: Plan, rng: random.Random) -> tuple[Instance, Plan]:
    """A row that is full of blocks that never leave can be neither dug nor used.

    Under early moves it could be opened, and a block in it could give its place to another. So none is added there.
    """
    count = 0 if yard.early_moves else rng.randint(1, 3)
    full = [[f"still-{i}-{j}" for j in range(yard.row_capacity)] for i in range(count)]
    return _with_rows(yard, plan, full, rng)


def with_a_floor(yard: Instance, plan: Plan, rng: random.Random) -> tuple[Instance, Plan]:
    """Each row grows by some slots at its inner end. Those hold blocks that never leave, so nothing ever moves them.

    Under early moves one of them could be moved, to make more room in its row. So there is no floor there.
    """
    depth = 0 if yard.early_moves else rng.randint(1, 3)
    rows = [[*(f"floor-{i}-{j}" for j in range(depth)), *row] for i, row in enumerate(yard.rows)]
    lengths = yard.row_lengths and [length + depth for length in yard.row_lengths]
    return yard.replace(rows=rows, row_capacity=yard.row_capacity + depth, row_lengths=lengths), plan


def with_idle_periods(yard: Instance, plan: Plan, rng: random.Random) -> tuple[Instance, Plan]:
    """Periods are put in that lie in no window, so nothing can happen in them.

    An early move can, and under a move limit that may help. With both of those rules, no period is put in.
    """
    steps = (1,) if yard.early_moves and yard.move_limit is not None else (1, 1, 2, 4)
    *periods, after = accumulate(rng.choice(steps) for _ in range(yard.periods + 1))
    store, retrieve = (
        {block: [periods[t - 1] for t in window] for block, window in side.items()}
        for side in (yard.store, yard.retrieve)
    )
    changed = yard.replace(periods=after - 1, store=store, retrieve=retrieve)
    return changed, _translated(plan, period=lambda t: periods[t - 1])


def _with_rows(yard: Instance, plan: Plan, more: list[list[str]], rng: random.Random) -> tuple[Instance, Plan]:
    rows = [*yard.rows, *more]
    order = rng.sample(range(len(rows)), len(rows))
    number = {old + 1: new for new, old in enumerate(order, 1)}.__getitem__
    lengths = [*(yard.row_lengths or ()), *map(len, more)]
    changed = yard.replace(
        rows=[rows[i] for i in order],
        row_capacity=yard.row_capacity,
        row_lengths=yard.row_lengths and [lengths[i] for i in order],
        allowed_rows={block: list(map(number, allowed)) for block, allowed in yard.allowed_rows.items()},
    )
    return changed, _translated(plan, row=number)


def _translated(
    plan: Plan, block: Callable[[str], str] = str, row: Callable[[int], int] = int, period: Callable[[int], int] = int
) -> Plan:
    retrieve = {period(step.period): map(block, step.retrieve) for step in plan.steps}
    place = {period(step.period): [(block(p.block), row(p.row)) for p in step.place] for step in plan.steps}
    return Plan.from_periods(retrieve, place)


DISGUISES = {
    "renamed blocks": renamed,
    "reordered rows": reordered,
    "added idle periods": with_idle_periods,
    "added full rows": with_full_rows,
    "added a floor": with_a_floor,
}
