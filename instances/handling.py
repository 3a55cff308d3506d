"""A plan as a driver carries it out: one block at a time, and always the front block of a row."""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Literal, NamedTuple

from instances.checker import Move, Slot, replay
from instances.instance import Instance, length_of, notation_of
from instances.plan import Plan
from instances.result import Result

EARLY_MOVE = "early move"  # the note of a block that is set aside though it is in nobody's way


class Handling(NamedTuple):
    """A blocker is handled twice. It is `set-aside` on its way out, and its way back in is the `relocate`."""

    period: int
    block: str
    action: Literal["set-aside", "retrieve", "relocate", "store"]
    source: Slot | None
    target: Slot | None
    note: str | None


def handlings(instance: Instance, plan: Plan | Result) -> list[Handling]:
    """In each period, the rows are dug out one after another. Then the blocks go in, in the plan's order."""
    lines: list[Handling] = []
    for _, group in groupby(replay(instance, plan), key=lambda move: move.period):
        moves = list(group)
        lines += _way_out(moves)
        lines += (Handling(*move, "waiting outside" if move.source else None) for move in moves if move.target)
    return lines


def moved_early(moves: Iterable[Move]) -> set[tuple[int, str]]:
    """The period and block of each early move: a relocation with no retrieval behind it."""
    leaving = [(move, move.source) for move in moves if move.source]
    deepest: dict[tuple[int, int], int] = {}
    for move, (row, position) in leaving:
        if move.action == "retrieve":
            deepest[move.period, row] = min(position, deepest.get((move.period, row), position))
    return {
        (move.period, move.block)
        for move, (row, position) in leaving
        if position < deepest.get((move.period, row), math.inf)
    }


def offsets(instance: Instance, lines: Iterable[Handling]) -> Iterator[tuple[int | None, int | None]]:
    """For each line, the length that stands behind the block where it comes from, and where it goes to."""
    taken = [sum(length_of(instance, block) for block in row) for row in instance.rows]
    left_at: dict[str, int] = {}
    for _, block, _, source, target, _ in lines:
        length = length_of(instance, block)
        if target:
            yield left_at.get(block), taken[target.row - 1]
            taken[target.row - 1] += length
        elif source:
            taken[source.row - 1] -= length
            left_at[block] = taken[source.row - 1]
            yield left_at[block], None


def slot_text(instance: Instance, slot: Slot | None) -> str:
    """`row 2, position 1` in the file's own words, or `outside`."""
    notation = notation_of(instance)
    return f"row {notation.row(slot.row)}, position {notation.position(slot.position)}" if slot else "outside"


def _way_out(moves: list[Move]) -> list[Handling]:
    """Each row from its open end inwards. This works backwards, so that a blocker knows the retrieval behind it."""
    leaving = sorted(
        ((move.source, move) for move in moves if move.source), key=lambda at: (-at[0].row, at[0].position)
    )
    lines, behind, early = [], "", moved_early(moves)
    for source, move in leaving:
        if move.action == "retrieve":
            lines.append(Handling(*move, None))
            behind = move.block
        else:
            note = EARLY_MOVE if (move.period, move.block) in early else f"in front of {behind}"
            lines.append(Handling(move.period, move.block, "set-aside", source, None, note))
    return lines[::-1]
