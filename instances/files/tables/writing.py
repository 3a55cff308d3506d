"""An instance as the lines of a table, and of its yard file, such that the reader gives the instance back."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, time
from pathlib import Path

from instances.errors import InputError, notify, shortened
from instances.files.grid import Cell
from instances.files.tables.entries import TOTALS, Place, is_blank
from instances.files.tables.places import numbering_of
from instances.files.tables.yard_file import row_key
from instances.instance import Instance, length_of, most_blocks_in, notation_of, row_slots
from instances.notation import DAY, Notation, length_text
from instances.quoting import quoted


def row_cell(notation: Notation, number: int) -> Cell:
    """A row that has a number is a number in a workbook too."""
    name = notation.row(number)
    return int(name) if re.fullmatch(r"0|[1-9][0-9]{0,8}", name) else name


def table_notation(instance: Instance, with_rows: bool = False) -> Notation:
    """As much of the instance's own notation as a table would give back unchanged, `with_rows` in a yard file."""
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
    if notation.first_period > 1:  # read back, the periods before it would be free to use
        notation = replace(notation, first_period=1)
    if not instance.lengths or any(length_of(instance, block) <= notation.clearance for block in instance.blocks):
        notation = replace(notation, clearance=0)
    if not _are_read_back(instance, notation, with_rows or needs_yard_file(instance)):
        notify("The rows' names would be read back in another order, so the table has row numbers.")
        notation = replace(notation, row_names=())
    return notation


def block_lines(instance: Instance, notation: Notation) -> Iterator[list[Cell]]:
    """A line for each block. Raises `InputError` where a table would lose something."""
    if instance.move_limit is not None:
        raise InputError("a table cannot hold the move limit, and would lose it. Write JSON instead.")

    def time_cell(period: int) -> Cell:
        if (moment := notation.time_of(period)) is None:
            return notation.period(period)
        return notation.time_text(period) if notation.has_clock else moment.date()

    slots = {
        block: (row_cell(notation, i), notation.position(j))
        for i, row in enumerate(instance.rows, 1)
        for j, block in enumerate(row, 1)
    }
    fitting = [_length_header(notation)] * bool(instance.lengths) + ["allowed_rows"] * bool(instance.allowed_rows)
    yield ["block", "row", "position", "store_from", "store_to", "retrieve_from", "retrieve_to", *fitting]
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
        yield line + _fitting_cells(instance, notation, block)


def yard_lines(instance: Instance, notation: Notation) -> Iterator[list[Cell]]:
    """A line for each row, with its length or its slots."""
    yield ["row", _length_header(notation) if instance.lengths else "capacity"]
    for number, size in enumerate(
        instance.row_lengths if instance.lengths and instance.row_lengths else row_slots(instance), 1
    ):
        yield [row_cell(notation, number), size_cell(notation, size) if instance.lengths else size]


def needs_yard_file(instance: Instance) -> bool:
    """Whether a table has columns that are read only with `--yard`."""
    return bool(instance.lengths or instance.allowed_rows)


def size_flags(instance: Instance, notation: Notation, yard_file: Path | None) -> list[str]:
    """The flags that bring back the rows."""
    if yard_file is None:
        slots = ",".join(map(str, row_slots(instance))) if instance.row_lengths else instance.row_capacity
        return [f"--rows {len(instance.rows)}", f"--row-capacity {slots}"]
    flags = [f"--yard {quoted(str(yard_file))}"]
    if instance.lengths and instance.row_capacity != max(1, *most_blocks_in(instance)):
        flags.append(f"--row-capacity {instance.row_capacity}")
    if notation.clearance:
        flags.append(f"--clearance {notation.size_text(notation.clearance).replace(' ', '')}")
    return flags


def time_flags(instance: Instance, notation: Notation, with_periods: bool) -> list[str]:
    """The flags that bring back the periods, and what may be done in them."""
    flags = [f"--periods {instance.periods}"] * with_periods
    if notation.start and notation.period_length != DAY:
        flags.append(f"--period-length {length_text(notation.period_length)}")
    return flags + ["--early-moves"] * instance.early_moves


def size_cell(notation: Notation, length: int) -> Cell:
    """A length in the file's own numbers. It is a number in a workbook too."""
    size = notation.size(length)
    return int(size) if size == int(size) else float(size)


def _length_header(notation: Notation) -> str:
    return f"length ({notation.length_unit})" if notation.length_unit not in ("", "m") else "length"


def _fitting_cells(instance: Instance, notation: Notation, block: str) -> list[Cell]:
    cells: list[Cell] = []
    if instance.lengths:
        cells.append(size_cell(notation, length_of(instance, block) - notation.clearance))
    if instance.allowed_rows.get(block) == ():
        raise InputError(f"block {shortened(block)} has no allowed row, which a table cannot say. Write JSON instead.")
    if instance.allowed_rows:
        cells.append("; ".join(map(notation.row, instance.allowed_rows.get(block, ()))) or None)
    return cells


def _are_read_back(instance: Instance, notation: Notation, with_rows: bool) -> bool:
    """Whether the reader would give each row's name its own number again."""
    if with_rows:
        names = [notation.row(number) for number in range(1, len(instance.rows) + 1)]
        form = r"\w([\w .-]*\w)?" if instance.allowed_rows else r"\S(.*\S)?"  # a list of rows has its own signs
        are_plain = all(re.fullmatch(form, n) and not is_blank(n) and n.casefold() not in TOTALS for n in names)
        return are_plain and len(set(map(row_key, names))) == len(names)
    used = {notation.row(number): number for number, row in enumerate(instance.rows, 1) if row}
    return numbering_of([Place(name, 1) for name in used]).row == used and len(used) == sum(map(bool, instance.rows))
