"""Tables, yards and plans as plain text."""

import io
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from instances.errors import counted, listed, shortened
from instances.files.days import ALL_DAYS, Days
from instances.handling import EARLY_MOVE, handlings, slot_text
from instances.instance import Instance, Window, length_of, most_blocks_in, notation_of, row_slots, stretches
from instances.notation import DAY, Notation, length_text, number_text
from instances.plan import Plan

_MOST_ROWS = 60
_MOST_POSITIONS = 64
_MOST_MOVES = 600


class Room(NamedTuple):
    """How many moves to print, and what to say of the rest."""

    lines: int = _MOST_MOVES
    advice: str = "-o moves.csv saves them all"
    is_brief: bool = False  # whether all is to fit one screen


IN_A_PIPE = Room()


def printable(text: str) -> str:
    """The text with its control characters spelt out, so that an id cannot steer the terminal."""
    return "".join(ascii(c)[1:-1] if c != "\n" and unicodedata.category(c) in ("Cc", "Cs") else c for c in text)


def table(lines: Iterable[Sequence[object]], left: int = 99, gap: int = 2) -> str:
    """Aligned columns, the first `left` of them flush left and the rest flush right."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [[printable("" if cell is None else str(cell)).replace("\n", "\\n") for cell in line] for line in lines]
    grid = Table.grid(padding=(0, gap, 0, 0))
    for column in range(max(map(len, cells), default=0)):
        grid.add_column(justify="left" if column < left else "right", no_wrap=True)
    for line in cells:
        grid.add_row(*map(Text, line))
    text = io.StringIO()
    Console(file=text, width=10**6, color_system=None, force_jupyter=False).print(grid)
    return "\n".join(line.rstrip() for line in text.getvalue().split("\n")[:-1])


def window_text(window: Window, notation: Notation) -> str:
    """`2-4,7` for the periods 2, 3, 4 and 7."""
    own = tuple(map(notation.period, window))
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in stretches(own))


def size_text(instance: Instance) -> str:
    """The yard's size in one line."""
    limit = "" if instance.move_limit is None else f", at most {counted(instance.move_limit, 'move')} a period"
    notation = notation_of(instance)
    dates = f" of {length_text(notation.period_length)}" if notation.period_length != DAY else ""
    dates += f" from {notation.time_text(1)}" if notation.start else ""
    rules = f", allowed rows for {counted(len(instance.allowed_rows), 'block')}" * bool(instance.allowed_rows)
    rules += f", a clearance of {notation.size_text(notation.clearance)}" * bool(
        notation.clearance and instance.lengths
    )
    rules += ", early moves" * instance.early_moves
    return (
        f"{counted(len(instance.rows), 'row')} of {rows_text(instance)}, {counted(len(instance.blocks), 'block')}, "
        f"{counted(instance.periods, 'period')}{dates}{limit}{rules}"
    )


def rows_text(instance: Instance) -> str:
    """How large the rows are: `7`, `5 to 7`, or `120 to 220 m`."""
    if not (instance.lengths and instance.row_lengths):
        slots = row_slots(instance)
        return str(max(slots)) if min(slots) == max(slots) else f"{min(slots)} to {max(slots)}"
    notation, least, most = notation_of(instance), min(instance.row_lengths), max(instance.row_lengths)
    text = "" if notation.length_unit else "length "
    text += f"{number_text(notation.size(least))} to " * (least < most) + notation.size_text(most)
    if instance.row_capacity < max(most_blocks_in(instance)):
        text += f" and at most {counted(instance.row_capacity, 'block')}"
    return text


def block_length_text(instance: Instance, notation: Notation, block: str) -> str:
    """A block's length as its file has it; nothing where blocks have no lengths."""
    return notation.size_text(notation.own_length(length_of(instance, block))) if instance.lengths else ""


