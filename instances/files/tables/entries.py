"""From the lines of a table to one entry for each, with its times and sizes still as they are written."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from instances.errors import InputError, counted, listed, notify, shortened
from instances.files.grid import Copied, Dressed, Uncalculated
from instances.files.tables.bad_lines import BadLine, BadLines, Cause
from instances.files.tables.header import Header, Title
from instances.files.tables.vocabulary import FITTING_COLUMNS
from instances.files.times import whole_number
from instances.limits import require_within_limits

# What programs and people write for "no value". An id is kept as it is, even if it looks like one of these.
_BLANKS = frozenset(
    ("nat", "nan", "<na>", "na", "n/a", "null", "(null)", "none", "nil", "\\n", "-", "--", "\u2013", "\u2014")
)
# A failed look-up gives #N/A. That is no proof that there is no value, so it is not among the blanks.
_ERROR_VALUE = re.compile(r"#(?:N/A|NV|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|BEZUG|WERT|ZAHL)!|NAME\?)")
_CONVERTED = re.compile(r"\d[.,]\d+E\+\d\d|20\d\d-[01]\d-[0-3]\d")  # what a spreadsheet makes of a long id, or of 3-1
TOTALS = frozenset(("total", "totals", "grand total", "subtotal", "sum", "합계", "소계", "총계"))

Span = tuple[str, str]  # the first and the last time of a window


class Place(NamedTuple):
    """Where a block stands at the start, in the file's own words."""

    row: str
    position: int


class Entry(NamedTuple):
    """One line. It has a `place` or a `store` window, and never both."""

    line: int
    block: str
    place: Place | None
    store: Span | None
    retrieve: Span | None
    length: str = ""
    width: str = ""
    allowed_rows: str = ""

    @property
    def name(self) -> str:
        """The block, for a message."""
        return f"block {shortened(self.block)}"


def times_of(entry: Entry) -> tuple[str, ...]:
    """Every time of an entry, as it is written."""
    return (*(entry.store or ()), *(entry.retrieve or ()))


