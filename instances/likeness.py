"""Which blocks are alike, and which rows. A method that merges two of them must ask here, or risk a false optimum."""

from typing import NamedTuple

from instances.fit import Fit, Shape
from instances.instance import Instance, Window


class Kind(NamedTuple):
    """Once two blocks of one kind are in the yard, they can take each other's place in any plan.

    A block that never leaves has the window (`periods` + 1,).
    """

    window: Window
    shape: Shape


def kinds_of(instance: Instance) -> dict[str, Kind]:
    """The kind of each block: its retrieve window and its shape. No rule looks at anything else."""
    never = (instance.periods + 1,)
    return {block: Kind(instance.retrieve.get(block, never), shape) for block, shape in Fit(instance).shape.items()}


def first_like_rows(fit: Fit) -> list[int]:
    """For each row, the first row that is like it: as large, and open to the same blocks.

    If two such rows exchange all that they hold, each future of the yard is still there, with the two exchanged.
    """
    choices = sorted({shape.rows for shape in fit.shapes})
    first: dict[object, int] = {}
    return [
        first.setdefault((room, tuple(rows >> row & 1 for rows in choices)), row) for row, room in enumerate(fit.empty)
    ]
