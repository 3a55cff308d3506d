"""Saving instances, plans and results, in the format that the path's suffix names."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path

from instances.certificate import Certificate
from instances.errors import InputError, located, notify
from instances.files.days import Days, When
from instances.files.disk import AnyPath, read_bytes, write_atomically
from instances.files.dzn import dzn_file
from instances.files.grid import TABLE_SUFFIXES, Cell, table_bytes
from instances.files.tables.writing import (
    block_lines,
    needs_yard_file,
    row_cell,
    size_cell,
    size_flags,
    table_notation,
    time_flags,
    yard_lines,
)
from instances.handling import handlings, offsets
from instances.instance import Instance, length_of, notation_of
from instances.notation import Notation
from instances.plan import Plan
from instances.result import Result

_OTHER_FORMATS = (
    ".xls",
    ".xlsm",
    ".ods",
    ".html",
    ".htm",
    ".svg",
    ".pdf",
    ".png",
    ".tex",
    ".mps",
    ".lp",
    ".py",
    ".dzn",
    ".mzn",
)


def is_table(path: AnyPath) -> bool:
    """Whether the path's suffix names a table."""
    return Path(path).suffix.lower() in TABLE_SUFFIXES


def require_data_name(path: AnyPath) -> None:
    """Refuse a suffix under which JSON would pass for something else."""
    if Path(path).suffix.lower() in _OTHER_FORMATS:
        raise InputError(f"{path}: this is not written as {Path(path).suffix}. Use .json, {', '.join(TABLE_SUFFIXES)}.")


def write_instance(instance: Instance, path: AnyPath) -> None:
    """Save an instance as a table if the suffix is `.csv`, `.tsv` or `.xlsx`, for MiniZinc if `.dzn`, and else as JSON.

    A table cannot hold the yard's size, so a notice gives the flags that bring it back. With lengths or allowed rows,
    a yard file is written beside it. A table cannot hold a move limit or a hole in a window; those are refused.
    """
    if Path(path).suffix.lower() == ".dzn":
        write_atomically(path, dzn_file(instance))
        return
    require_data_name(path)
    if not is_table(path):
        write_atomically(path, instance.to_json() + "\n")
        return
    notation = table_notation(instance)
    beside = write_tables(instance, notation, block_lines(instance, notation), Path(path), needs_yard_file(instance))
    flags = " ".join([*size_flags(instance, notation, beside), *time_flags(instance, notation, with_periods=True)])
    written = f", so its rows are in {beside}" if beside else ""
    notify(f"A table does not hold the yard's size{written}. Read {path} with {flags}")


def write_tables(
    instance: Instance, notation: Notation, lines: Iterable[Sequence[Cell]], path: Path, with_rows: bool
) -> Path | None:
    """Save the lines of the blocks, and if asked a yard file beside them. Returns that file's path."""
    with located(path):
        data = table_bytes(lines, path.suffix.lower())
        rows = table_bytes(yard_lines(instance, notation), path.suffix.lower()) if with_rows else None
    beside = None
    if rows:
        write_atomically(beside := _name_for_rows(path, rows), rows)
    write_atomically(path, data)
    return beside


def _name_for_rows(table: Path, content: bytes) -> Path:
    """`plan-rows.csv` beside `plan.csv`. The user did not name this file, so it never replaces another."""
    names = (table.with_stem(f"{table.stem}-rows{f'-{number}' * (number > 1)}") for number in count(1))
    return next(name for name in names if not name.exists() or (name.is_file() and read_bytes(name, True) == content))


def write_plan(plan: Plan | Result, path: AnyPath) -> None:
    """Save a plan or a result as JSON."""
    require_data_name(path)
    if is_table(path):
        raise InputError(f"{path}: a plan is saved as JSON. End the name with .json, or save a move list: write_moves.")
    write_atomically(path, plan.to_json() + "\n")


def require_json_name(path: AnyPath) -> None:
    """Refuse a suffix that names any other format."""
    if is_table(path) or Path(path).suffix.lower() in _OTHER_FORMATS:
        raise InputError(f"{path}: a certificate is saved as JSON. End the name with .json.")


def write_certificate(certificate: Certificate, path: AnyPath) -> None:
    """Save a certificate as JSON."""
    require_json_name(path)
    write_atomically(path, certificate.to_json() + "\n")


def write_moves(
    instance: Instance, plan: Plan | Result, path: AnyPath, *, from_: When | None = None, until: When | None = None
) -> None:
    """Save a plan as a move list in CSV, TSV or xlsx, in an order in which a driver can carry it out.

    A blocker has two lines: `set-aside` for its way out, and `relocate` for its way back in. In a result of `replan`,
    the moves that are past have the note `done`. `from_` and `until` keep only the moves of those periods or dates.
    """
    save_moves(instance, plan, path, Days.named(instance, from_, until))


def save_moves(instance: Instance, plan: Plan | Result, path: AnyPath, days: Days) -> None:
    """`write_moves`, for days that have been looked up."""
    if not is_table(path):
        raise InputError(f"{path}: a move list is a table. End the name with {', '.join(TABLE_SUFFIXES)}.")
    lines = list(_move_lines(instance, plan, days))
    with located(path):
        data = table_bytes(lines, Path(path).suffix.lower())
    write_atomically(path, data)


def _move_lines(instance: Instance, plan: Plan | Result, days: Days) -> Iterator[list[Cell]]:
    notation = notation_of(instance)
    times = ["date"] * notation.has_dates + ["time"] * notation.has_clock
    today = (plan.fixed_before if isinstance(plan, Result) else None) or 1
    sizes = ["length", "from_offset", "to_offset", "unit"] if instance.lengths else []
    yield ["period", "block", "action", "from", "to", *times, "from_position", "to_position", "note", *sizes]
    lines = handlings(instance, plan)
    for (period, block, action, source, target, note), ends in zip(lines, offsets(instance, lines), strict=True):
        if not days.holds(period):
            continue
        moment = notation.time_of(period)
        when: dict[str, Cell] = {"date": moment and moment.date(), "time": notation.clock_text(period)}
        rows = [row_cell(notation, slot.row) if slot else None for slot in (source, target)]
        positions = [notation.position(slot.position) if slot else None for slot in (source, target)]
        yield [
            notation.period(period),
            block,
            action,
            *rows,
            *(when[name] for name in times),
            *positions,
            note if period >= today else "done",
            *(_size_cells(notation, length_of(instance, block), ends) if sizes else ()),
        ]


def _size_cells(notation: Notation, length: int, ends: tuple[int | None, int | None]) -> list[Cell]:
    lengths = notation.own_length(length), *ends
    return [*(None if each is None else size_cell(notation, each) for each in lengths), notation.length_unit or None]
