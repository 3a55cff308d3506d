"""The yard at a period, and a filmstrip of a plan."""

import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from blockyard._drawing.board import Board, Face, key_width, yard_size
from blockyard._drawing.palette import Palette
from blockyard._drawing.ruler import Ruler
from blockyard._drawing.story import STAYING, Story
from instances.errors import InputError, counted
from instances.files.days import When
from instances.files.windows import periods_named
from instances.instance import Instance, notation_of
from instances.plain import plain_arguments
from instances.plan import Plan
from instances.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_FRAMES = 12
_MOST_SLOTS = 3000  # in all frames together
_HEADING, _NOTE, _INDENT = 0.5, 0.17, 0.33  # inches
_KEY_TITLE = "It leaves within:"
_ONE_LINE = 12  # inches that the frames may take side by side in any case


def plot_yard(
    instance: Instance, plan: Plan | Result | None = None, period: When = 0, ax: "Axes | None" = None
) -> "Axes":
    """The yard at the end of a period or a date. Period 0 is the start."""
    return plot_filmstrip(instance, plan, [period], ax)


@plain_arguments
def plot_filmstrip(
    instance: Instance, plan: Plan | Result | None, periods: Sequence[When] | None = None, ax: "Axes | None" = None
) -> "Axes":
    """The yard at the end of each of `periods`: by default the start and up to eleven, those with most relocations."""
    story, notation = Story.of(instance, plan), notation_of(instance)
    shown = _costliest(story) if periods is None else [period_to_draw(instance, period) for period in periods]
    if not shown or (any(shown) and not plan):
        raise InputError(f"Give periods from 0 to {instance.periods}, and a plan for any but 0.")
    palette = Palette.of(story)
    key = [*palette.key(instance), (STAYING, "never")] if palette.by_wait else []
    width, height = yard_size(instance)
    width, height = max(width, 3.1 if notation.has_clock else 2.6), height + _HEADING + 0.12
    fitting = max(1, round(math.sqrt(1.9 * len(shown) * height / width)), int(_ONE_LINE // width))
    lines = math.ceil(len(shown) / fitting)
    columns = math.ceil(len(shown) / lines)
    notes = _notes(story, shown, were_chosen=periods is None)
    notes = ["  ".join(notes)] if 0.062 * len("  ".join(notes)) < columns * width - 0.4 else notes
    whole_width = max(columns * width, 3.9, _INDENT + key_width(_KEY_TITLE, key))
    whole_height = lines * height + _NOTE * (len(notes) + bool(key)) + 0.1
    board = Board(ax, whole_width, whole_height, [*instance.blocks, *notation.row_names])
    for number, period in enumerate(shown):
        _draw_frame(board, number % columns * width, number // columns * height, story, palette, period)
    for number, note in enumerate(notes):
        board.text(_INDENT, lines * height + 0.08 + _NOTE * number, note, 8, ha="left")
    if key:
        board.key(_INDENT, lines * height + 0.08 + _NOTE * len(notes), _KEY_TITLE, key)
    return board.ax


def period_to_draw(instance: Instance, when: When) -> int:
    """A number counts the periods that have passed. A date means its last period, and the day before the first is 0."""
    is_number = re.fullmatch(r"\s*-?\d{1,7}\s*", str(when))
    period = int(str(when)) if is_number else periods_named(instance, str(when), "--period")[-1]
    if not 0 <= period <= instance.periods:
        notation = notation_of(instance)
        dates = f", or from {notation.brief(1)} to {notation.brief(instance.periods)}" * bool(notation.start)
        raise InputError(f"--period is {when}, but it runs from 0 to {instance.periods}{dates}. Correct it.")
    return period


def _costliest(story: Story) -> list[int]:
    room = max(2, min(_MOST_FRAMES, _MOST_SLOTS // max(1, story.instance.slots))) - 1
    return [0, *sorted(sorted(story.moves, key=lambda period: -len(story.relocated(period)))[:room])]


def _notes(story: Story, shown: Sequence[int], were_chosen: bool) -> list[str]:
    instance, busy = story.instance, len(story.moves)
    leaves = "when it leaves" if notation_of(instance).start else "the period it leaves"
    notes = [f"Rows open on the right. Under each id: {leaves}{', and its length' * bool(instance.lengths)}."]
    notes += [f"Shown: the {len(shown) - 1} of {busy} busy periods that cost most."] * (
        were_chosen and busy >= len(shown)
    )
    notes += ["A heavy frame marks a block just relocated."] * any(map(story.relocated, shown))
    return notes + ["A dotted one marks an early move."] * any(period in shown for period, _ in story.early)


def _draw_frame(board: Board, left: float, top: float, story: Story, palette: Palette, period: int) -> None:
    instance, layout, moved = story.instance, story.layout(period), story.relocated(period)
    colours, notation, lengths = palette.colours(story, period), notation_of(instance), Ruler.of(instance).block_notes
    faces = {}
    for block in layout:
        note = notation.brief(story.leaves[block]) if block in story.leaves else "never"
        note += f" ({lengths[block]})" * bool(lengths[block])
        faces[block] = Face(*colours[block], note, block in moved, (period, block) in story.early)
    cost = f"{counted(len(moved), 'relocation')}, {story.relocations(period):,} so far" if period else ""
    title = f"After {instance.when(period)}" if period else "At the start"
    board.text(left + _INDENT, top + 0.19, title, 9, ha="left", fontweight="bold")
    board.text(left + _INDENT, top + 0.37, cost, 8, ha="left")
    board.yard(left, top + _HEADING, instance, layout, faces)
