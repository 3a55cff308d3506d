"""The cells of a CSV or TSV text. A quotation mark that would swallow other cells is refused."""

import csv
import io
import re
from collections.abc import Iterator, Sequence

from instances.errors import InputError, counted, shortened
from instances.files.grid import Grid, Lines, require_few_cells, unguarded
from instances.files.times import date_readings

_DELIMITERS = (",", ";", "\t", "|")
_LONGEST_LINE = 1_000_000
_NUMBER = re.compile(r"[\d.,:]*\d")


class StrayQuote(InputError):
    """A quotation mark has joined cells or lines that were meant to be apart."""


def text_grids(text: str) -> Iterator[Grid]:
    """The text under each delimiter that it may use. A `sep=` line settles which."""
    declared = re.match(r'\s*+"?sep=(.)', text, re.IGNORECASE)
    for delimiter in [declared[1]] if declared and declared[1] not in '" ' else _DELIMITERS:
        yield Grid(None, _split(text, delimiter))


def _split(text: str, delimiter: str) -> Lines:
    """The lines that are not empty. A line of the table may be several of the file, if a cell holds a line end."""
    source: list[str] = []  # of the present line of the table

    def physical_lines() -> Iterator[str]:
        for line in io.StringIO(text):
            if len(line) > _LONGEST_LINE:
                raise csv.Error(f"the line is past the limit of {_LONGEST_LINE:,} characters")
            source.append(line)
            yield line
        source.append("")  # only a quotation that is still open asks for more

    start, total, widest = 1, 0, 0
    try:
        for cells in csv.reader(physical_lines(), delimiter=delimiter, skipinitialspace=True):
            if len(source) > 1:
                _require_one_line(start, source, cells, delimiter)
            if len(cells) < widest and '"' in source[0]:
                _require_no_dittos(start, cells, widest - len(cells), delimiter)
            total, widest = total + len(cells), max(widest, len(cells))
            require_few_cells(start, total)
            if any(texts := [unguarded(cell.strip()) for cell in cells]):
                yield start, texts
            start += len(source)
            source.clear()
    except csv.Error as error:
        raise StrayQuote(f"line {start}: {error}. Look for a quotation mark that is never closed.") from None


def _require_one_line(start: int, source: Sequence[str], cells: Sequence[str], delimiter: str) -> None:
    """A note of several lines is sound. Lines of the table that a quotation has run over are not."""
    if not source[-1]:
        if "\n" in cells[-1].rstrip() or delimiter in cells[-1]:
            opened = start + sum(cell.count("\n") for cell in cells[:-1])
            raise StrayQuote(
                f"line {opened}: a quotation mark is never closed, so the rest of the file would be one cell. "
                "Close it, or delete it."
            )
    elif not _is_well_quoted("".join(source), delimiter) or any(
        _holds_lines(cells, column, delimiter) for column, cell in enumerate(cells) if "\n" in cell
    ):
        raise StrayQuote(
            f"line {start}: a quotation mark is closed only on line {start + len(source) - 1}, so these lines would be "
            "read as one. Delete the two marks. If they do enclose one note, take its line ends out."
        )


def _is_well_quoted(source: str, delimiter: str) -> bool:
    """Whether a cell ends wherever a quotation does. If not, the closing mark was meant to open another."""
    unpadded = re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', source)
    try:
        list(csv.reader(io.StringIO(unpadded), delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True


def _holds_lines(cells: Sequence[str], column: int, delimiter: str) -> bool:
    """Whether this cell of several lines, split in its turn, has times where the table has them.

        K2,3,10,"        Here the note of K2 is empty, and then K3,4,7, on a second line. That second line has
        K3,4,7,"         times under 3 and 10, and it ends in the column in which the note began.

    A real note may hold numbers and commas too. But it seldom ends in just that column, or has only times under times.
    """

    def under_times(line: Sequence[str]) -> list[bool]:
        columns = (k for k, text in enumerate(line[: len(cells)]) if k != column and text.strip())
        return [_is_time(line[k]) for k in columns if _is_time(cells[k]) or not cells[k].strip()]

    first, *others = (line.split(delimiter) for line in cells[column].split("\n"))
    first = [""] * column + first
    if len(others[-1]) == column + 1:
        return any(any(under_times(line)) for line in (first, *others) if len(line) > 1)
    whole = [first] * (len(first) >= len(cells)) + [line for line in others if len(line) > max(1, _last_time(cells))]
    return any((found := under_times(line)) and all(found) for line in whole)


def _last_time(cells: Sequence[str]) -> int:
    return max((k for k, cell in enumerate(cells) if _is_time(cell)), default=len(cells))


def _is_time(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text.strip()) or date_readings(text.strip()))


def _require_no_dittos(line: int, cells: Sequence[str], missing: int, delimiter: str) -> None:
    """Two stray marks on a line enclose the cells between them. The later cells move left, and some are `missing`."""
    for cell in cells:
        first, *inner = cell.split(delimiter)
        are_dittos = inner and not first.strip() and not inner[-1].strip()
        if are_dittos or (len(inner) == missing and any(map(_is_time, inner[:-1])) and not _is_time(cell)):
            raise StrayQuote(
                f'line {line}: two quotation marks make one cell of "{shortened(cell)}", and the line is too short. '
                f"Delete the marks. If they are right, end the line with {counted(missing, 'empty cell')}."
            )
