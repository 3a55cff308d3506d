"""The cells of an xlsx workbook, as the person who saved it saw them."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, iterparse

from instances import limits
from instances.errors import InputError, listed, notify, shortened
from instances.files.grid import Copied, Covered, Grid, Uncalculated, bounded, require_few_cells

_MOST_TAGS = 12_000_000
_MOST_UNBROKEN_TAGS = 300_000
_WORTH_A_SURVEY = re.compile(rb"[<:](?:f[ />]|mergeCell )|hidden=")


class _Merge(NamedTuple):
    """A merged range, which shows the value of its first cell. Columns count from 0 here."""

    columns: range
    last_line: int
    text: str = ""


@dataclass
class _Survey:
    """What openpyxl does not tell when it reads a line at a time. Each dictionary is by line."""

    merges: dict[int, list[_Merge]] = field(default_factory=lambda: defaultdict(list))
    uncalculated: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    hidden_lines: set[int] = field(default_factory=set)


def workbook_grids(data: bytes, sheet: str | None) -> Iterator[Grid]:
    """The named worksheet, or else every visible one."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _require_modest(archive)
            zero_is_unsaved = _asks_for_calculation(archive)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail in any of the layers below
        raise _damaged(error) from None
    chosen = [page for page in book.worksheets if page.title == sheet or (not sheet and page.sheet_state == "visible")]
    if sheet and not chosen:
        raise InputError(f'there is no sheet "{sheet}". Give --sheet one of {listed(book.sheetnames)}.')
    if not sheet and (hidden := [page.title for page in book.worksheets if page not in chosen]):
        notify(f"Hidden sheets are not read: {listed(hidden)}. To read one, name it with --sheet.")
    for page in chosen:
        yield Grid(page.title, bounded(_lines(page, zero_is_unsaved)), book.epoch)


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


def _asks_for_calculation(archive: zipfile.ZipFile) -> bool:
    """A program that cannot calculate saves each formula with no value, or with 0, and sets this mark."""
    parts = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    return any(re.search(rb"""fullCalcOnLoad=["'](?:1|true)""", part) for part in parts)


def _lines(page: Any, zero_is_unsaved: bool) -> Iterator[tuple[int, Sequence[str]]]:
    page.reset_dimensions()  # the stated size is often wrong
    hidden = []
    try:
        survey = _survey(page, zero_is_unsaved)
        merges = _Merges(survey.merges)
        for number, row in enumerate(_quietly(page.iter_rows()), 1):
            cells = ["" if cell.value is None else _cell_text(cell) for cell in row]
            for column in survey.uncalculated.get(number, ()):
                cells[column] = Uncalculated(row[column].coordinate)
            if any(cells):  # a line that only a merged range reaches is still an empty line
                merges.fill(number, cells)
                if number in survey.hidden_lines:
                    hidden.append(number)
            yield number, cells
    except InputError:
        raise
    except Exception as error:
        raise _damaged(error) from None
    if hidden:
        notify(f"Hidden lines are read like the others: {listed(hidden)}. Delete any that are not to be planned.")


def _quietly(rows: Iterator[Any]) -> Iterator[Any]:
    """openpyxl warns of a date that is out of range. It also makes that cell an error value, which we report."""
    while True:
        with warnings.catch_warnings(action="ignore"):
            row = next(rows, None)
        if row is None:
            return
        yield row


def _cell_text(cell: Any) -> str:
    """A date as a date, with any time of day, and `007` where the format pads with zeros."""
    value = cell.value
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("0+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return str(value).strip()


def _survey(page: Any, zero_is_unsaved: bool) -> _Survey:
    from openpyxl.utils import coordinate_to_tuple, range_boundaries

    with page._get_source() as part:  # openpyxl has no public way to a sheet's XML
        source = part.read()
    survey, line = _Survey(), 0
    for _, element in iterparse(io.BytesIO(source)) if _WORTH_A_SURVEY.search(source) else ():
        if element.tag.endswith("}row"):
            line, column = int(float(element.get("r", line + 1))), 0
            if element.get("hidden") in ("1", "true"):
                survey.hidden_lines.add(line)
            for cell in element:
                column = coordinate_to_tuple(address)[1] if (address := cell.get("r")) else column + 1
                if _is_uncalculated(cell, zero_is_unsaved):
                    survey.uncalculated[line].append(column - 1)
            element.clear()
        elif element.tag.endswith("}mergeCell"):
            left, top, right, bottom = range_boundaries(element.get("ref", ""))
            if left and top and right and bottom:
                survey.merges[top].append(_Merge(range(left - 1, right), bottom))
    return survey


def _is_uncalculated(cell: Element, zero_is_unsaved: bool) -> bool:
    """A formula that gives empty text is saved with the type `str`, and does have its value."""
    if not len(cell) or not cell[0].tag.endswith("}f"):
        return False
    value = cell.findtext("{*}v")
    return value is None or (not value and cell.get("t") != "str") or (zero_is_unsaved and value == "0")


class _Merges:
    """Copies the value of each merged range into the cells that it covers, as the lines go by."""

    def __init__(self, by_first_line: dict[int, list[_Merge]]) -> None:
        self._by_first_line = by_first_line
        self._open: list[_Merge] = []
        self._copied = 0

    def fill(self, line: int, cells: list[str]) -> None:
        self._open = [merge for merge in self._open if merge.last_line >= line]
        for merge in self._open:
            self._copy(line, cells, merge.columns, merge.text)
        for merge in self._by_first_line.get(line, ()):
            if merge.columns.start < len(cells) and (text := cells[merge.columns.start]):
                self._open.append(merge._replace(text=text if isinstance(text, Uncalculated) else Copied(text)))
                self._copy(line, cells, merge.columns, text)

    def _copy(self, line: int, cells: list[str], columns: range, text: str) -> None:
        self._copied += len(columns)
        require_few_cells(line, self._copied)
        cells += [""] * (columns.stop - len(cells))
        covered = text if isinstance(text, Uncalculated) else Covered(text)
        cells[columns.start : columns.stop] = [text, *[covered] * (len(columns) - 1)]


def _damaged(error: Exception) -> InputError:
    return InputError(f"this is not a readable xlsx workbook ({shortened(str(error))}). Save it again, or as CSV.")
