"""One table as terminal text, CSV, Markdown or booktabs LaTeX. Users' text stays text in each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from blockyard._bench.latex_table import latex_table
from blockyard._console.text import printable, table
from instances.errors import InputError
from instances.files.grid import table_bytes

Value = str | int | float | None
SUFFIXES = {"csv": ".csv", "markdown": ".md", "latex": ".tex"}


class Remark(NamedTuple):
    """A warning. Its `fact` belongs to the results. Its `advice` is for the user, and is never typeset."""

    fact: str
    advice: str = ""

    @property
    def text(self) -> str:
        """Both."""
        return f"{self.fact} {self.advice}".strip()


@dataclass(frozen=True)
class Sheet:
    """A header and lines, whose first `left` columns are text. The notes and the warnings go under it.

    CSV has no notes, and has the warnings in a last column. It always has the `optional` columns, which the other forms
    leave out if they say nothing. With `grouped`, lines that begin alike belong together.
    """

    header: Sequence[str]
    lines: Sequence[Sequence[Value]]
    left: int = 1
    notes: Sequence[str] = ()
    warnings: Sequence[Remark] | None = None
    optional: Sequence[str] = ()
    grouped: bool = False

    @property
    def footnotes(self) -> list[str]:
        """All that goes under the table."""
        return [*self.notes, *(remark.text for remark in self.warnings or ())]

    def cells(self) -> list[list[str]]:
        """The header and the lines, with numbers rounded for reading."""
        shown = [k for k, name in enumerate(self.header) if name not in self.optional or self._says_something(k)]
        return [[_shown(line[k]) for k in shown] for line in (self.header, *self.lines)]

    def render(self, form: str = "text") -> str:
        """The table as `text`, `csv`, `markdown` or `latex`."""
        if form == "csv":
            return self._csv()
        if form == "text":
            return "\n".join([table(self.cells(), self.left), *[""] * bool(self.footnotes), *self.footnotes])
        cells = [list(map(_one_line, line)) for line in self.cells()]
        notes = [_one_line(note) for note in (*self.notes, *(remark.fact for remark in self.warnings or ())) if note]
        if form == "markdown":
            lines = ["| " + " | ".join(map(_markdown, line)) + " |" for line in cells]
            lines.insert(1, "|" + "---|" * self.left + "---:|" * (len(cells[0]) - self.left))
            return "\n\n".join(["\n".join(lines), *map(_markdown, notes)])
        if form == "latex":
            return latex_table(cells, self.left, notes, self.grouped)
        raise InputError(f'There is no table format "{form}". Choose from text, {", ".join(SUFFIXES)}.')

    def _says_something(self, column: int) -> bool:
        """A count of 0 says nothing, but a gap of 0.0 does."""
        return any(line[column] or isinstance(line[column], float) for line in self.lines)

    def _csv(self) -> str:
        lines: list[list[Value]] = [list(self.header), *(list(map(_rounded, line)) for line in self.lines)]
        if self.warnings is not None:
            warnings = _one_line(" ".join(remark.text for remark in self.warnings))
            lines = [[*lines[0], "warnings"], *([*line, warnings] for line in lines[1:])]
        return table_bytes(lines, ".csv").decode().replace("\r\n", "\n").rstrip("\n")


def _rounded(cell: Value) -> Value:
    """To four decimals. But a tiny number keeps two digits, so that no p-value becomes 0."""
    if not isinstance(cell, float):
        return cell
    return round(cell, 4) if abs(cell) >= 0.001 else float(f"{cell:.2g}")


def _shown(cell: Value) -> str:
    if isinstance(cell, float):
        return "<0.001" if 0 < cell < 0.0005 else f"{cell:z,.{3 if 0 < cell < 0.1 else 2 if cell < 10 else 1}f}"
    return "-" if cell is None else f"{cell:,}" if isinstance(cell, int) else cell


def _one_line(text: str) -> str:
    return printable(text).replace("\n", " ")


def _markdown(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]|#])", r"\\\1", text)
    return re.sub(r"[&<>$~]", lambda sign: f"&#{ord(sign[0])};", text)
