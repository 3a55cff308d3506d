"""Saving instances, plans and results, in the format that the path's suffix names."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, time
from pathlib import Path

from instances.certificate import Certificate
from instances.errors import InputError, located, notify, shortened
from instances.files.disk import AnyPath, write_atomically
from instances.files.grid import TABLE_SUFFIXES, Cell, table_bytes
from instances.files.tables.entries import Place
from instances.files.tables.places import numbering_of
from instances.handling import handlings
from instances.instance import Instance, notation_of
from instances.notation import DAY, Notation, length_text
from instances.plan import Plan
from instances.result import Result

_OTHER_FORMATS = (".xls", ".xlsm", ".ods", ".html", ".htm", ".svg", ".pdf", ".png", ".tex", ".mps", ".lp", ".py")


def is_table(path: AnyPath) -> bool:
    """Whether the path's suffix names a table."""
    return Path(path).suffix.lower() in TABLE_SUFFIXES


def require_data_name(path: AnyPath) -> None:
    """Refuse a suffix under which JSON would pass for something else."""
    if Path(path).suffix.lower() in _OTHER_FORMATS:
        raise InputError(f"{path}: this is not written as {Path(path).suffix}. Use .json, {', '.join(TABLE_SUFFIXES)}.")


def write_instance(instance: Instance, path: AnyPath) -> None:
    """Save an instance as a table if the suffix is `.csv`, `.tsv` or `.xlsx`, and else as JSON.

    A table cannot hold the yard's size, so a notice gives the flags that bring it back. Nor can it hold a move limit
    or a hole in a window; those are refused.
    """
    require_data_name(path)
    if not is_table(path):
        write_atomically(path, instance.to_json() + "\n")
        return
    notation = _table_notation(instance)
    with located(path):
        data = table_bytes(_block_lines(instance, notation), Path(path).suffix.lower())
    write_atomically(path, data)
    has_length = notation.start and notation.period_length != DAY
    length = f" --period-length {length_text(notation.period_length)}" if has_length else ""
    notify(
        f"A table does not hold the yard's size. Read {path} with "
        f"--rows {len(instance.rows)} --row-capacity {instance.row_capacity} --periods {instance.periods}{length}"
    )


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


def write_moves(instance: Instance, plan: Plan | Result, path: AnyPath) -> None:
    """Save a plan as a move list in CSV, TSV or xlsx, in an order in which a driver can carry it out.

    A blocker has two lines: `set-aside` for its way out, and `relocate` for its way back in. In a result of `replan`,
    the moves that are past have the note `done`.
    """
    if not is_table(path):
        raise InputError(f"{path}: a move list is a table. End the name with {', '.join(TABLE_SUFFIXES)}.")
    lines = list(_move_lines(instance, plan))
    with located(path):
        data = table_bytes(lines, Path(path).suffix.lower())
    write_atomically(path, data)


def _move_lines(instance: Instance, plan: Plan | Result) -> Iterator[list[Cell]]:
    notation = notation_of(instance)
    times = ["date", "time"][: bool(notation.start) + notation.has_clock]
    today = (plan.fixed_before if isinstance(plan, Result) else None) or 1
    yield ["period", "block", "action", "from", "to", *times, "from_position", "to_position", "note"]
    for period, block, action, source, target, note in handlings(instance, plan):
        moment = notation.time_of(period)
        when: list[Cell] = [moment.date(), f"{moment:%H:%M}"] if moment else [None, None]
        rows = [_row_cell(notation, slot.row) if slot else None for slot in (source, target)]
        positions = [notation.position(slot.position) if slot else None for slot in (source, target)]
        yield [
            notation.period(period),
            block,
            action,
            *rows,
            *when[: len(times)],
            *positions,
            note if period >= today else "done",
        ]


def _row_cell(notation: Notation, number: int) -> Cell:
    """A row that has a number is a number in a workbook too."""
    name = notation.row(number)
    return int(name) if re.fullmatch(r"0|[1-9][0-9]{0,8}", name) else name


def _table_notation(instance: Instance) -> Notation:
    """As much of the instance's own notation as a table would give back unchanged."""
    notation = notation_of(instance)
    # Read back, the earliest time is period 1. So dates, and a count from 0, need period 1 to be in some window.
    if not any(window[0] == 1 for window in (*instance.store.values(), *instance.retrieve.values())):
        if notation.start:
            notify(f"Period 1 ({notation.time_text(1)}) is idle, so the table has period numbers rather than dates.")
        notation = replace(notation, start=None, first_period=1)
    if notation.start:
        since_midnight = notation.start - datetime.combine(notation.start, time())
        if since_midnight % notation.period_length or not notation.time_of(instance.periods):
            notify("A table's dates would give other periods, so the table has period numbers.")
            notation = replace(notation, start=None)
    used = {notation.row(number): number for number, row in enumerate(instance.rows, 1) if row}
    if numbering_of([Place(name, 1) for name in used]).row != used or len(used) < sum(map(bool, instance.rows)):
        notify("The rows' names would be read back in another order, so the table has row numbers.")
        notation = replace(notation, row_names=())
    return notation


def _block_lines(instance: Instance, notation: Notation) -> Iterator[list[Cell]]:
    if instance.move_limit is not None:
        raise InputError("a table cannot hold the move limit, and would lose it. Write JSON instead.")

    def time_cell(period: int) -> Cell:
        if (moment := notation.time_of(period)) is None:
            return notation.period(period)
        return notation.time_text(period) if notation.has_clock else moment.date()

    slots = {
        block: (_row_cell(notation, i), notation.position(j))
        for i, row in enumerate(instance.rows, 1)
        for j, block in enumerate(row, 1)
    }
    yield ["block", "row", "position", "store_from", "store_to", "retrieve_from", "retrieve_to"]
    for block in instance.blocks:
        if block != block.strip() or "\r" in block or "\0" in block:
            raise InputError(f"a table would lose the blanks in the id {shortened(repr(block))}. Write JSON instead.")
        line: list[Cell] = [block, *slots.get(block, (None, None))]
        for side, window in (("store", instance.store.get(block)), ("retrieve", instance.retrieve.get(block))):
            if window and len(window) <= window[-1] - window[0]:
                raise InputError(
                    f"the {side} window of block {shortened(block)} has a hole, which a table would lose. "
                    "Write JSON instead."
                )
            line += [time_cell(window[0]), time_cell(window[-1])] if window else [None, None]
        yield line
