"""Random lengths and allowed rows for a drawn yard. They are fitted around a plan, so the yard keeps that plan."""

import random
from bisect import bisect_left
from collections import defaultdict
from typing import NamedTuple

from instances.checker import replay
from instances.instance import Instance, busy_periods, row_slots
from instances.plan import Plan


class Stay(NamedTuple):
    """A block is in a row, counted from 0, from the end of period `start` until it comes out in `end`."""

    row: int
    start: int
    end: int


Stays = dict[str, list[Stay]]


def stays_in_one_row(yard: Instance, rng: random.Random) -> Stays:
    """A plan for a yard with no move limit. Blocks come late and leave early, and a blocker goes back to its row."""
    free = [slots - len(row) for slots, row in zip(row_slots(yard), yard.rows, strict=True)]
    free_slots = [row for row, count in enumerate(free) for _ in range(count)]
    ends = {block: yard.retrieve.get(block, (yard.periods + 1,))[0] for block in yard.blocks}
    stays = {block: [Stay(i, 0, ends[block])] for i, row in enumerate(yard.rows) for block in row}
    leaving = sorted(yard.retrieve, key=ends.__getitem__, reverse=True)
    for block, window in sorted(yard.store.items(), key=lambda request: request[1][-1]):
        while leaving and ends[leaving[-1]] <= window[-1]:
            free_slots.append(stays[leaving.pop()][0].row)
        stays[block] = [Stay(free_slots.pop(rng.randrange(len(free_slots))), window[-1], ends[block])]
    return stays


def stays_in(yard: Instance, plan: Plan) -> Stays:
    """The stays of a valid plan."""
    stays = defaultdict(list, {b: [Stay(i, 0, yard.periods + 1)] for i, row in enumerate(yard.rows) for b in row})
    for period, block, _, source, target in replay(yard, plan):
        if source:
            stays[block][-1] = stays[block][-1]._replace(end=period)
        if target:
            stays[block].append(Stay(target.row - 1, period, yard.periods + 1))
    return stays


def with_lengths(yard: Instance, stays: Stays, least: int, most: int, rng: random.Random) -> Instance:
    """Each slot becomes the mean length. Each block is drawn evenly, and cut down if its row has no room for it."""
    row_lengths = [slots * (least + most) // 2 for slots in row_slots(yard)]
    periods = [0, *busy_periods(yard)]
    free = [[length] * len(periods) for length in row_lengths]

    def cells(block: str) -> list[tuple[int, int]]:
        spans = [(row, range(bisect_left(periods, s), bisect_left(periods, e))) for row, s, e in stays[block]]
        return [(row, period) for row, span in spans for period in span]

    def grow(block: str, wanted: int) -> int:
        its_cells = cells(block)
        granted = min(wanted, *(free[row][period] for row, period in its_cells))
        for row, period in its_cells:
            free[row][period] -= granted
        return granted

    lengths = {block: grow(block, least) for block in yard.blocks}  # these fit, since no slot is shorter
    for block in rng.sample(yard.blocks, len(lengths)):
        lengths[block] += grow(block, rng.randint(0, most - least))
    return yard.replace(row_lengths=row_lengths, lengths=lengths, row_capacity=None)


def with_widths(yard: Instance, stays: Stays, widths: int, rng: random.Random) -> Instance:
    """The rows take the widths in turn. Each block is drawn evenly from the widths that all its rows can take."""
    numbers = range(1, len(yard.rows) + 1)
    drawn = {block: rng.randint(0, min(stay.row % widths for stay in stays[block])) for block in yard.blocks}
    wide_enough = {
        width: [number for number in numbers if (number - 1) % widths >= width] for width in {*drawn.values()}
    }
    return yard.replace(allowed_rows={block: wide_enough[width] for block, width in drawn.items() if width})
