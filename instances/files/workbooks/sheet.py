"""One sheet of a workbook, whatever its format, and its lines."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from instances.errors import InputError, listed, notify
from instances.files.grid import EXCEL_EPOCH, Copied, Covered, Dressed, Uncalculated, require_few_cells


class Merge(NamedTuple):
    """A merged range, which shows the value of its first cell."""

    columns: range
    last_line: int
    text: str = ""


class Sheet:
    """Texts by line and column, put in any order. Lines count from 1, and columns from 0."""

    def __init__(self) -> None:
        self.merges: dict[int, list[Merge]] = defaultdict(list)  # by their first line
        self.hidden_lines: set[int] = set()
        self._lines: dict[int, list[str]] = defaultdict(list)
        self._cells = 0

    def put(self, line: int, column: int, text: str) -> None:
        """Fill one cell."""
        if not text:
            return
        cells = self._lines[line]
        if column >= len(cells):
            self._widen(line, cells, column + 1)
        elif cells[column]:
            raise InputError(f"line {line}: the workbook holds column {column + 1} twice. Save it again, or as CSV.")
        cells[column] = text

    def lines(self) -> Iterator[tuple[int, list[str]]]:
        """The lines that hold something of their own. A merged range gives its value to each of its cells."""
        merges: list[Merge] = []
        for line, cells in sorted(self._lines.items()):
            merges = [merge for merge in merges if merge.last_line >= line]
            for merge in merges:
                self._copy(line, cells, merge.columns, merge.text)
            for merge in self.merges.get(line, ()):
                if merge.columns.start < len(cells) and (text := cells[merge.columns.start]):
                    merges.append(merge._replace(text=_copy_of(text)))
                    self._copy(line, cells, merge.columns, text)
            yield line, cells
        if hidden := sorted(self.hidden_lines & self._lines.keys()):
            notify(f"Hidden lines are read like the others: {listed(hidden)}. Delete any that are not to be planned.")

    def _widen(self, line: int, cells: list[str], width: int) -> None:
        self._count(line, width - len(cells))
        cells += [""] * (width - len(cells))

    def _copy(self, line: int, cells: list[str], columns: range, text: str) -> None:
        self._count(line, len(columns))
        cells += [""] * (columns.stop - len(cells))
        covered = text if isinstance(text, Uncalculated) else Covered(text)
        cells[columns.start : columns.stop] = [text, *[covered] * (len(columns) - 1)]

    def _count(self, line: int, cells: int) -> None:
        self._cells += cells
        require_few_cells(line, self._cells)


def _copy_of(text: str) -> str:
    if isinstance(text, Uncalculated):
        return text
    return _DressedCopy(text, text.shown) if isinstance(text, Dressed) else Copied(text)


class _DressedCopy(Dressed, Copied):
    """An id with a format may be merged over several lines."""


class Tab(NamedTuple):
    """A sheet's name. Its cells are read only when they are asked for."""

    name: str
    is_visible: bool
    read: Callable[[], Sheet]


class Book(NamedTuple):
    """`epoch` is the day from which the workbook counts its dates."""

    tabs: Sequence[Tab]
    epoch: datetime = EXCEL_EPOCH
