"""Cells from CSV and TSV, and cells to those and xlsx. Nothing here knows what the columns mean."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import NamedTuple

from instances.errors import InputError, shortened

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
Cell = str | int | float | date | None

_DELIMITERS = (",", ";", "\t", "|")
_MOST_LINES = 2**20  # a worksheet's own limit
_MOST_CELLS = 20_000_000
_LONGEST_LINE = 1_000_000
# A spreadsheet runs a CSV cell that starts with one of these. An apostrophe in front keeps it text.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")

Lines = Iterator[tuple[int, list[str]]]


class Grid(NamedTuple):
    """One way to see a file as cells: a worksheet, or the text split at one delimiter."""

    sheet: str | None
    lines: Lines
    epoch: datetime = datetime(1899, 12, 30)  # the day from which Excel counts, unless a workbook names another


class Copied(str):
    """The text of a merged range, in any of its cells but the first."""


class Covered(Copied):
    """The same, in a cell that is not in the range's first column."""


class Uncalculated(str):
    """Stands for a formula with no saved value. Its text is the cell's address."""


def text_grids(text: str) -> Iterator[Grid]:
    """The text under each delimiter that it may use. A `sep=` line settles which."""
    declared = re.match(r'\s*+"?sep=(.)', text, re.IGNORECASE)
    for delimiter in [declared[1]] if declared and declared[1] not in '" ' else _DELIMITERS:
        yield Grid(None, bounded(_split(text, delimiter)))


def unguarded(cell: str) -> str:
    """Text as it was before `table_bytes` put an apostrophe in front of it."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def table_bytes(lines: Iterable[Sequence[Cell]], suffix: str) -> bytes:
    """A CSV, TSV or xlsx file in which text stays text."""
    if suffix == ".xlsx":
        return _workbook_bytes(lines)
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t" if suffix == ".tsv" else ",")
    for line in lines:
        writer.writerow(f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in line)
    # Without the mark, Excel reads UTF-8 in the machine's code page.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _split(text: str, delimiter: str) -> Iterator[tuple[int, Sequence[str]]]:
    def physical_lines() -> Iterator[str]:
        for line in io.StringIO(text):
            if len(line) > _LONGEST_LINE:
                raise csv.Error(f"the line is past the limit of {_LONGEST_LINE:,} characters")
            yield line

    reader = csv.reader(physical_lines(), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            yield start, [unguarded(cell.strip()) for cell in cells]
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {start}: {error}. Look for a quotation mark that is never closed.") from None


def bounded(lines: Iterator[tuple[int, Sequence[str]]]) -> Lines:
    """The lines that are not empty, as long as the table is of a size that a yard can have."""
    total = 0
    for number, cells in lines:
        total += len(cells)
        require_few_cells(number, total)
        if any(cells):
            yield number, list(cells)


def require_few_cells(line: int, cells: int) -> None:
    """Refuse a table that has so many cells up to this line."""
    if line > _MOST_LINES or cells > _MOST_CELLS:
        raise InputError(
            f"line {line}: the table is past the limit of {_MOST_LINES:,} lines or {_MOST_CELLS:,} cells. "
            "Delete the lines, columns and merged ranges that are not needed."
        )


def _workbook_bytes(lines: Iterable[Sequence[Cell]]) -> bytes:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    lines = list(lines)
    for text in (cell for line in lines for cell in line if isinstance(cell, str)):
        if re.search("[\0-\x08\x0b-\x1f\ufffe\uffff]", text) or len(text) > 32_767:
            raise InputError(f"a workbook cannot hold the text {shortened(repr(text))}. Write JSON instead.")
    book = openpyxl.Workbook(write_only=True)
    page = book.create_sheet("Blockyard")
    page.freeze_panes = "A2"  # the header stays in sight
    for letter in "ABCDEFGHIJ":
        page.column_dimensions[letter].width = 20  # room for a date and a time

    def typed(value: Cell) -> object:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(page, value)
        cell.data_type, cell.number_format = "s", "@"
        return cell

    for line in lines:
        page.append([typed(value) for value in line])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