class EntryReader:
    """Reads the body of a table, and gathers what the user should be told about it."""

    def __init__(self, header: Header, columns: Mapping[str, Sequence[Title]], bad: BadLines) -> None:
        self._header, self._columns, self._bad = header, columns, bad
        self._used = {k for titles in columns.values() for title in titles for k in title.columns}
        self._titled = {k for title in header.titles for k in title.columns}
        self._has_fitting = not columns.keys().isdisjoint(FITTING_COLUMNS)
        self._untitled: set[int] = set()
        self._blanks: set[str] = set()
        self._merged_windows: set[str] = set()
        self._dressed_ids: dict[str, str] = {}  # the number behind each
        self._converted_ids: set[str] = set()
        self.places: dict[int, Place] = {}  # by line, bad lines too
        self.past_arrivals: list[tuple[str, str]] = []  # each block that has a place too, and its time

    def read(self) -> list[Entry]:
        """The entries of the lines that show no fault by themselves."""
        entries: list[Entry] = []
        uncalculated: dict[str, int] = {}
        for line, cells in self._header.grid.lines:
            if cells in self._header.lines:  # repeated at the top of a printed page
                continue
            if not self._titled.issuperset(range(len(cells))):
                self._untitled.update(k for k, cell in enumerate(cells) if cell and k not in self._titled)
            used = [cell for k, cell in enumerate(cells) if cell and k in self._used]
            if formulas := [cell for cell in used if isinstance(cell, Uncalculated)]:
                uncalculated |= dict.fromkeys(formulas, line)
                continue
            if used and all(isinstance(cell, Copied) for cell in used):  # a note, or the rest of a tall line
                continue
            try:
                self._require_whole_line(cells, used)
                if not all(map(is_blank, used)):
                    entries.append(self._entry(line, cells))
            except BadLine as fault:
                self._bad.add(line, fault)
                self._note_place(line, cells)
            require_within_limits(blocks=len(entries) + len(self._bad))
        if uncalculated:
            raise InputError(
                f"line {min(uncalculated.values())}: the workbook holds {counted(len(uncalculated), 'formula')} with "
                f"no saved value, in {listed(uncalculated)}. Open it in a spreadsheet program, recalculate, and save."
            )
        self._give_notices()
        return self._without_totals(entries)

    def _without_totals(self, entries: list[Entry]) -> list[Entry]:
        """Where times are numbers, a spreadsheet's line of totals looks like a block. Its sum gives it away."""
        named = [entry for entry in entries if entry.block.casefold() in TOTALS]
        if not named:
            return entries
        arrivals = {entry.line: whole_number(entry.store[0]) or 0 for entry in entries if entry.store}
        last = named[-1]
        if len(arrivals) > 2 and 0 < 2 * arrivals.get(last.line, 0) == sum(arrivals.values()):
            self._bad.add(named.pop().line, BadLine(Cause.TOTALS, f'"{last.block}" adds up the other lines'))
        if named:
            notify(f"These lines are read as blocks, but may hold totals: {listed(entry.line for entry in named)}.")
        return [entry for entry in entries if entry.line not in self._bad]

    def _note_place(self, line: int, cells: Sequence[str]) -> None:
        """Even a bad line holds its place, so that the blocks in front of it are not blamed for a gap."""
        with suppress(BadLine):
            if (place := self._place("", cells)) and not _ERROR_VALUE.search(place.row):
                self.places[line] = place

    def _require_whole_line(self, cells: Sequence[str], used: Sequence[str]) -> None:
        if self._header.grid.sheet is None and any(cells[max(map(len, self._header.lines)) :]):
            raise BadLine(Cause.EXTRA_CELLS, "the line has more cells than the header")
        for cell in used:
            if cell[0] == "#" and _ERROR_VALUE.fullmatch(cell):
                raise BadLine(Cause.ERROR_VALUE, f"a cell holds the error {cell}")

    def _entry(self, line: int, cells: Sequence[str]) -> Entry:
        parts = [self._id(cells, title) for title in self._columns["block"]]
        if not all(parts) or (len(parts) > 1 and any(part.lower() in ("nan", "nat") for part in parts)):
            raise BadLine(Cause.NO_ID, "the block's id is empty" if len(parts) == 1 else "a part of the id is empty")
        entry = Entry(line, "-".join(parts), None, None, None)
        if place := self._place(entry.name, cells):
            self.places[line] = place
        store, retrieve = self._span(entry, cells, "store"), self._span(entry, cells, "retrieve")
        if not place and not store:
            raise BadLine(Cause.NO_ARRIVAL, f"{entry.name} has neither a row and position nor a time to be stored")
        if place and store:
            self.past_arrivals.append((entry.block, store[0]))
        fitting = (self._text(cells, name) for name in FITTING_COLUMNS) if self._has_fitting else ()
        return Entry(line, entry.block, place, None if place else store, retrieve, *fitting)

    def _id(self, cells: Sequence[str], title: Title) -> str:
        """An id is what its cell shows, since `P007` and `S007` may both be the number 7."""
        text = self._one(cells, title)
        if text and isinstance(cell := cells[title.columns.start], Dressed):
            self._dressed_ids[cell.shown] = text
            return cell.shown
        if _CONVERTED.fullmatch(text):
            self._converted_ids.add(text)
        return text

    def _place(self, name: str, cells: Sequence[str]) -> Place | None:
        if "row" not in self._columns:
            return None
        parts = [self._one(cells, title) for title in self._columns["row"]]
        position = self._text(cells, "position")
        if not position and all(map(is_blank, parts)):
            return None
        row, number = "-".join(parts), whole_number(position)
        if number is None or any(is_blank(part) and part != "NA" for part in parts):  # NA may well name a row
            detail = f'{name} has row "{shortened(row)}" and position "{shortened(position)}"'
            raise BadLine(Cause.HALF_A_PLACE, detail)
        return Place(row, number)

    def _span(self, entry: Entry, cells: Sequence[str], side: str) -> Span | None:
        own = self._own_span(cells, side)
        if f"{side}_from" not in self._columns:  # then there is no column for the other end either
            return own
        first, last = self._text(cells, f"{side}_from"), self._text(cells, f"{side}_to")
        if own and (first or last):
            raise BadLine(Cause.HALF_A_WINDOW, f"{entry.name} has both a single {side} time and a window")
        if bool(first) != bool(last):
            raise BadLine(Cause.HALF_A_WINDOW, f"{entry.name} has only one of {side}_from and {side}_to")
        return (first, last) if first else own

    def _own_span(self, cells: Sequence[str], side: str) -> Span | None:
        """One time; or two under a merged header, which are the ends of a window."""
        titles = self._columns.get(side, ())
        if not titles:
            return None
        if len(titles) == 1 and len(titles[0].columns) > 1:
            times = [text for text in _values(cells, titles[0]) if self._unless_blank(text)]
            if len(times) == 2:
                self._merged_windows.add(titles[0].text)
                return times[0], times[1]
            if len(times) < 2:
                return (times[0], times[0]) if times else None
        text = self._text(cells, side)
        return (text, text) if text else None

    def _text(self, cells: Sequence[str], name: str) -> str:
        """A time, a position or a size. A date and a time of day may come from two columns."""
        if name not in self._columns:
            return ""
        titles = self._columns[name]
        if len(titles) == 1:
            return self._unless_blank(self._one(cells, titles[0]))
        return " ".join(self._unless_blank(self._one(cells, title)) for title in titles).strip()

    def _one(self, cells: Sequence[str], title: Title) -> str:
        if len(title.columns) == 1:  # nearly always
            return str(cells[title.columns.start]) if title.columns.start < len(cells) else ""
        values = _values(cells, title)
        if len(values) > 1:
            raise BadLine(Cause.TWO_VALUES, f'the header "{shortened(title.text)}" stands over {listed(values)}')
        return values[0] if values else ""

    def _unless_blank(self, text: str) -> str:
        if text and is_blank(text):
            self._blanks.add(text)
            return ""
        return text

    def _give_notices(self) -> None:
        used = [title for titles in self._columns.values() for title in titles]
        if ignored := [title.text for title in self._header.titles if title not in used]:
            notify(f"Ignored columns: {listed(ignored, 40)}.")
        width = max(map(len, self._header.lines))
        if untitled := sorted(k + 1 for k in self._untitled if k < width or self._header.grid.sheet):
            notify(
                f"Ignored columns that have values but no header: number {listed(untitled)}. If one holds the end of "
                "a window, name the two columns store_from and store_to, or retrieve_from and retrieve_to."
            )
        if self._merged_windows:
            notify(f"Two times under one merged header are read as a window: {listed(sorted(self._merged_windows))}.")
        if self._dressed_ids:
            ids = listed((f"{number} is {shown}" for shown, number in self._dressed_ids.items()), 3)
            notify(f"Some ids are numbers with a format, and are read as their cells show them: {ids}.")
        if self._converted_ids:
            notify(
                "A spreadsheet seems to have rounded these ids, or taken them for dates: "
                f"{listed(sorted(self._converted_ids))}. Export the column as text."
            )
        if self._blanks:
            notify(f"These are read as empty cells: {listed(sorted(self._blanks))}.")


def _values(cells: Sequence[str], title: Title) -> list[str]:
    """The different texts under a title."""
    return list(dict.fromkeys(map(str, filter(None, cells[title.columns.start : title.columns.stop]))))


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or says that it is."""
    return not text or text.lower() in _BLANKS
