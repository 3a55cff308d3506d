"""Commodities: the blocks, or large kinds of blocks, that each have one price in each period."""

from collections import defaultdict
from typing import NamedTuple

from heuristic.timetable import Timetable
from instances.instance import Window


class Commodity(NamedTuple):
    """Blocks with one retrieve window. None is outside before `first_outside`. They may arrive in `arrivals`."""

    blocks: list[int]
    window: Window
    first_outside: int
    arrivals: list[int]


def commodities_of(yard: Timetable) -> list[Commodity]:
    """Each block that can ever be outside is one commodity, except in a kind with more blocks than a row has slots.

    A row may take as many copies of a commodity as that has blocks. In so large a kind that limit never binds, so one
    price for all its blocks loses nothing, and keeps the tables small.
    """
    first_outside = _first_outside(yard)
    kinds = defaultdict(list)
    for block in first_outside:
        kinds[yard.retrieve[block]].append(block)
    commodities = []
    for window, kind in kinds.items():
        for blocks in [kind] if len(kind) > usable_depth(yard) else [[block] for block in kind]:
            arrivals = sorted({period for block in blocks for period in yard.store[block]})
            commodities.append(Commodity(blocks, window, min(first_outside[block] for block in blocks), arrivals))
    return commodities


def usable_depth(yard: Timetable) -> int:
    """The most slots of one row that can ever be filled."""
    return min(yard.capacity, max(1, len(yard.names)))


def _first_outside(yard: Timetable) -> dict[int, int]:
    """The first period in which each block can wait outside. An initial block that is never a blocker has none."""
    first = {block: window[0] for block, window in enumerate(yard.store) if window}
    for row in yard.rows:
        first_dig = 0 if yard.early_moves else yard.horizon
        for block in row:
            if first_dig < yard.retrieve[block][-1]:
                first[block] = first_dig
            first_dig = min(first_dig, yard.retrieve[block][0])
    return first
