"""Which blocks are alike, and which rows. A method that merges two of them must ask here, or risk a false optimum."""

from collections.abc import Iterable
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


def takers_of(shapes: Iterable[Shape], rows: int) -> list[tuple[bool, ...]]:
    """For each row, a value that is equal for two rows exactly if they are open to the same of these shapes."""
    choices = [Shape(rows=allowed) for allowed in sorted({shape.rows for shape in shapes})]
    return [tuple(choice.may_enter(row) for choice in choices) for row in range(rows)]


def first_like_rows(fit: Fit) -> list[int]:
    """For each row, the first row that is like it: as large, and open to the same blocks.

    If two such rows exchange all that they hold, each future of the yard is still there, with the two exchanged.
    """
    first: dict[object, int] = {}
    sorts = zip(fit.empty, takers_of(fit.shapes, len(fit.empty)), strict=True)
    return [first.setdefault(sort, row) for row, sort in enumerate(sorts)]
