"""An OpenDocument workbook, as LibreOffice saves it. A cell holds both its value and the text that it shows."""

import re
from datetime import datetime, timedelta
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from instances.files.grid import Uncalculated, require_few_cells
from instances.files.times import clock_text
from instances.files.workbooks.numbers import moment_text, with_decimals, with_look
from instances.files.workbooks.sheet import Book, Merge, Sheet, Tab

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


def ods_book(content: IO[bytes]) -> Book:
    """The sheets in a workbook's `content.xml`."""
    tabs: list[Tab] = []
    hidden_styles = set()
    sheet, line = Sheet(), 1
    for _, element in iterparse(content):
        if element.tag == _STYLE + "style" and any(part.get(_TABLE + "display") == "false" for part in element):
            hidden_styles.add(element.get(_STYLE + "name"))
        elif element.tag == _TABLE + "table-row":
            lines = range(line, line + _count(element, "number-rows-repeated"))
            _fill(sheet, element, lines)
            line = lines.stop
            element.clear()
        elif element.tag == _TABLE + "table":
            is_visible = element.get(_TABLE + "style-name") not in hidden_styles
            tabs.append(_tab(element.get(_TABLE + "name", ""), is_visible, sheet))
            sheet, line = Sheet(), 1
    return Book(tabs)


def _tab(name: str, is_visible: bool, sheet: Sheet) -> Tab:
    return Tab(name, is_visible, lambda: sheet)


def _fill(sheet: Sheet, row: Element, lines: range) -> None:
    """Equal lines, and equal cells of a line, are saved once with their count."""
    columns = range(0)
    for cell in row:
        columns = range(columns.stop, columns.stop + _count(cell, "number-columns-repeated"))
        if cell.tag != _TABLE + "table-cell" or not (text := _text(cell, lines.start, columns.start)):
            continue
        require_few_cells(lines[-1], len(lines) * columns.stop)
        width, height = _count(cell, "number-columns-spanned"), _count(cell, "number-rows-spanned")
        if width * height > 1:
            sheet.merges[lines.start].append(Merge(range(columns.start, columns.start + width), lines[0] + height - 1))
        if row.get(_TABLE + "visibility", "visible") != "visible":
            sheet.hidden_lines.update(lines)
        for line in lines:
            for column in columns:
                sheet.put(line, column, text)


def _count(element: Element, name: str) -> int:
    return max(1, int(element.get(_TABLE + name, 1)))


def _text(cell: Element, line: int, column: int) -> str:
    kind, paragraphs = cell.get(_OFFICE + "value-type"), cell.findall(_TEXT + "p")
    shown = "\n".join(map(_letters, paragraphs)).strip()
    if cell.get(_CALC_TYPE) == "error":
        return shown if shown == "#N/A" else "#VALUE!"  # it is shown in the user's language
    if kind == "date":
        return moment_text(datetime.fromisoformat(cell.get(_OFFICE + "date-value", "")).replace(tzinfo=None))
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(_OFFICE + "time-value", ""))):
        return clock_text(timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=round(float(parts[3]))))
    if kind in ("float", "percentage", "currency"):
        number = float(cell.get(_OFFICE + "value", ""))
        return with_look(str(int(number)), shown) if number.is_integer() else with_decimals(str(number), shown)
    if kind is None and not paragraphs and cell.get(_TABLE + "formula"):
        return Uncalculated(f"line {line}, column {column + 1}")
    return shown or cell.get(_OFFICE + "string-value", "").strip()


def _letters(element: Element) -> str:
    """A run of spaces, a tab and a line end are elements of their own."""
    if element.tag == _TEXT + "s":
        return " " * min(int(element.get(_TEXT + "c", 1)), 100)
    own = {_TEXT + "tab": "\t", _TEXT + "line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_letters(part) + (part.tail or "") for part in element)
