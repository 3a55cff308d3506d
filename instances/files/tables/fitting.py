"""A schedule's lengths, widths and allowed rows, held against the rows of its yard file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import product
from typing import Any

from instances import limits
from instances.errors import InputError, listed, notify, shortened
from instances.files.sizes import METRES, BadSize, Size, decimal_mark, decimals, read_size
from instances.files.tables.bad_lines import BadLine, Cause
from instances.files.tables.entries import Entry
from instances.files.tables.header import Title
from instances.files.tables.yard_file import YardFile
from instances.notation import Notation, number_text

_EVERY_ROW = ("all", "any", "*")
_SUSPECT = 100  # blocks; if every row holds more, a unit is probably wrong


class Fitting:
    """Give it each entry to `admit`. It then knows the keys that the instance needs for those that are left."""

    def __init__(
        self, yard: YardFile, entries: Sequence[Entry], columns: Mapping[str, Sequence[Title]], clearance: Size | None
    ) -> None:
        self._yard = yard
        self._headers = {name: columns[name][0].text for name in ("length", "width") if name in columns}
        self._mark = decimal_mark(text for entry in entries for text in (entry.length, entry.width) if text)
        self._unit = _common_unit(self._first_uses(entries), clearance)
        self._clearance = self._number(clearance) if clearance else Decimal(0)
        self._row_lengths = [self._number(row.length) for row in yard.rows if row.length]
        self._row_widths = [self._number(row.width) for row in yard.rows if row.width]
        self._rows_for: dict[tuple[str, Decimal | None], tuple[tuple[int, ...], Decimal]] = {}
        self._lengths: dict[int, Decimal] = {}  # by line, with the clearance
        self._allowed: dict[int, tuple[int, ...]] = {}  # by line
        self._in_a_narrow_row: list[int] = []  # lines

    def admit(self, entry: Entry) -> None:
        """Note the entry's length and rows. Raises `BadLine` if it has none, or fits nowhere."""
        first_row = entry.place and self._row_named(entry.place.row, f"{entry.name} stands in")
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
        if first_row and first_row not in rows:
            self._in_a_narrow_row.append(entry.line)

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
        if narrow := [ids[line] for line in self._in_a_narrow_row if line in ids]:
            notify(f"These start in a row that they may not use: {listed(narrow)}. They may stay, but not go back.")
        if not self._row_lengths:
            return keys, notation
        lengths = {ids[line]: length for line, length in self._lengths.items() if line in ids}
        if lengths and _SUSPECT * max(lengths.values()) < min(self._row_lengths):
            notify(
                f"The longest block has {self._text(max(lengths.values()))}, and the shortest row has "
                f"{self._text(min(self._row_lengths))}. Check that the two files have the right units."
            )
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

    def _first_uses(self, entries: Sequence[Entry]) -> dict[str | None, str]:
        """For each unit, and for None, the first size that has it."""
        uses: dict[str | None, str] = {}
        for row in self._yard.rows:
            for column, size in (("length", row.length), ("width", row.width)):
                if size:
                    uses.setdefault(size.unit, f"the {column} on line {row.line} of the yard file")
        for entry, (column, header) in product(entries, self._headers.items()):
            with suppress(BadSize):
                unit = read_size(getattr(entry, column), self._mark, header).unit
                uses.setdefault(unit, f"the {column} on line {entry.line}")
        return uses

    def _number(self, size: Size) -> Decimal:
        """In the common unit. Where the units differ, that is the metre, so the product is exact."""
        return size.number if size.unit in (None, self._unit) else size.number * METRES[size.unit or "m"]

    def _text(self, number: Decimal) -> str:
        return f"{number_text(number)} {self._unit}"

    def _size(self, entry: Entry, column: str, text: str) -> Decimal | None:
        if column not in self._headers:
            return None
        try:
            return self._number(read_size(text, self._mark, self._headers[column]))
        except BadSize as fault:
            raise BadLine(Cause.BAD_SIZE, f"the {column} of {entry.name} is {fault}") from None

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
            if rows := self._yard.rows_between(part[: dash.start()].strip(), part[dash.end() :].strip()):
                return iter(rows)
        return iter([self._row_named(part, context)])

    def _row_named(self, name: str, context: str) -> int:
        if (number := self._yard.number_of(name)) is None:
            known = listed(row.name for row in self._yard.rows)
            raise BadLine(Cause.NO_SUCH_ROW, f'{context} row "{shortened(name)}", but the yard file has only {known}')
        return number


def _common_unit(uses: Mapping[str | None, str], clearance: Size | None) -> str:
    """The one unit of all sizes, or else the metre. A size with no unit is in metres only if all the others are."""
    others = [unit for unit in uses if unit not in (None, "m")]
    if others and None in uses:
        raise InputError(
            f"{uses[others[0]]} is in {others[0]}, but {uses[None]} has no unit. "
            f"Write each unit in its header, as in length ({others[0]}) or length (m)."
        )
    if others and clearance and clearance.unit is None:
        number = number_text(clearance.number)
        raise InputError(f"{uses[others[0]]} is in {others[0]}, so --clearance needs a unit too, as in {number}m.")
    units = {unit or "m" for unit in uses} | ({clearance.unit or "m"} if clearance else set())
    return units.pop() if len(units) == 1 else "m"
