"""Cells to and from CSV, TSV and xlsx. Nothing here knows what the columns mean."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from instances import limits
from instances.errors import InputError, listed, shortened

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
Cell = str | int | float | date | None

_DELIMITERS = (",", ";", "\t", "|")
_MOST_LINES = 2**20  # a worksheet's own limit
_MOST_CELLS = 20_000_000
_MOST_TAGS = 12_000_000
_MOST_UNBROKEN_TAGS = 300_000
_LONGEST_LINE = 1_000_000
# A spreadsheet runs a CSV cell that starts with one of these. An apostrophe in front keeps it text.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")

Lines = Iterator[tuple[int, list[str]]]


class Grid(NamedTuple):
    """One way to see a file as cells: a worksheet, or the text split at one delimiter."""

    sheet: str | None
    lines: Lines


def text_grids(text: str) -> Iterator[Grid]:
    """The text under each delimiter that it may use. A `sep=` line settles which."""
    declared = re.match(r'\s*+"?sep=(.)', text, re.IGNORECASE)
    for delimiter in [declared[1]] if declared and declared[1] not in '" ' else _DELIMITERS:
        yield Grid(None, _bounded(_split(text, delimiter)))


def workbook_grids(data: bytes, sheet: str | None) -> Iterator[Grid]:
    """The named worksheet, or else every visible one."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _require_modest(archive)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in any of the layers below
        raise _damaged(error) from None
    chosen = [page for page in book.worksheets if page.title == sheet or (not sheet and page.sheet_state == "visible")]
    if sheet and not chosen:
        raise InputError(f'there is no sheet "{sheet}". Give --sheet one of {listed(book.sheetnames)}.')
    for page in chosen:
        yield Grid(page.title, _bounded(_worksheet_lines(page)))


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


def _require_modest(archive: zipfile.ZipFile) -> None:
    """A workbook is parsed a line or a text at a time. A quick count of tags finds one that would take long even so."""
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > limits.UNPACKED_BYTES:
        raise InputError(
            f"the workbook unpacks to {unpacked >> 20:,} MB, past the limit of {limits.UNPACKED_BYTES >> 20} MB. "
            "Save the one sheet as CSV."
        )
    for name in archive.namelist():
        if not name.endswith((".xml", ".rels")) or re.search("pivot|calcChain|drawing|externalLink", name):
            continue  # never parsed
        tags = unbroken = 0
        most = _MOST_TAGS // 2 if "sharedStrings" in name else _MOST_TAGS
        with archive.open(name) as part:
            while chunk := part.read(2**18):
                tags += chunk.count(b"<")
                unbroken = 0 if re.search(rb"[<:](row|si)\b", chunk) else unbroken + chunk.count(b"<")
                if tags > most or unbroken > _MOST_UNBROKEN_TAGS:
                    raise InputError(
                        f"{name} in the workbook is past the limit of its size. Save the one sheet as CSV."
                    )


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


def _worksheet_lines(page: Any) -> Iterator[tuple[int, Sequence[str]]]:
    page.reset_dimensions()  # the stated size is often wrong
    try:
        for number, cells in enumerate(page.iter_rows(), 1):
            yield number, ["" if cell.value is None else _cell_text(cell) for cell in cells]
    except Exception as error:
        raise _damaged(error) from None


def _cell_text(cell: Any) -> str:
    """A cell as the person saw it: a date as a date, and `007` where the format pads with zeros."""
    value = cell.value
    if isinstance(value, datetime):
        return value.date().isoformat()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("0+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return str(value).strip()


def _bounded(lines: Iterator[tuple[int, Sequence[str]]]) -> Lines:
    """The lines that are not empty, as long as the table is of a size that a yard can have."""
    total = 0
    for number, cells in lines:
        total += len(cells)
        if number > _MOST_LINES or total > _MOST_CELLS:
            raise InputError(
                f"line {number}: the table is past the limit of {_MOST_LINES:,} lines or {_MOST_CELLS:,} cells. "
                "Delete the lines and columns that are not needed."
            )
        if any(cells):
            yield number, list(cells)


def _damaged(error: Exception) -> InputError:
    return InputError(f"this is not a readable xlsx workbook ({shortened(str(error))}). Save it again, or as CSV.")


def _workbook_bytes(lines: Iterable[Sequence[Cell]]) -> bytes:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    lines = list(lines)
    for text in (cell for line in lines for cell in line if isinstance(cell, str)):
        if re.search("[\0-\x08\x0b-\x1f\ufffe\uffff]", text) or len(text) > 32_767:
            raise InputError(f"a workbook cannot hold the text {shortened(repr(text))}. Write JSON instead.")
    book = openpyxl.Workbook(write_only=True)
    page = book.create_sheet("Blockyard")
    for letter in "ABCDEFG":
        page.column_dimensions[letter].width = 16  # room for a date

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
