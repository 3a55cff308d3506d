"""Telling a workbook by its content, and choosing its sheets."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZipFile

from instances import limits
from instances.errors import InputError, listed, notify, shortened
from instances.files.grid import Grid, Lines
from instances.files.workbooks.ods import ods_book
from instances.files.workbooks.sheet import Book, Tab
from instances.files.workbooks.xls import xls_book
from instances.files.workbooks.xlsx import xlsx_book

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MOST_TAGS = 12_000_000
_MOST_UNBROKEN_TAGS = 300_000
_SAVE_AS = "Open it in a spreadsheet program, and save it as xlsx or CSV."


def workbook_grids(data: bytes, sheet: str | None) -> Iterator[Grid] | None:
    """The named sheet, or else every visible one. None if these bytes are no workbook."""
    return _grids(data, sheet) if data.startswith((_ZIP, _COMPOUND)) else None


def require_no_markup(text: str) -> None:
    """Many systems export a web page or XML under the name of a workbook."""
    if re.match(r"\s*+(<(!doctype|html|table|head|meta|body|style|div)\b|MIME-Version:)", text, re.IGNORECASE):
        raise InputError(f"this is a web page (HTML), whatever its name says. {_SAVE_AS}")
    if re.match(r"\s*+<(\?xml|Workbook)\b", text):
        raise InputError(f"this is an XML file, whatever its name says. {_SAVE_AS}")


def _grids(data: bytes, sheet: str | None) -> Iterator[Grid]:
    with _damage_explained():
        book = _book(data)
    chosen = [tab for tab in book.tabs if tab.name == sheet or (not sheet and tab.is_visible)]
    if sheet and not chosen:
        raise InputError(f'there is no sheet "{sheet}". Give --sheet one of {listed(tab.name for tab in book.tabs)}.')
    if not sheet and (hidden := [tab.name for tab in book.tabs if not tab.is_visible]):
        notify(f"Hidden sheets are not read: {listed(hidden)}. To read one, name it with --sheet.")
    for tab in chosen:
        yield Grid(tab.name, _lines(tab), book.epoch)


def _lines(tab: Tab) -> Lines:
    with _damage_explained():
        sheet = tab.read()
    yield from sheet.lines()


def _book(data: bytes) -> Book:
    if data.startswith(_COMPOUND):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError("the workbook has a password. Save it without one, or as CSV.")
        return xls_book(data)
    archive = ZipFile(io.BytesIO(data))
    names = archive.namelist()
    _require_modest(archive)
    if "content.xml" in names:
        with archive.open("content.xml") as content:
            return ods_book(content)
    if "xl/workbook.bin" in names:
        raise InputError(f"this is a binary workbook (xlsb). {_SAVE_AS}")
    if not any(name.lower().endswith((".rels", "workbook.xml")) for name in names):
        raise InputError(f"this zip archive is no workbook. It holds {listed(names, 3)}. Give xlsx, xls, ods or CSV.")
    return xlsx_book(archive)


def _require_modest(archive: ZipFile) -> None:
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
                unbroken = 0 if re.search(rb"[<:](row|si|table-row)\b", chunk) else unbroken + chunk.count(b"<")
                if tags > most or unbroken > _MOST_UNBROKEN_TAGS:
                    raise InputError(
                        f"{name} in the workbook is past the limit of its size. Save the one sheet as CSV."
                    )


@contextmanager
def _damage_explained() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file can fail in any of the layers below
        cause = shortened(str(error))
        raise InputError(f"this is not a readable workbook ({cause}). Save it again, as xlsx or CSV.") from None
