"""A table with one line for each block, read as an instance."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from instances.errors import InputError, counted, listed, located, notify, shortened
from instances.files.grid import Grid
from instances.files.header import Header, find_header, locate_columns
from instances.files.options import ReadOptions, flag
from instances.files.times import read_times, whole_number
from instances.instance import Instance
from instances.limits import require_within_limits


class _Entry(NamedTuple):
    line: int
    block: str
    slot: tuple[int, int] | None
    store: tuple[str, str] | None  # the first and the last time, as written
    retrieve: tuple[str, str] | None


def read_table(grids: Iterable[Grid], name: str, options: ReadOptions) -> Instance:
    """The instance in the one grid that has a header."""
    header = find_header(grids, options.columns)
    with located(f"line {header.line}"):
        columns = locate_columns(header, options.columns)
    entries = _read_entries(header, columns)
    if options.rows is None or options.row_capacity is None:
        missing = " and ".join(flag(size) for size in ("rows", "row_capacity") if getattr(options, size) is None)
        raise InputError(f"a table does not state the yard's size. Give {missing}.")
    written: dict[str, int] = {}
    for entry in entries:
        for text in (*(entry.store or ()), *(entry.retrieve or ())):
            written.setdefault(text, entry.line)
    period, first_date = read_times(written, options.date_order, are_periods=options.periods is not None)
    periods = _horizon(period, written, options.periods)
    store, retrieve = _windows(entries, period, first_date, options.skip_same_period)
    if not retrieve:
        notify("No block in the table ever leaves. If a column says when, map it with --column retrieve=HEADER.")
    return Instance(
        name=name,
        periods=periods,
        row_capacity=options.row_capacity,
        rows=_rows(entries, options.rows, options.row_capacity),
        store=store,
        retrieve=retrieve,
        meta={"first_date": first_date.isoformat()} if first_date else {},
    )


def _read_entries(header: Header, columns: dict[str, int]) -> list[_Entry]:
    entries: dict[str, _Entry] = {}
    width = len(header.cells)
    for line, cells in header.grid.lines:
        if cells == header.cells:  # repeated at the top of a printed page
            continue
        with located(f"line {line}"):
            if header.grid.sheet is None and any(cells[width:]):
                raise InputError("the line has more cells than the header. Put quotes round text that holds a comma.")
            values = {name: cells[index] for name, index in columns.items() if index < len(cells) and cells[index]}
            if not values:
                continue
            entry = _read_entry(line, values)
            if entry.block in entries:
                raise InputError(
                    f"block {shortened(entry.block)} appears twice; it is also on line {entries[entry.block].line}. "
                    "Give each block its own id."
                )
            entries[entry.block] = entry
            require_within_limits(blocks=len(entries))
    return list(entries.values())


def _read_entry(line: int, values: dict[str, str]) -> _Entry:
    if "block" not in values:
        raise InputError("the block's id is empty. Fill it in, or delete the line.")
    block, slot = values["block"], None
    if "row" in values or "position" in values:
        row, position = (whole_number(values.get(name, "")) for name in ("row", "position"))
        if not row or not position:
            raise InputError(
                f'block {shortened(block)} has row "{shortened(values.get("row", ""))}" and position '
                f'"{shortened(values.get("position", ""))}". Give both as whole numbers from 1, or neither.'
            )
        slot = row, position
    store, retrieve = _span(values, "store"), _span(values, "retrieve")
    if (slot is None) == (store is None):
        fault = "neither a row and position nor" if slot is None else "both a row and position and"
        raise InputError(f"block {shortened(block)} has {fault} a time to be stored. Give exactly one of the two.")
    return _Entry(line, block, slot, store, retrieve)


def _span(values: dict[str, str], side: str) -> tuple[str, str] | None:
    single, first, last = values.get(side), values.get(f"{side}_from"), values.get(f"{side}_to")
    if single and (first or last):
        raise InputError(f"block {shortened(values['block'])} has both a single {side} time and a window. Keep one.")
    if bool(first) != bool(last):
        raise InputError(f"block {shortened(values['block'])} has only one of {side}_from and {side}_to. Give both.")
    return (first, last) if first and last else (single, single) if single else None


def _horizon(period: dict[str, int], lines: dict[str, int], given: int | None) -> int:
    for text, number in period.items():
        with located(f"line {lines[text]}"):
            if number < 1:
                raise InputError("periods count from 1. Give a block that is there at the start a row and position.")
            require_within_limits(periods=number)
            if given is not None and number > given:
                raise InputError(f'"{text}" is period {number}, but --periods is {given}. Raise or drop the flag.')
    return given or max(period.values(), default=1)


def _windows(
    entries: list[_Entry], period: dict[str, int], first_date: date | None, skip_same_period: bool
) -> tuple[dict[str, range], dict[str, range]]:
    store: dict[str, range] = {}
    retrieve: dict[str, range] = {}
    skipped = []
    at = "on" if first_date else "in period"
    for line, block, _, arrives, leaves in entries:
        place = f"line {line}: block {shortened(block)}"
        for span in filter(None, (arrives, leaves)):
            if period[span[0]] > period[span[1]]:
                raise InputError(f"{place} has a window from {span[0]} back to {span[1]}. Swap the two.")
        if arrives and leaves and period[leaves[0]] <= period[arrives[1]]:
            if period[leaves[1]] < period[arrives[0]]:
                raise InputError(f"{place} leaves {at} {leaves[1]}, before it arrives {at} {arrives[0]}. Correct one.")
            if len({period[text] for text in (*arrives, *leaves)}) > 1:
                raise InputError(
                    f"{place} may leave {at} {leaves[0]}, but may arrive as late as {arrives[1]}. "
                    "Its store window must end before its retrieve window starts."
                )
            if not skip_same_period:
                raise InputError(
                    f"{place} comes and goes {at} {arrives[0]}, which cannot be planned, since blocks go out before "
                    "they come in. Leave such blocks out with --skip-same-period."
                )
            skipped.append(block)
            continue
        for windows, ends in ((store, arrives), (retrieve, leaves)):
            if ends:
                windows[block] = range(period[ends[0]], period[ends[1]] + 1)
    if skipped:
        notify(f"Left out {counted(len(skipped), 'block')} that came and went within one period: {listed(skipped)}.")
    return store, retrieve


def _rows(entries: list[_Entry], count: int, capacity: int) -> list[list[str]]:
    rows: list[list[str]] = [[] for _ in range(count)]
    for (number, position), line, block in sorted((e.slot, e.line, e.block) for e in entries if e.slot):
        place = f"line {line}: block {shortened(block)} is in row {number}, position {position}"
        if number > count or position > capacity:
            raise InputError(f"{place}, outside a yard of {count} by {capacity}. Raise --rows or --row-capacity.")
        row = rows[number - 1]
        if position <= len(row):
            raise InputError(f"{place}, where block {shortened(row[-1])} stands too. Move one.")
        if position > len(row) + 1:
            raise InputError(f"{place}, but position {len(row) + 1} is empty. Number each row from 1 at its inner end.")
        row.append(block)
    return rows
