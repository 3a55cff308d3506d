"""Every optimal plan of a tiny yard, by a dynamic program that tries everything."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations, islice
from typing import NamedTuple

from blockyard import Instance, Plan

Layout = tuple[tuple[str, ...], ...]


class Turn(NamedTuple):
    """One period: the layout before it, once the rows are dug out, and after it."""

    period: int
    before: Layout
    dug: Layout
    after: Layout
    leaving: tuple[str, ...]
    blockers: tuple[str, ...]
    arriving: tuple[str, ...]

    def placed(self) -> list[tuple[str, int, int]]:
        """Each (block, row, position) that goes in, counted from 0."""
        return [(row[j], i, j) for i, row in enumerate(self.after) for j in range(len(self.dug[i]), len(row))]


class TooMany(Exception):
    """The yard has too many ways to go."""


def optimal_plans(yard: Instance, most_plans: int, most_turns: int) -> list[list[Turn]]:
    """Raises `TooMany` past either limit. An infeasible yard has none."""
    tried = 0

    @cache
    def best(period: int, layout: Layout, expected: frozenset[str]) -> tuple[float, list[Turn]]:
        nonlocal tried
        if period > yard.periods:
            return 0, []
        least, turns = math.inf, []
        for turn in _turns(yard, period, layout, expected):
            if (tried := tried + 1) > most_turns:
                raise TooMany
            cost = len(turn.blockers) + best(period + 1, turn.after, expected - set(turn.arriving))[0]
            if cost < least:
                least, turns = cost, []
            if cost == least < math.inf:
                turns.append(turn)
        return least, turns

    def onward(period: int, layout: Layout, expected: frozenset[str]) -> Iterator[list[Turn]]:
        if period > yard.periods:
            yield []
        for turn in best(period, layout, expected)[1]:
            yield from ([turn, *rest] for rest in onward(period + 1, turn.after, expected - set(turn.arriving)))

    plans = list(islice(onward(1, yard.rows, frozenset(yard.store)), most_plans + 1))
    if len(plans) > most_plans:
        raise TooMany
    return plans


def as_plan(turns: list[Turn]) -> Plan:
    """The same plan in Blockyard's form."""
    place = {turn.period: [(block, row + 1) for block, row, _ in turn.placed()] for turn in turns}
    return Plan.from_periods({turn.period: turn.leaving for turn in turns}, place)


def _turns(yard: Instance, period: int, layout: Layout, expected: frozenset[str]) -> Iterator[Turn]:
    inside = [block for row in layout for block in row if block in yard.retrieve]
    for leaving in _choices(inside, yard.retrieve, period):
        dug = tuple(row[: next((j for j, b in enumerate(row) if b in leaving), len(row))] for row in layout)
        blockers = tuple(b for row, left in zip(layout, dug, strict=True) for b in row[len(left) :] if b not in leaving)
        for arriving in _choices(sorted(expected), yard.store, period):
            if yard.move_limit is None or len(leaving) + len(blockers) + len(arriving) <= yard.move_limit:
                for after in _layouts(dug, dug, blockers + arriving, yard.row_capacity):
                    yield Turn(period, layout, dug, after, leaving, blockers, arriving)


def _choices(blocks: list[str], windows: dict, period: int) -> Iterator[tuple[str, ...]]:
    """Those that are due, with any of the others whose window holds the period."""
    due = tuple(block for block in blocks if windows[block][-1] == period)
    free = [block for block in blocks if period in windows[block][:-1]]
    return (due + more for size in range(len(free) + 1) for more in combinations(free, size))


def _layouts(dug: Layout, layout: Layout, outside: tuple[str, ...], capacity: int) -> Iterator[Layout]:
    """Each block in turn goes into any row, at any place in front of the blocks that stayed."""
    if not outside:
        yield layout
        return
    for i, row in enumerate(layout):
        for j in range(len(dug[i]), len(row) + 1) if len(row) < capacity else ():
            grown = (*layout[:i], (*row[:j], outside[0], *row[j:]), *layout[i + 1 :])
            yield from _layouts(dug, grown, outside[1:], capacity)
