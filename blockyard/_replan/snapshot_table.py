"""A snapshot as a table that a planner can correct. What the table cannot hold goes into the command that solves it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from blockyard._replan.snapshot import starting_in
from instances.errors import InputError, notify, shortened
from instances.files.disk import read_bytes, write_atomically
from instances.files.grid import Cell
from instances.files.tables.writing import block_lines, needs_yard_file, size_flags, table_notation, time_flags
from instances.files.times import day_count
from instances.files.windows import WEEKDAYS, close
from instances.files.writing import is_table, write_instance, write_tables
from instances.instance import Instance, Window, notation_of, stretches
from instances.notation import DAY, Notation
from instances.quoting import command_line, quoted


def save_snapshot(yard: Instance, path: Path, closed_flag: Sequence[str]) -> str:
    """Write JSON or a table, and return the command that solves it. That keeps the days which the user has closed."""
    solving = command_line("solve", str(path))
    if path.is_file():
        write_atomically(backup := path.with_name(f"{path.name}.bak"), read_bytes(path))
        notify(f"{path} was there already, and may hold corrections. It is kept as {backup}.")
    if not is_table(path):
        write_instance(yard, path)
        return solving
    yard = _as_a_table_counts(yard)
    # A table alone knows neither the name of an empty row, nor the order of the rows.
    with_rows = needs_yard_file(yard) or bool(notation_of(yard).row_names)
    notation, closed = table_notation(yard, with_rows), _closed_periods(yard)
    sides = {
        side: {b: range(w[0], w[-1] + 1) for b, w in getattr(yard, side).items()} for side in ("store", "retrieve")
    }
    unbroken = yard.replace(**sides, move_limit=None)
    lines = list(block_lines(unbroken, notation))
    if not notation.start and (first := notation_of(yard).first_period) != notation.first_period:
        notify(f"Early moves can use idle periods, so the table's period 1 is period {first} of the schedule.")
    beside = write_tables(yard, notation, _with_single_times(lines), path, with_rows)
    looks_like_a_date = not notation.start and any(day_count(str(window[-1])) for window in _windows(yard))
    flags = [*size_flags(yard, notation, beside), *time_flags(yard, notation, with_periods=looks_like_a_date)]
    flags += [f"--move-limit {yard.move_limit}"] * (yard.move_limit is not None)
    days = [word for word in closed_flag if notation.start and not word.replace(".", "").isdigit()]
    if days:
        closed &= {period for window in _windows(close(unbroken, days)) for period in window}
    words = [*days, *_words_for(closed, yard, notation)]
    flags += [f"--closed {quoted(','.join(words))}"] * bool(words)
    return " ".join([solving, *flags])


def _windows(yard: Instance) -> list[Window]:
    return [*yard.store.values(), *yard.retrieve.values()]


def _as_a_table_counts(yard: Instance) -> Instance:
    """A table with dates begins at its first request, and one with numbers at period 1.

    Idle periods at the start can be dropped or added, unless early moves under a move limit could use them.
    """
    notation = notation_of(yard)
    if not _windows(yard):
        return yard.replace(meta=replace(notation, start=None, period_length=DAY, first_period=1).to_meta())
    if yard.early_moves and yard.move_limit is not None:
        return yard
    first = min(window[0] for window in _windows(yard))
    if notation.start:
        return starting_in(yard, first)
    if notation.period(first) == 0:
        return yard
    sides = {s: {b: list(map(notation.period, w)) for b, w in getattr(yard, s).items()} for s in ("store", "retrieve")}
    meta = replace(notation, first_period=1).to_meta()
    return yard.replace(**sides, periods=notation.period(yard.periods), meta=meta)


def _closed_periods(yard: Instance) -> set[int]:
    """The holes in the windows. `--closed` can bring them back only if no window has them."""
    used = {period for window in _windows(yard) for period in window}
    closed = set()
    for block, window in (*yard.store.items(), *yard.retrieve.items()):
        holes = set(range(window[0], window[-1])) - set(window)
        if holes & used:
            raise InputError(
                f"A window of block {shortened(block)} has a hole that a table would lose. Write JSON instead."
            )
        closed |= holes
    return closed


def _words_for(closed: set[int], yard: Instance, notation: Notation) -> Iterable[str]:
    """A weekday is named if it is closed more than once and is never used. The other periods are listed."""
    if notation.has_dates and notation.period_length == DAY:
        used = {period % 7 for window in _windows(yard) for period in window}
        for remainder in sorted({period % 7 for period in closed} - used):
            days = {period for period in closed if period % 7 == remainder}
            if len(days) > 1 and (day := notation.time_of(min(days))):
                closed = closed - days
                yield WEEKDAYS[day.weekday()][:3]
    if notation.period_length > DAY:  # such a period is closed by its number
        notation = replace(notation, start=None)
    for first, last in stretches(tuple(sorted(closed))):
        yield notation.brief(first) + f"..{notation.brief(last)}" * (last > first)


def _with_single_times(lines: list[list[Cell]]) -> list[list[Cell]]:
    """If no request of a side has a choice of periods, one column is enough. A date is then corrected in one cell."""
    for side in ("store", "retrieve"):
        first = lines[0].index(f"{side}_from")
        if all(line[first] == line[first + 1] for line in lines[1:]):
            lines = [line[:first] + line[first + 1 :] for line in lines]
            lines[0][first] = side
    return lines
