"""The lines of a table that cannot be planned. They are gathered, so that one message can name them all."""

from collections import defaultdict
from enum import Enum

from instances.errors import InputError, counted, listed

_SHOWN = 5  # lines of each cause


class Cause(Enum):
    """What is wrong with a line, and how to correct it."""

    EXTRA_CELLS = "more cells than the header", "Put quotes around text that holds a comma."
    ERROR_VALUE = "an error value in a cell", "Correct the formula, or type the value."
    TWO_VALUES = "too many values under one merged header", "Give each column a header of its own."
    TOTALS = "totals", "Delete the line."
    NO_ID = "no id", "Fill it in, or delete the line."
    HALF_A_PLACE = "a place that cannot be read", "Give a row and a whole number as the position, or neither."
    NO_ARRIVAL = "neither a place nor an arrival", "Give one of the two."
    HALF_A_WINDOW = "a window that is not clear", "Give one time, or both ends of a window."
    BAD_TIME = "a time that cannot be read", "Write it like 12 or 2019-03-14."
    NO_YEAR = "a date with no year", "Add the year. CSV holds a date as its cell shows it, so a workbook may have it."
    NO_DATE = "a time of day with no date", "Add the date, or give a period of less than a day: --period-length 15min."
    OTHER_KIND = "a time of another kind than the rest", "Write all times as dates, or all as period numbers."
    OTHER_ORDER = "a date in another order than the rest", "Write all dates one way."
    FAR_TIME = "a time that is far from the rest", "Correct it. For a block that never leaves, leave the cell empty."
    BACKWARD_WINDOW = "a window that runs backwards", "Swap its two ends."
    LEAVES_FIRST = "a departure before the arrival", "Correct one of the two."
    WINDOWS_MEET = "windows that overlap", "The store window must end before the retrieve window starts."
    SAME_PERIOD = (
        "an arrival and a departure in one period",
        "That cannot be planned, since blocks go out before they come in. Use a shorter --period-length, or leave "
        "such blocks out with --skip-same-period.",
    )
    TWICE = "a block that is in the yard twice at once", "Give each its own id, as with --column block=Hull+Block."
    SLOT_TAKEN = "a place that is taken", "Move one of the two blocks."
    GAP = "an empty slot behind a block", "Number each row from its inner end, with no gap."
    BAD_SIZE = "a size that cannot be used", "Write a number above 0, such as 20 or 20.5."
    FITS_NOWHERE = "a block that fits into no row", "Correct its size, or the yard file."
    NO_SUCH_ROW = "a row that the yard file lacks", "Correct the name, or add the row to the yard file."

    def __init__(self, fault: str, remedy: str) -> None:
        self.fault, self.remedy = fault, remedy


class BadLine(Exception):
    """One line cannot be planned. `detail` says what it holds."""

    def __init__(self, cause: Cause, detail: str) -> None:
        super().__init__(detail)
        self.cause, self.detail = cause, detail


class BadLines:
    """Each bad line, with the first fault that was found in it."""

    def __init__(self) -> None:
        self._faults: dict[int, tuple[Cause, str]] = {}

    def __len__(self) -> int:
        return len(self._faults)

    def __contains__(self, line: int) -> bool:
        return line in self._faults

    def add(self, line: int, fault: BadLine) -> None:
        """Note a fault of a line."""
        self._faults.setdefault(line, (fault.cause, fault.detail))

    def refusal(self, may_skip: bool, also: str | None) -> InputError:
        """The one message for all of them. `also` is a further fault, of the whole file."""
        if len(self) == 1:
            [(line, (cause, detail))] = self._faults.items()
            skip = " Or leave the line out with --skip-bad-lines." if may_skip else ""
            parts = [f"line {line}: {detail}. {cause.remedy}{skip}"]
        else:
            skip = ", or leave them out with --skip-bad-lines" if may_skip else ""
            parts = [f"{len(self):,} lines cannot be planned. Correct them{skip}."]
            for cause, lines in self._by_cause().items():
                parts.append(f"  {counted(len(lines), 'line')} with {cause.fault}. {cause.remedy}")
                parts += [f"    line {line}: {self._faults[line][1]}" for line in lines[:_SHOWN]]
                parts += [f"    also: {_lines_text(lines[_SHOWN:])}"] if lines[_SHOWN:] else []
        return InputError("\n".join(parts + ([f"Also, {also}"] if also else [])))

    def summary(self) -> str:
        """The notice for lines that are left out."""
        causes = (f"{len(ls):,} with {cause.fault} ({_lines_text(ls)})" for cause, ls in self._by_cause().items())
        return f"Left out {counted(len(self), 'bad line')}: {'; '.join(causes)}."

    def _by_cause(self) -> dict[Cause, list[int]]:
        lines = defaultdict(list)
        for line in sorted(self._faults):
            lines[self._faults[line][0]].append(line)
        return lines


def _lines_text(lines: list[int]) -> str:
    return f"{'line' if len(lines) == 1 else 'lines'} {listed(lines)}"
