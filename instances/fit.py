"""Whether a block fits a row. Every solver asks here; only the two checkers have words of their own for it."""

from collections.abc import Iterable
from typing import NamedTuple

from instances.instance import Instance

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


def fits(shape: Shape, row: int, room: Room) -> bool:
    """Whether a block may now be put into a row that has this room."""
    return room.slots > 0 and room.length >= shape.length and shape.may_enter(row)


class Fit:
    """The `shape` of each block, and the room of each row when it is `empty`. Rows count from 0."""

    def __init__(self, instance: Instance) -> None:
        self.shape = dict.fromkeys(instance.blocks, Shape())
        self.empty = [Room(instance.row_capacity, instance.row_capacity)] * len(instance.rows)

    def room(self, row: int, blocks: Iterable[str]) -> Room:
        """What is free in a row that holds these blocks."""
        lengths = [self.shape[block].length for block in blocks]
        return Room(self.empty[row].slots - len(lengths), self.empty[row].length - sum(lengths))
