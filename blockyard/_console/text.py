"""Tables, yards and plans as plain text."""

import io
import unicodedata
from collections.abc import Iterable, Sequence

from instances.errors import counted, shortened
from instances.handling import handlings, slot_text
from instances.instance import Instance, Window, notation_of, stretches
from instances.notation import DAY, Notation, length_text
from instances.plan import Plan

_MOST_ROWS = 60
_MOST_POSITIONS = 64
_MOST_MOVES = 600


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
    return (
        f"{counted(len(instance.rows), 'row')} of {instance.row_capacity}, {counted(len(instance.blocks), 'block')}, "
        f"{counted(instance.periods, 'period')}{dates}{limit}"
    )


def yard_text(instance: Instance) -> str:
    """The yard at the start, a line for each row."""
    shown, names = min(instance.row_capacity, _MOST_POSITIONS), notation_of(instance)
    cut = ["..."] * (shown < instance.row_capacity)
    lines = [
        [
            f"  row {shortened(names.row(number), 24)}",
            "|",
            *(shortened(block, 24) for block in row[:shown]),
            *"." * (shown - len(row)),
            *cut,
            "->",
        ]
        for number, row in enumerate(instance.rows[:_MOST_ROWS], 1)
    ]
    more = f"\n  and {len(instance.rows) - _MOST_ROWS:,} more rows" if len(instance.rows) > _MOST_ROWS else ""
    return f"The yard at the start, open end on the right:\n{table(lines, gap=1)}{more}"


def instance_text(instance: Instance) -> str:
    """The size, the yard and the windows."""
    notation = notation_of(instance)
    requested = [block for block in instance.blocks if block in instance.store or block in instance.retrieve]
    lines = [["  block", "store in", "retrieve in"]] + [
        [f"  {block}", *(window_text(side.get(block, ()), notation) for side in (instance.store, instance.retrieve))]
        for block in requested[:_MOST_MOVES]
    ]
    more = f"\n  and {len(requested) - _MOST_MOVES:,} more blocks" if len(requested) > _MOST_MOVES else ""
    return f"{instance.name}: {size_text(instance)}\n\n{yard_text(instance)}\n\nThe windows:\n{table(lines)}{more}"


def moves_text(instance: Instance, plan: Plan, first_period: int = 1) -> str:
    """A plan's moves, in an order in which they can be carried out."""
    moves = [move for move in handlings(instance, plan) if move.period >= first_period]
    if not moves:
        return "  Nothing moves."
    lines, last = [], 0
    for period, block, action, source, target, _ in moves[:_MOST_MOVES]:
        when = instance.when(period) if period != last else ""
        origin = "waiting" if action == "relocate" else slot_text(instance, source)
        goal = "waiting" if action == "set-aside" else slot_text(instance, target)
        lines.append([f"  {when}", action, block, f"{origin} -> {goal}"])
        last = period
    rest = len(moves) - _MOST_MOVES
    return table(lines) + (f"\n  and {rest:,} more lines; -o moves.csv saves them all" if rest > 0 else "")
