"""The yard at a period, and a filmstrip of a plan."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from blockyard._drawing.board import Board, Face, yard_size
from blockyard._drawing.ruler import Ruler
from blockyard._drawing.story import Story
from instances.errors import InputError, counted
from instances.instance import Instance, notation_of
from instances.plan import Plan
from instances.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_FRAMES = 12
_MOST_SLOTS = 3000  # in all frames together
_HEADING = 0.5
_ONE_LINE = 12  # inches that the frames may take side by side in any case


def plot_yard(
    instance: Instance, plan: Plan | Result | None = None, period: int = 0, ax: "Axes | None" = None
) -> "Axes":
    """The yard at the end of a period of a plan. Period 0 is the start."""
    return plot_filmstrip(instance, plan, [period], ax)


def plot_filmstrip(
    instance: Instance, plan: Plan | Result | None, periods: Sequence[int] | None = None, ax: "Axes | None" = None
) -> "Axes":
    """The yard at the end of each of `periods`: by default the start and up to eleven, those with most relocations."""
    story = Story.of(instance, plan)
    notes = [
        "Rows open on the right. Under each id: the period it leaves"
        + ", and its length" * bool(instance.lengths)
        + "."
    ]
    if periods is None:
        room = max(2, min(_MOST_FRAMES, _MOST_SLOTS // max(1, instance.slots))) - 1
        periods = [0, *sorted(sorted(story.moves, key=lambda t: -len(story.relocated(t)))[:room])]
        notes += [f"Shown: the {room} of {len(story.moves)} busy periods that cost most."] * (len(story.moves) > room)
    if not periods or not all(0 <= period <= (instance.periods if plan else 0) for period in periods):
        raise InputError(f"Give periods from 0 to {instance.periods}, and a plan for any but 0.")
    notes += ["A heavy frame marks a block just relocated."] * any(map(story.relocated, periods))
    notes += ["A dotted one marks an early move."] * any(period in periods for period, _ in story.early)
    width, height = yard_size(instance)
    width, height = max(width, 3.1 if notation_of(instance).has_clock else 2.6), height + _HEADING + 0.12
    fitting = max(1, round(math.sqrt(1.9 * len(periods) * height / width)), int(_ONE_LINE // width))
    lines = math.ceil(len(periods) / fitting)
    columns = math.ceil(len(periods) / lines)
    notes = ["  ".join(notes)] if 0.062 * len("  ".join(notes)) < columns * width - 0.4 else notes
    texts = [*instance.blocks, *notation_of(instance).row_names]
    board = Board(ax, max(columns * width, 3.9), lines * height + 0.17 * len(notes) + 0.1, texts)
    colours, notation = story.colours(), notation_of(instance)
    leaves = {block: str(notation.period(period)) for block, period in story.leaves.items()}
    lengths = {block: f" ({note})" if note else "" for block, note in Ruler.of(instance).block_notes.items()}
    for number, period in enumerate(periods):
        left, top = number % columns * width, number // columns * height
        moved = story.relocated(period)
        faces = {
            b: Face(*colours[b], leaves.get(b, "never") + lengths[b], b in moved, (period, b) in story.early)
            for b in instance.blocks
        }
        cost = f"{counted(len(moved), 'relocation')}, {story.relocations(period):,} so far" if period else ""
        title = f"After {instance.when(period)}" if period else "At the start"
        board.text(left + 0.33, top + 0.19, title, 9, ha="left", fontweight="bold")
        board.text(left + 0.33, top + 0.37, cost, 8, ha="left")
        board.yard(left, top + _HEADING, instance, story.layout(period), faces)
    for number, note in enumerate(notes):
        board.text(0.33, lines * height + 0.08 + 0.17 * number, note, 8, ha="left")
    return board.ax
