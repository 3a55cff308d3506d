"""Ruin and recreate near an old plan. Each move that the old plan does not have costs a small part of a relocation."""

import math
import random
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from heuristic.compiled.kernels import SEARCH
from heuristic.compiled.marks import Table
from heuristic.search.cooling import most_workers
from heuristic.search.setup import plan_of, stays_of
from heuristic.search.worker import Draft, Round, Stretch, Worker
from heuristic.timetable import Timetable
from instances.instance import Instance
from instances.plan import Plan, Step
from instances.solving.settings import Settings


class Aim(NamedTuple):
    """One cooling. Its temperatures and the cost of a change are in relocations.

    `change_score` is how much a way to place a block is disliked for each change. It steers what is tried.
    """

    hot: float
    cold: float
    change_cost: float
    change_score: float
    waits_for_compiler: bool


MENDING = Aim(0.32, 0.18, 0.01, 0.0, waits_for_compiler=False)  # it looks for fewer relocations
SETTLING = Aim(0.01, 0.002, 0.01, 0.6, waits_for_compiler=True)  # so cold that it only takes changes back
_ROUNDS = 20
_EXCESS_COST = 3.0
_NEVER_ENOUGH = -1  # even a plan with no relocation may have changes to take back
_NO_RECORD = 2**62


def steady(
    instance: Instance,
    old_steps: Sequence[Step],
    start: Plan,
    aim: Aim,
    settings: Settings,
    seconds: float,
    offer: Callable[[Plan], None],
) -> None:
    """Cool for so many seconds, and offer the best plan that is passed: by relocations, and then by changes.

    `start` need only be valid for the `loosened` instance. Loading the compiled code is part of the seconds, unless
    the aim is to wait.
    """
    yard, clock = Timetable(instance), settings.stage(seconds)
    count = min(settings.workers, most_workers(yard))
    if not (yard.names and count and (SEARCH.wait if aim.waits_for_compiler else SEARCH.ready)(settings)):
        return
    clock = settings.stage(max(clock.remaining(), seconds / 2))
    stays = stays_of(start, instance, yard)
    seeds = random.Random(settings.seed)
    workers = [Worker(yard, len(stays), seeds.getrandbits(64), old_steps) for _ in range(count)]
    current = workers[0].draft_of(stays)
    best = first = current if current.is_valid else None
    with ThreadPoolExecutor(count, "blockyard-search") as threads:
        try:
            for done in range(_ROUNDS):
                task = _round(aim, done, current, best, clock)
                outcomes = list(threads.map(Worker.run, workers, [task] * count, [Stretch()] * count))
                current = min((outcome.last for outcome in outcomes), key=lambda draft: _cost(draft, aim))
                best = min(filter(None, [best, *(outcome.best for outcome in outcomes)]), key=Draft.rank, default=None)
        finally:
            clock.stop()
            if best and best is not first:
                offer(plan_of(_in_the_old_order(best.stays, yard, old_steps), yard))


def _in_the_old_order(stays: Table, yard: Timetable, old_steps: Sequence[Step]) -> Table:
    """Stays that start and end together may go in in any order. So they keep the one that they had."""
    turn = {(p.block, step.period): k for step in old_steps for k, p in enumerate(step.place)}
    periods = [0, *yard.periods]
    turns = [
        turn.get((yard.names[block], periods[max(start, 0)]), 0) for block, start in stays[["block", "start"]].tolist()
    ]
    return stays.take(np.argsort(turns, kind="stable"))


def _round(aim: Aim, done: int, current: Draft, best: Draft | None, clock: Settings) -> Round:
    temperature = aim.hot * (aim.cold / aim.hot) ** (done / (_ROUNDS - 1))
    stage = clock.stage(clock.remaining() / (_ROUNDS - done))
    record, changes = best.rank() if best else (_NO_RECORD, 0)
    return Round(
        current,
        temperature,
        _EXCESS_COST,
        moves=math.inf,
        clock=stage,
        record=record,
        enough=_NEVER_ENOUGH,
        change_cost=aim.change_cost,
        change_score=aim.change_score,
        record_changes=changes,
    )


def _cost(draft: Draft, aim: Aim) -> float:
    return draft.relocations + _EXCESS_COST * draft.excess + draft.penalty + aim.change_cost * draft.changes
