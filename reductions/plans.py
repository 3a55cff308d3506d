"""All the plans of a yard that are within a budget, or a random one. A backward map must be right on every one.

The search tries every choice that the rules allow, and treats no two rows or blocks as alike. It prunes by one fact. A
block is doomed if one behind it must leave before it may, and each doomed block costs at least one more relocation.
It makes no early move, so under that rule it lists only a part of the plans.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import takewhile
from random import Random
from typing import NamedTuple

from instances.fit import Fit, Room, fits
from instances.instance import Instance
from instances.likeness import first_like_rows
from instances.plan import Plan

_Row = tuple[str, ...]  # without the blocks at its inner end that never leave, since no retrieval digs those out


class _State(NamedTuple):
    begun: int  # the number of busy periods begun
    rows: tuple[_Row, ...]
    waiting: _Row  # the blocks outside, to be placed before the next period begins
    expected: _Row  # the blocks not yet stored
    slack: int  # the budget, less the relocations made and the blocks doomed
    retrieved: _Row = ()  # what led here: the blocks retrieved,
    placed: tuple[str, int] | None = None  # or the block placed, with its row


class GaveUp(Exception):
    """The search has used up its steps."""


class PlanSearch:
    """The plans of one yard within one budget."""

    def __init__(self, instance: Instance, budget: int) -> None:
        self._instance, never = instance, (instance.periods + 1,)
        self._leave = dict.fromkeys(instance.blocks, never) | instance.retrieve
        self._periods = sorted({t for side in (instance.store, instance.retrieve) for w in side.values() for t in w})
        still = [len(list(takewhile(lambda block: block not in instance.retrieve, row))) for row in instance.rows]
        self._fit = Fit(instance)
        self._room = [self._fit.room(i, row[: still[i]]) for i, row in enumerate(instance.rows)]
        rows = tuple(row[count:] for row, count in zip(instance.rows, still, strict=True))
        self._start = _State(0, rows, (), tuple(instance.store), budget - sum(self._doomed(row, 0) for row in rows))

    def plans(self, most_steps: int, rng: Random | None = None) -> Iterator[Plan]:
        """Each plan once, depth first, and with `rng` in a random order. Raises `GaveUp` after so many steps."""
        path: list[_State] = []
        choices = [iter([self._start] if self._start.slack >= 0 else [])]
        for _ in range(most_steps):
            if (state := next(choices[-1], None)) is None:
                if not path:
                    return
                del choices[-1], path[-1]
            elif state.begun == len(self._periods) and not state.waiting:
                yield self._plan_of([*path, state])
            else:
                path.append(state)
                choices.append(self._placements(state, rng) if state.waiting else self._openings(state, rng))
        raise GaveUp

    def shuffled(self, plan: Plan, rng: Random) -> Plan:
        """The plan, with rows swapped that hold nothing that can move and are alike. That needs no search."""
        sorts = list(zip(self._room, first_like_rows(self._fit), strict=True))
        swap: dict[int, int] = {}
        for sort in sorted(set(sorts)):
            alike = [i + 1 for i, other in enumerate(sorts) if other == sort and not self._start.rows[i]]
            swap |= dict(zip(alike, rng.sample(alike, len(alike)), strict=True))
        place = {step.period: [(p.block, swap.get(p.row, p.row)) for p in step.place] for step in plan.steps}
        return Plan.from_periods({step.period: step.retrieve for step in plan.steps}, place)

    def _doomed(self, row: _Row, first: int) -> int:
        """How many of a row's blocks are doomed, from the position `first` on."""
        count, must_leave = 0, self._instance.periods + 1
        for position, block in enumerate(row):
            window = self._leave[block]
            count += position >= first and must_leave < window[0]
            must_leave = min(must_leave, window[-1])
        return count

    def _openings(self, state: _State, rng: Random | None) -> Iterator[_State]:
        """Every choice of blocks to retrieve and to store in the next busy period."""
        period, store, limit = self._periods[state.begun], self._instance.store, self._instance.move_limit
        leavers = [block for row in state.rows for block in row if period in self._leave[block]]
        comers = [block for block in state.expected if period in store[block]]
        for leaving in _subsets(leavers, [self._leave[block][-1] == period for block in leavers], rng):
            rows, slack = list(state.rows), state.slack
            blockers: _Row = ()
            for i, row in enumerate(rows):
                if depths := [row.index(block) for block in leaving if block in row]:
                    rows[i] = row[: min(depths)]
                    blockers += tuple(block for block in row[min(depths) :] if block not in leaving)
                    slack += self._doomed(row, min(depths))
            slack -= len(blockers)
            for coming in _subsets(comers, [store[block][-1] == period for block in comers], rng) if slack >= 0 else ():
                if limit is None or len(leaving) + len(blockers) + len(coming) <= limit:
                    expected = tuple(block for block in state.expected if block not in coming)
                    yield _State(state.begun + 1, tuple(rows), blockers + coming, expected, slack, leaving)

    def _placements(self, state: _State, rng: Random | None) -> Iterator[_State]:
        """Any waiting block into any row with room. The rows are filled from the first on, so no plan comes twice."""
        rows, first = state.rows, state.placed[1] if state.placed else 0
        options = [(b, i) for i in range(first, len(rows)) if len(rows[i]) < self._room[i].slots for b in state.waiting]
        if not self._fit.only_slots_count:
            options = [(b, i) for b, i in options if fits(self._fit.shape[b], i, self._room_in(i, rows[i]))]
        if rng:
            rng.shuffle(options)
        for block, i in options:
            grown = (*rows[i], block)
            if (slack := state.slack - self._doomed(grown, len(rows[i]))) >= 0:
                waiting = tuple(other for other in state.waiting if other != block)
                yield _State(
                    state.begun, (*rows[:i], grown, *rows[i + 1 :]), waiting, state.expected, slack, (), (block, i)
                )

    def _room_in(self, i: int, row: _Row) -> Room:
        return reduce(Room.less, map(self._fit.shape.__getitem__, row), self._room[i])

    def _plan_of(self, path: list[_State]) -> Plan:
        retrieve: dict[int, _Row] = {}
        place: dict[int, list[tuple[str, int]]] = {}
        for state in path[1:]:
            period = self._periods[state.begun - 1]
            if state.placed:
                place.setdefault(period, []).append((state.placed[0], state.placed[1] + 1))
            else:
                retrieve[period] = state.retrieved
        return Plan.from_periods(retrieve, place)


def _subsets(blocks: Sequence[str], is_due: Sequence[bool], rng: Random | None) -> Iterator[_Row]:
    """Every subset that has the blocks which are due. Each number below stands for one subset of the others."""
    if all(is_due):  # nearly always
        yield tuple(blocks)
        return
    due = tuple(block for block, must in zip(blocks, is_due, strict=True) if must)
    free = [block for block in blocks if block not in due]
    flipped = rng.getrandbits(len(free)) if rng else 0
    for number in range(2 ** len(free)):
        yield due + tuple(block for k, block in enumerate(free) if (number ^ flipped) >> k & 1)