def yard_text(instance: Instance) -> str:
    """The yard at the start, a line for each row."""
    names = notation_of(instance)
    rows = _rows_by_length(instance, names) if instance.lengths else _rows_by_slots(instance)
    lines = [[f"  row {shortened(names.row(number), 24)}", *cells] for number, cells in enumerate(rows, 1)]
    more = f"\n  and {len(instance.rows) - _MOST_ROWS:,} more rows" if len(instance.rows) > _MOST_ROWS else ""
    return f"The yard at the start, open end on the right:\n{table(lines, gap=1)}{more}"


def _rows_by_slots(instance: Instance) -> Iterator[list[str]]:
    for row, slots in zip(instance.rows[:_MOST_ROWS], row_slots(instance), strict=False):
        shown = min(slots, _MOST_POSITIONS)
        yield [
            "|",
            *(shortened(b, 24) for b in row[:shown]),
            *"." * (shown - len(row)),
            *["..."] * (shown < slots),
            "->",
        ]


def _rows_by_length(instance: Instance, notation: Notation) -> Iterator[list[str]]:
    for row, length in zip(instance.rows[:_MOST_ROWS], instance.row_lengths or (), strict=False):
        free = length - sum(length_of(instance, block) for block in row)
        blocks = [f"{shortened(b, 24)} ({block_length_text(instance, notation, b)})" for b in row[:_MOST_POSITIONS]]
        blocks += ["..."] * (len(row) > _MOST_POSITIONS)
        yield [f"({notation.size_text(length)})", "|", ", ".join([*blocks, f"{notation.size_text(free)} free ->"])]


def instance_text(instance: Instance) -> str:
    """The size, the yard and the windows."""
    notation, sides = notation_of(instance), (instance.store, instance.retrieve)
    requested = [block for block in instance.blocks if any(block in keys for keys in (*sides, instance.allowed_rows))]
    lines = [
        ["  block", "store in", "retrieve in"]
        + ["length"] * bool(instance.lengths)
        + ["allowed rows"] * bool(instance.allowed_rows)
    ]
    for block in requested[:_MOST_MOVES]:
        lines.append([f"  {block}", *(window_text(side.get(block, ()), notation) for side in sides)])
        lines[-1] += [block_length_text(instance, notation, block)] * bool(instance.lengths)
        if block in instance.allowed_rows:
            lines[-1].append(listed(map(notation.row, instance.allowed_rows[block])) or "none")
    more = f"\n  and {len(requested) - _MOST_MOVES:,} more blocks" if len(requested) > _MOST_MOVES else ""
    return f"{instance.name}: {size_text(instance)}\n\n{yard_text(instance)}\n\nThe windows:\n{table(lines)}{more}"


def moves_text(instance: Instance, plan: Plan, days: Days = ALL_DAYS, room: Room = IN_A_PIPE) -> str:
    """A plan's moves, in an order in which they can be carried out."""
    moves = [move for move in handlings(instance, plan) if days.holds(move.period)]
    if not moves:
        return "  Nothing moves."
    lines, last, notation = [], 0, notation_of(instance)
    shown = moves[: room.lines]
    if room.is_brief and len(moves) > room.lines:  # a period that is cut short would look complete
        shown = [move for move in shown if move.period < moves[room.lines].period] or shown
    for period, block, action, source, target, note in shown:
        when = instance.when(period) if period != last else ""
        origin = "waiting" if action == "relocate" else slot_text(instance, source)
        goal = "waiting" if action == "set-aside" else slot_text(instance, target)
        length = [block_length_text(instance, notation, block)] * bool(instance.lengths)
        lines.append([f"  {when}", action, block, *length, f"{origin} -> {goal}" + f" ({note})" * (note == EARLY_MOVE)])
        last = period
    rest = len(moves) - len(shown)
    return table(lines) + (f"\n  and {rest:,} more lines; {room.advice}" if rest else "")


def move_list_text(instance: Instance, plan: Plan, days: Days, room: Room) -> str:
    """The same, under a heading."""
    return (
        f"The moves{days.text(instance)}, in the order in which to make them:\n{moves_text(instance, plan, days, room)}"
    )
