"""A workbook in the format of Excel 97, read by xlrd."""

import io
from datetime import datetime
from functools import partial
from typing import Any

from instances.files.grid import EXCEL_EPOCH, MAC_EPOCH
from instances.files.workbooks.numbers import ASIAN_FORMATS, number_text
from instances.files.workbooks.sheet import Book, Merge, Sheet, Tab


def xls_book(data: bytes) -> Book:
    """The worksheets. Charts are passed over."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    epoch = MAC_EPOCH if book.datemode else EXCEL_EPOCH
    return Book([Tab(page.name, not page.visibility, partial(_sheet, page, epoch)) for page in book.sheets()], epoch)


def _sheet(page: Any, epoch: datetime) -> Sheet:
    """xlrd counts lines from 0, and the end of a range is not a part of it."""
    sheet = Sheet()
    for line, cells in enumerate(page.get_rows(), 1):
        for column, cell in enumerate(cells):
            sheet.put(line, column, _text(cell, page.book, epoch))
    for top, bottom, left, right in page.merged_cells:
        sheet.merges[top + 1].append(Merge(range(left, right), bottom))
    sheet.hidden_lines.update(line + 1 for line, facts in page.rowinfo_map.items() if facts.hidden)
    return sheet


def _text(cell: Any, book: Any, epoch: datetime) -> str:
    import xlrd

    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        key = book.xf_list[cell.xf_index].format_key
        own = book.format_map[key].format_str if key in book.format_map else None
        return number_text(cell.value, own or ASIAN_FORMATS.get(key, ""), epoch)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    return str(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else str(cell.value).strip()
