"""Whether a block fits a row. Every solver takes its shapes and rooms from here. The two checkers do not."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from instances.instance import Instance, length_of, row_slots

_EVERY_ROW = -1  # as a set of bits, this has them all


class Shape(NamedTuple):
    """All that decides where a block fits: its length, and a bit for each row that it may be put into."""

    length: int = 1
    rows: int = _EVERY_ROW

    def may_enter(self, row: int) -> bool:
        """Whether the block may be put into this row, if there is room."""
        return bool(self.rows >> row & 1)


class Room(NamedTuple):
    """What is free in a row."""

    slots: int
    length: int

    def less(self, shape: Shape) -> "Room":
        """What is left with one more block."""
        return Room(self.slots - 1, self.length - shape.length)

    def plus(self, shape: Shape) -> "Room":
        """What is free once a block has come out."""
        return Room(self.slots + 1, self.length + shape.length)


def fits(shape: Shape, row: int, room: Room) -> bool:
    """Whether a block may now be put into a row that has this room."""
    return room.slots > 0 and room.length >= shape.length and shape.may_enter(row)


class Fit:
    """The `shape` of each block, and the room of each row when it is `empty`. Rows count from 0.

    Without `row_lengths`, a row is as long as it has slots.
    """

    def __init__(self, instance: Instance) -> None:
        listed = _listed_shapes(instance)
        self.shape = dict.fromkeys(instance.blocks, Shape()) | listed
        self.shapes = sorted(set(self.shape.values() if listed else [Shape()]))
        lengths = instance.row_lengths or [instance.row_capacity] * len(instance.rows)
        self.empty = list(map(Room, row_slots(instance), lengths))
        self._long_enough: dict[int, int] = {}

    @cached_property
    def lengths_differ(self) -> bool:
        """If all blocks are equally long, then a row that has a free slot has the length for it too."""
        return len({shape.length for shape in self.shapes}) > 1

    @cached_property
    def only_slots_count(self) -> bool:
        """Whether any block fits into any free slot."""
        return not self.lengths_differ and all(shape.rows == _EVERY_ROW for shape in self.shapes)

    def rows_for(self, shape: Shape) -> int:
        """A bit for each row that takes a block of this shape when it is empty."""
        if shape.length not in self._long_enough:
            digits = "".join("01"[room.length >= shape.length] for room in reversed(self.empty))
            self._long_enough[shape.length] = int(digits, 2)
        return shape.rows & self._long_enough[shape.length]

    def room(self, row: int, blocks: Iterable[str]) -> Room:
        """What is free in a row that holds these blocks."""
        lengths = [self.shape[block].length for block in blocks]
        return Room(self.empty[row].slots - len(lengths), self.empty[row].length - sum(lengths))


def _listed_shapes(instance: Instance) -> dict[str, Shape]:
    """The shapes of the blocks that `lengths` or `allowed_rows` lists."""
    bits = {rows: sum(1 << (row - 1) for row in rows) for rows in set(instance.allowed_rows.values())}
    bits |= {rows: _EVERY_ROW for rows in bits if len(rows) == len(instance.rows)}
    rows_of = {block: bits[rows] for block, rows in instance.allowed_rows.items()}
    return {b: Shape(length_of(instance, b), rows_of.get(b, _EVERY_ROW)) for b in (*instance.lengths, *rows_of)}
