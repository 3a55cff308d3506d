"""Where the blocks of a table stand at the start."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from instances.errors import InputError, counted, listed, notify, shortened
from instances.files.tables.bad_lines import BadLine, BadLines, Cause
from instances.files.tables.entries import Entry, Place
from instances.files.tables.yard_file import YardFile
from instances.files.times import whole_number


class Numbering(NamedTuple):
    """Our number for each row that the file names, and the number at which its rows and its positions start."""

    row: dict[str, int]
    first_row: int | None  # None if the rows have names
    first_position: int
    misnamed: frozenset[int] = frozenset()  # the positions on lines whose row the yard file lacks

    def names(self, rows: int) -> tuple[str, ...]:
        """The file's names for a yard of so many rows; none if they are our own numbers."""
        if self.first_row is not None:
            return tuple(map(str, range(rows))) if self.first_row == 0 else ()
        extra = (f"extra-{k}" for k in range(1, rows + 1) if f"extra-{k}" not in self.row)
        return (*self.row, *extra)[:rows]


def numbering_of(places: Collection[Place], others: Collection[Place] = ()) -> Numbering:
    """Rows that all have numbers keep them. Otherwise they are numbered in natural order.

    The `others` are on bad lines. They have no say in that, but a row that they name is a row of the yard.
    """
    first_position = min([1, *(place.position for place in places)])
    numbers = {place.row: whole_number(place.row) for place in places}
    if None in numbers.values():
        names = sorted({place.row for place in (*places, *others)}, key=_natural)
        return Numbering({name: k for k, name in enumerate(names, 1)}, None, first_position)
    first_row = 0 if 0 in numbers.values() else 1
    return Numbering(
        {name: (number or 0) + 1 - first_row for name, number in numbers.items()}, first_row, first_position
    )


def numbering_in(yard: YardFile, places: Collection[Place], others: Collection[Place]) -> Numbering:
    """The rows have the order of the yard file. The `others` are on bad lines."""
    numbers = {place.row: yard.number_of(place.row) for place in (*places, *others)}
    first_position = min([1, *(place.position for place in places)])
    misnamed = frozenset(place.position for place in others if numbers[place.row] is None)
    return Numbering({name: number for name, number in numbers.items() if number}, 1, first_position, misnamed)


def announce(numbering: Numbering) -> None:
    """Say where the file's numbers are not ours."""
    if numbering.first_row is None:
        notify(f"The rows have names. Saved instances and plans number them in this order: {listed(numbering.row)}.")
        if doubt := _rows_alike(numbering):
            notify(f"{doubt.strip()}.")
    for noun, first in (("row", numbering.first_row), ("position", numbering.first_position)):
        if first == 0:
            notify(f"A {noun} is 0, so the {noun}s count from 0. Saved instances and plans count from 1.")


def fill_rows(
    entries: Sequence[Entry], places: Mapping[int, Place], numbering: Numbering, bad: BadLines
) -> dict[int, list[Entry]]:
    """The entries of each row, from the inside out. `places` also has the lines that are bad already.

    Such a line leaves no gap: the blocks in front of it are not at fault, and move up if it is left out.
    """
    claimed: dict[int, set[int]] = defaultdict(lambda: set(numbering.misnamed))  # any row may have been meant
    for place in places.values():
        if place.row in numbering.row:
            claimed[numbering.row[place.row]].add(place.position)
    first_gap = {
        row: min(set(range(numbering.first_position, numbering.first_position + len(positions) + 1)) - positions)
        for row, positions in claimed.items()
    }
    rows: dict[int, dict[int, Entry]] = defaultdict(dict)
    doubt = _rows_alike(numbering)
    for entry in entries:
        if entry.place is None:
            continue
        row, position = numbering.row[entry.place.row], entry.place.position
        if position in rows[row]:
            bad.add(entry.line, BadLine(Cause.SLOT_TAKEN, f"{_stands(entry)}, where {rows[row][position].name} is too"))
        elif position > first_gap[row]:
            detail = f"{_stands(entry)}, but position {first_gap[row]} is empty"
            detail += " (some line has position 0, so all rows count from 0)" * (first_gap[row] == 0)
            bad.add(entry.line, BadLine(Cause.GAP, f"{detail}.{doubt}" if doubt else detail))
        else:
            rows[row][position] = entry
    return {row: [held[position] for position in sorted(held)] for row, held in rows.items() if held}


def least_size(rows: Mapping[int, Sequence[Entry]], numbering: Numbering) -> tuple[int, int]:
    """The rows, and the slots in each, that the initial blocks need."""
    count = len(numbering.row) if numbering.first_row is None else max(rows, default=0)
    return count, max(map(len, rows.values()), default=0)


def require_inside(rows: Mapping[int, Sequence[Entry]], numbering: Numbering, count: int, capacity: int) -> None:
    """A block outside the yard is taken for a fault of the flags, and not of its line."""
    least_rows, least_capacity = least_size(rows, numbering)
    if least_rows <= count and least_capacity <= capacity:
        return
    outside = [row[-1] for number, row in rows.items() if number > count or len(row) > capacity]
    if (doubt := _rows_alike(numbering)) and least_rows > count:
        raise InputError(f"the file names {counted(least_rows, 'row')}, but --rows is {count}.{doubt}.")
    if not outside:
        raise InputError(f"the file names {counted(least_rows, 'row')}, but --rows is {count}. Raise it.")
    raise InputError(
        f"line {outside[0].line}: {_stands(outside[0])}, outside a yard of {count} by {capacity}. "
        f"Raise --rows or --row-capacity: the file needs at least {least_rows} by {least_capacity}."
    )


def require_slots(rows: Mapping[int, Sequence[Entry]], slots: Sequence[int], source: str) -> None:
    """Refuse a row that starts with more blocks than its own slots. `source` says where those are given."""
    for number, entries in rows.items():
        if number <= len(slots) and len(entries) > slots[number - 1]:
            extra = entries[slots[number - 1]]
            raise InputError(
                f"line {extra.line}: {_stands(extra)}, but {source} gives that row "
                f"{counted(slots[number - 1], 'slot')}. Give it more, or move a block."
            )


def _stands(entry: Entry) -> str:
    assert entry.place is not None
    return f"{entry.name} is in row {shortened(entry.place.row)}, position {entry.place.position}"


def _rows_alike(numbering: Numbering) -> str:
    """A sentence, less its full stop, if the names of some rows differ only in case or spaces."""
    spellings = Counter(map(_plainly, numbering.row))
    alike = [name for name in numbering.row if spellings[_plainly(name)] > 1]
    if numbering.first_row is not None or not alike:
        return ""
    return f" These are read as different rows: {listed(alike)}. If they are one row, spell it one way"


def _plainly(name: str) -> str:
    return "".join(name.casefold().split())


def _natural(name: str) -> tuple[list[tuple[int, str]], str]:
    """A key by which `A-2` comes before `A-10`: a number with fewer digits is smaller."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [(len(part.lstrip("0")), part.lstrip("0")) if k % 2 else (0, part) for k, part in enumerate(parts)], name
