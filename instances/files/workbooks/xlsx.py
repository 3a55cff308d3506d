"""An xlsx workbook, transitional or strict. Of its styles, only the formats of numbers are read."""

import posixpath
import re
from collections.abc import Iterator
from datetime import datetime
from functools import cached_property, partial
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from instances.files.grid import EXCEL_EPOCH, MAC_EPOCH, Uncalculated
from instances.files.workbooks.numbers import ASIAN_FORMATS, moment_text, number_text
from instances.files.workbooks.sheet import Book, Merge, Sheet, Tab

_TRUE = ("1", "true")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


class _Link(NamedTuple):
    """What kind of part a relationship leads to, and that part's name in the archive."""

    kind: str
    part: str


def xlsx_book(archive: ZipFile) -> Book:
    """The worksheets. Charts are passed over."""
    workbook = _Workbook(archive)
    tabs = []
    for entry in workbook.root.iterfind("{*}sheets/{*}sheet"):
        link = workbook.links.get(next((value for key, value in entry.items() if key.endswith("}id")), ""))
        if link and link.kind == "worksheet":
            is_visible = entry.get("state", "visible") == "visible"
            tabs.append(Tab(_unescaped(entry.get("name", "")), is_visible, partial(workbook.sheet, link.part)))
    return Book(tabs, workbook.epoch)


class _Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        main = self._part_of(self._links_of(""), "officeDocument", "xl/workbook.xml")
        self.root, self.links = self._xml(main), self._links_of(main)
        self.epoch = MAC_EPOCH if self._is_set("workbookPr", "date1904") else EXCEL_EPOCH
        # A program that cannot calculate saves each formula with no value, or with 0, and sets this mark.
        self._zero_is_unsaved = self._is_set("calcPr", "fullCalcOnLoad")

    def sheet(self, part: str) -> Sheet:
        """A line or a cell that states no address follows the one before it."""
        from openpyxl.utils import coordinate_to_tuple, get_column_letter, range_boundaries

        sheet, line = Sheet(), 0
        for element in self._elements(part, ("}row", "}mergeCell")):
            if element.tag.endswith("}mergeCell"):
                left, top, right, bottom = range_boundaries(element.get("ref", ""))
                if left and top and right and bottom:
                    sheet.merges[top].append(Merge(range(left - 1, right), bottom))
                continue
            line, column = int(float(element.get("r", line + 1))), 0
            if element.get("hidden") in _TRUE:
                sheet.hidden_lines.add(line)
            for cell in element:
                its_line, column = coordinate_to_tuple(at) if (at := cell.get("r")) else (line, column + 1)
                if len(cell) and cell.tag.endswith("}c"):
                    text = self._text(cell)
                    text = Uncalculated(f"{get_column_letter(column)}{its_line}") if text is None else text
                    sheet.put(its_line, column - 1, text)
        return sheet

    def _text(self, cell: Element) -> str | None:
        """None for a formula with no saved value. One that gives empty text has the type `str`, and has its value."""
        kind, parts = cell.get("t", "n"), {_name(child): child for child in cell}
        if "is" in parts:
            return _string(parts["is"])
        value = parts["v"].text or "" if "v" in parts else None
        is_unsaved = value is None or (not value and kind != "str") or (self._zero_is_unsaved and value == "0")
        if "f" in parts and is_unsaved:
            return None
        if not value:
            return ""
        if kind == "s":
            return self._strings[int(value)]
        if kind == "n":
            number = int(value) if value.isdecimal() else float(value)
            return number_text(number, self._formats.get(int(cell.get("s") or 0), ""), self.epoch)
        if kind == "d" and re.match(r"\d{4}-", value):
            return moment_text(datetime.fromisoformat(value).replace(tzinfo=None))
        return str(value in _TRUE) if kind == "b" else _unescaped(value).strip()

    @cached_property
    def _strings(self) -> list[str]:
        part = self._part_of(self.links, "sharedStrings", "xl/sharedstrings.xml")
        return list(map(_string, self._elements(part, ("}si",))))

    @cached_property
    def _formats(self) -> dict[int, str]:
        """The format of each style of a cell."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        part = self._part_of(self.links, "styles", "xl/styles.xml")
        if part not in self._names:
            return {}
        styles, codes = self._xml(part), {**BUILTIN_FORMATS, **ASIAN_FORMATS}
        for own in styles.iterfind("{*}numFmts/{*}numFmt"):
            codes[int(own.get("numFmtId", 0))] = own.get("formatCode", "")
        numbers = (int(style.get("numFmtId") or 0) for style in styles.iterfind("{*}cellXfs/{*}xf"))
        return dict(enumerate(codes.get(number, "") for number in numbers))

    def _is_set(self, tag: str, attribute: str) -> bool:
        return any(element.get(attribute) in _TRUE for element in self.root.iterfind("{*}" + tag))

    def _links_of(self, part: str) -> dict[str, _Link]:
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        links = {}
        for link in self._xml(listing) if listing in self._names else ():
            target = posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/")
            links[link.get("Id", "")] = _Link(link.get("Type", "").rpartition("/")[2], target.lower())
        return links

    @staticmethod
    def _part_of(links: dict[str, _Link], kind: str, usual: str) -> str:
        return next((link.part for link in links.values() if link.kind == kind), usual)

    def _xml(self, part: str) -> Element:
        return fromstring(self._archive.read(self._names.get(part, part)))

    def _elements(self, part: str, tags: tuple[str, ...]) -> Iterator[Element]:
        """One at a time, so that a large part is never held whole."""
        with self._archive.open(self._names.get(part, part)) as source:
            for _, element in iterparse(source):
                if element.tag.endswith(tags):
                    yield element
                    element.clear()


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _string(item: Element) -> str:
    """Plain text, or runs of it in several fonts. A guide to its pronunciation is left out."""
    runs = (part.text if _name(part) == "t" else part.findtext("{*}t") for part in item if _name(part) in ("t", "r"))
    return _unescaped("".join(filter(None, runs))).strip()


def _unescaped(text: str) -> str:
    """`_x000D_` is a line end. A letter outside the basic plane may be two such escapes."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace").replace("\r\n", "\n")
