"""The table that `--yard` names, with a line for each row of the yard."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from instances.errors import InputError, listed, located, notify, shortened
from instances.files.grid import Copied, Grid, Uncalculated
from instances.files.sizes import BadSize, Size, decimal_mark, read_size
from instances.files.tables.entries import TOTALS, is_blank
from instances.files.tables.header import Header, Title, find_header, locate_columns
from instances.files.tables.vocabulary import yard_vocabulary
from instances.files.times import whole_number
from instances.limits import require_within_limits


class YardRow(NamedTuple):
    """One line of the file. Each size is there in all lines, or in none."""

    line: int
    name: str
    length: Size | None
    width: Size | None
    capacity: int | None


class YardFile:
    """The rows, in the order of the file. They count from 1."""

    def __init__(self, rows: Sequence[YardRow]) -> None:
        self.rows = rows
        self._numbers = {row_key(row.name): number for number, row in enumerate(rows, 1)}
        self.has_lengths, self.has_widths = rows[0].length is not None, rows[0].width is not None

    def own_names(self) -> tuple[str, ...]:
        """The names of the rows; none if they are just our own numbers."""
        are_ours = all(row_key(row.name) == str(number) for number, row in enumerate(self.rows, 1))
        return () if are_ours else tuple(row.name for row in self.rows)

    def rows_between(self, first: str, last: str) -> list[int]:
        """The rows of a range. Numbers go by their value, and other names by the order of the file."""
        start, end = self.number_of(first), self.number_of(last)
        low, high = whole_number(first), whole_number(last)
        if start is None or end is None:
            return []
        if low is None or high is None:
            return list(range(start, end + 1))
        values = (whole_number(row.name) for row in self.rows)
        return [number for number, value in enumerate(values, 1) if value is not None and low <= value <= high]

    def number_of(self, name: str) -> int | None:
        """The row that a schedule means by this name, if there is one."""
        return self._numbers.get(row_key(name))


def row_key(name: str) -> str:
    """Two names mean one row if they differ only in case and spaces, or are one number, as `1` and `1.0` are."""
    number = whole_number(name)
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()) if number is None else str(number)


def read_yard_file(grids: Iterable[Grid], mapped: Mapping[str, str]) -> YardFile:
    """The rows in the one grid that has their header. The headers `mapped` for the schedule are known here too."""
    vocabulary = yard_vocabulary(mapped)
    header = find_header(grids, {}, vocabulary)
    with located(f"line {header.line}"):
        titles = {name: title for name, [title] in locate_columns(header, {}, vocabulary).items()}
        if not titles.keys() & {"length", "capacity"}:
            raise InputError(
                "no column says how much a row holds. Head one length or capacity, or map it with --column."
            )
    if ignored := [title.text for title in header.titles if title not in titles.values()]:
        notify(f"Ignored columns of the yard file: {listed(ignored, 40)}.")
    lines = _lines(header, titles)
    mark = decimal_mark(cells.get(name, "") for cells in lines.values() for name in ("length", "width"))
    rows: dict[str, YardRow] = {}
    for line, cells in lines.items():
        with located(f"line {line}"):
            row = _row(line, cells, titles, mark)
            if (first := rows.setdefault(row_key(row.name), row)) is not row:
                raise InputError(f"row {shortened(row.name)} is on line {first.line} too. Give each row one line.")
    if not rows:
        raise InputError(f"line {header.line}: no row follows the header. Add a line for each row of the yard.")
    return YardFile(list(rows.values()))


def _lines(header: Header, titles: Mapping[str, Title]) -> dict[int, dict[str, str]]:
    """The text under each title, for each line that speaks of a row."""
    lines: dict[int, dict[str, str]] = {}
    for line, cells in header.grid.lines:
        texts = {name: next(filter(None, cells[t.columns.start : t.columns.stop]), "") for name, t in titles.items()}
        used = [text for text in texts.values() if text]
        if cells in header.lines or all(isinstance(text, Copied) for text in used):
            continue
        if any(isinstance(text, Uncalculated) for text in used):
            raise InputError(f"line {line}: a formula has no saved value. Recalculate the workbook, and save it.")
        if header.grid.sheet is None and any(cells[max(map(len, header.lines)) :]):
            raise InputError(
                f"line {line}: the line has more cells than the header. Put quotes around a number such as 20,5."
            )
        if re.sub(r"\s*:$", "", texts["row"]).casefold() in TOTALS:
            notify(f"Line {line} of the yard file is left out, since it holds totals.")
            continue
        lines[line] = texts
        require_within_limits(rows=len(lines))
    return lines


def _row(line: int, cells: Mapping[str, str], titles: Mapping[str, Title], mark: str | None) -> YardRow:
    if not (name := str(cells["row"])):
        raise InputError("the row has no name. Fill it in, or delete the line.")

    def size(column: str) -> Size | None:
        if column not in cells:
            return None
        try:
            return read_size("" if is_blank(cells[column]) else cells[column], mark, titles[column].text)
        except BadSize as fault:
            raise InputError(
                f"the {column} of row {shortened(name)} is {fault}. Write a number above 0, such as 220 or 220.5."
            ) from None

    capacity = whole_number(cells.get("capacity", ""))
    if "capacity" in cells and not capacity:
        found = f'"{shortened(cells["capacity"])}"' if cells["capacity"] else "empty"
        raise InputError(f"the capacity of row {shortened(name)} is {found}. Write its slots: 1 or more, and whole.")
    return YardRow(line, name, size("length"), size("width"), capacity)
