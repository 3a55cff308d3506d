"""A schedule's lengths, widths and allowed rows, held against the rows of its yard file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from instances import limits
from instances.errors import InputError, listed, notify, shortened
from instances.files.sizes import METRES, BadSize, Size, decimal_mark, decimals, read_size, unit_in
from instances.files.tables.bad_lines import BadLine, Cause
from instances.files.tables.entries import Entry
from instances.files.tables.header import Title
from instances.files.tables.yard_file import YardFile
from instances.notation import Notation, number_text

_EVERY_ROW = ("all", "any", "*")


class Fitting:
    """Give it each entry to `admit`. It then knows the keys that the instance needs for those that are left."""

    def __init__(
        self, yard: YardFile, entries: Sequence[Entry], columns: Mapping[str, Sequence[Title]], clearance: Size | None
    ) -> None:
        self._yard = yard
        self._header_units = {name: unit_in(columns[name][0].text) for name in ("length", "width") if name in columns}
        texts = {text for entry in entries for text in (entry.length, entry.width) if text}
        self._mark = decimal_mark(texts)
        of_rows = [size for row in yard.rows for size in (row.length, row.width) if size]
        stated = {*self._header_units.values(), *map(self._unit_of, texts), *(size.unit for size in of_rows)}
        self._unit = _common_unit(stated | {clearance.unit} if clearance and clearance.unit else stated)
        self._has_bare_sizes = any(size.unit is None for size in of_rows)
        self._clearance = self._number(clearance) if clearance else Decimal(0)
        self._row_lengths = [self._number(row.length) for row in yard.rows if row.length]
        self._row_widths = [self._number(row.width) for row in yard.rows if row.width]
        self._rows_for: dict[tuple[str, Decimal | None], tuple[tuple[int, ...], Decimal]] = {}
        self._lengths: dict[int, Decimal] = {}  # by line, with the clearance
        self._allowed: dict[int, tuple[int, ...]] = {}  # by line

    def admit(self, entry: Entry) -> None:
        """Note the entry's length and rows. Raises `BadLine` if it has none, or fits nowhere."""
        if entry.place:
            self._row_named(entry.place.row, f"{entry.name} stands in")
        length, width = self._size(entry, "length", entry.length), self._size(entry, "width", entry.width)
        if (key := (entry.allowed_rows, width)) not in self._rows_for:
            rows = self._wide_enough(entry, self._named_rows(entry), width)
            self._rows_for[key] = rows, max(self._row_lengths[row - 1] if length else Decimal(0) for row in rows)
        rows, longest = self._rows_for[key]
        if length is not None:
            if length + self._clearance > longest:
                space = f", with a clearance of {self._text(self._clearance)}" if self._clearance else ""
                which = "row" if len(rows) == len(self._yard.rows) else "row that it may use"
                detail = f"{entry.name} is {self._text(length)} long{space}, but the longest {which} has"
                raise BadLine(Cause.FITS_NOWHERE, f"{detail} {self._text(longest)}")
            self._lengths[entry.line] = length + self._clearance
        if len(rows) < len(self._yard.rows):
            self._allowed[entry.line] = rows

    def require_room(self, rows: Mapping[int, Sequence[Entry]]) -> None:
        """Refuse a row that is longer at the start than the yard file allows."""
        for number, entries in rows.items() if self._row_lengths else ():
            taken, length = sum(self._lengths[entry.line] for entry in entries), self._row_lengths[number - 1]
            if taken > length:
                row, space = self._yard.rows[number - 1], " with their clearance" * bool(self._clearance)
                raise InputError(
                    f"line {entries[-1].line}: row {shortened(row.name)} starts overfull. Its blocks "
                    f"({listed(entry.block for entry in entries)}) need {self._text(Decimal(taken))}{space}, but line "
                    f"{row.line} of the yard file gives it {self._text(length)}. Correct a length, or move a block."
                )

    def keys(self, ids: Mapping[int, str], notation: Notation) -> tuple[dict[str, Any], Notation]:
        """The added rules for the blocks with these ids by line, and how to write their lengths back."""
        keys: dict[str, Any] = {
            "allowed_rows": {ids[line]: rows for line, rows in self._allowed.items() if line in ids}
        }
        if self._has_bare_sizes and self._unit != "m":
            notify(f"Some sizes are in {self._unit}, so those with no unit are read in {self._unit} too.")
        if not self._row_lengths:
            return keys, notation
        lengths = {ids[line]: length for line, length in self._lengths.items() if line in ids}
        digits = max(map(decimals, {*lengths.values(), *self._row_lengths, self._clearance}))
        scale, longest = 10**digits, max(self._row_lengths)
        if max(longest, 1) * scale > limits.LENGTH:
            raise limits.PastLimit(
                f"a row of {self._text(longest)}, with lengths of {digits} decimals, is past the limit of "
                f"{limits.LENGTH:,} steps. Round the lengths, or use a larger unit."
            )
        keys["row_lengths"] = [int(length * scale) for length in self._row_lengths]
        keys["lengths"] = {block: int(length * scale) for block, length in lengths.items()}
        return keys, replace(
            notation, length_scale=scale, length_unit=self._unit, clearance=int(self._clearance * scale)
        )

    def _unit_of(self, text: str) -> str | None:
        try:
            return read_size(text, self._mark).unit
        except BadSize:
            return None

    def _number(self, size: Size) -> Decimal:
        """In the common unit. Where the units differ, that is the metre, so the product is exact."""
        return size.number if size.unit in (None, self._unit) else size.number * METRES[size.unit or "m"]

    def _text(self, number: Decimal) -> str:
        return f"{number_text(number)} {self._unit}"

    def _size(self, entry: Entry, column: str, text: str) -> Decimal | None:
        if column not in self._header_units:
            return None
        try:
            number, unit = read_size(text, self._mark)
        except BadSize as fault:
            raise BadLine(Cause.BAD_SIZE, f"the {column} of {entry.name} is {fault}") from None
        unit = unit or self._header_units[column]
        self._has_bare_sizes |= unit is None
        return self._number(Size(number, unit))

    def _wide_enough(self, entry: Entry, rows: Sequence[int], width: Decimal | None) -> tuple[int, ...]:
        if width is None:
            return tuple(rows)
        if (widest := max(self._row_widths[row - 1] for row in rows)) < width:
            which = "row" if len(rows) == len(self._yard.rows) else "row that it may use"
            detail = f"{entry.name} is {self._text(width)} wide, but the widest {which} has {self._text(widest)}"
            raise BadLine(Cause.FITS_NOWHERE, detail)
        return tuple(row for row in rows if self._row_widths[row - 1] >= width)

    def _named_rows(self, entry: Entry) -> list[int]:
        """The rows in the cell `allowed_rows`: a list such as `1; 3; 5-7`. An empty cell allows them all."""
        text = entry.allowed_rows
        if not re.search("[^,;|\\s]", text) or (text.casefold() in _EVERY_ROW and not self._yard.number_of(text)):
            return list(range(1, len(self._yard.rows) + 1))
        is_one_name = any(row.name == text for row in self._yard.rows)
        parts = [text] if is_one_name else filter(None, map(str.strip, re.split("[,;|\\n]", text)))
        return sorted({row for part in parts for row in self._rows_in(part, f"{entry.name} is allowed in")})

    def _rows_in(self, part: str, context: str) -> Iterator[int]:
        """A name; or several with spaces between them; or a range. Names may hold spaces and hyphens themselves."""
        words = part.split()
        if len(words) > 1 and not any(row.name.casefold() == part.casefold() for row in self._yard.rows):
            numbers = [self._yard.number_of(word) for word in words]
            if all(numbers):
                return filter(None, numbers)
        for dash in () if self._yard.number_of(part) else re.finditer(r"\.\.|[-~\u2013]", part):
            first, last = (self._yard.number_of(end.strip()) for end in (part[: dash.start()], part[dash.end() :]))
            if first and last and first <= last:
                return iter(range(first, last + 1))
        return iter([self._row_named(part, context)])

    def _row_named(self, name: str, context: str) -> int:
        if (number := self._yard.number_of(name)) is None:
            known = listed(row.name for row in self._yard.rows)
            raise BadLine(Cause.NO_SUCH_ROW, f'{context} row "{shortened(name)}", but the yard file has only {known}')
        return number


def _common_unit(stated: set[str | None]) -> str:
    """The one unit that the files state, or else the metre."""
    units = sorted(filter(None, stated))
    if len(units) > 1:
        notify(
            f"The sizes are in {' and '.join(units)}. All are turned into metres; one with no unit is read as metres."
        )
    return units[0] if len(units) == 1 else "m"
