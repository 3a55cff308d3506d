"""A table as cells of text, and writing one as CSV, TSV or xlsx. Nothing here knows what the columns mean."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import NamedTuple

from instances.errors import InputError, shortened

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
Cell = str | int | float | date | None

EXCEL_EPOCH, MAC_EPOCH = datetime(1899, 12, 30), datetime(1904, 1, 1)  # the days from which workbooks count

_MOST_LINES = 2**20  # a worksheet's own limit
_MOST_CELLS = 20_000_000
# A spreadsheet runs a CSV cell that starts with one of these. An apostrophe in front keeps it text.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_TEXT_FORMULA = re.compile(r'="((?:[^"]|"")*+)"')

Lines = Iterator[tuple[int, list[str]]]


class Grid(NamedTuple):
    """One way to see a file as cells: a worksheet, or the text split at one delimiter."""

    sheet: str | None
    lines: Lines
    epoch: datetime = EXCEL_EPOCH


class Copied(str):
    """The text of a merged range, in any of its cells but the first."""


class Covered(Copied):
    """The same, in a cell that is not in the range's first column."""


class Uncalculated(str):
    """Stands for a formula with no saved value. Its text is the cell's address."""


class Dressed(str):
    """A number whose cell shows more than its digits, as a format may show 7 as `P007`."""

    shown: str

    def __new__(cls, digits: str, shown: str) -> "Dressed":
        number = super().__new__(cls, digits)
        number.shown = shown
        return number


def unguarded(cell: str) -> str:
    """A CSV cell without what kept it text: the apostrophe of `table_bytes`, or the formula `="007"`."""
    if not cell.startswith(("'", "=")):
        return cell
    if formula := _TEXT_FORMULA.fullmatch(cell):
        return formula[1].replace('""', '"').strip()
    return cell[1:] if cell[0] == "'" and _FORMULA.match(cell) else cell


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
        cell = WriteOnlyCell(page, re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", value))  # or it is read as an escape
        cell.data_type, cell.number_format = "s", "@"
        return cell

    for line in lines:
        page.append([typed(value) for value in line])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
