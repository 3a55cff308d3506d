"""One table as terminal text, CSV, Markdown or booktabs LaTeX. Users' text stays text in each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from blockyard._console.text import printable, table
from instances.errors import InputError
from instances.files.grid import table_bytes

Value = str | int | float | None
SUFFIXES = {"csv": ".csv", "markdown": ".md", "latex": ".tex"}
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "`": r"\textasciigrave{}", "-": "-{}"}
_LATEX |= {sign: f"\\{sign}" for sign in "&%$#_{}"} | {sign: f"{{{sign}}}" for sign in "[]*"}


@dataclass(frozen=True)
class Sheet:
    """A header and lines, whose first `left` columns are text. The notes go under it, except in CSV."""

    header: Sequence[str]
    lines: Sequence[Sequence[Value]]
    left: int = 1
    notes: Sequence[str] = ()

    def cells(self) -> list[list[str]]:
        """The header and the lines, with numbers rounded for reading."""
        return [list(self.header), *([_shown(cell) for cell in line] for line in self.lines)]

    def render(self, form: str = "text") -> str:
        """The table as `text`, `csv`, `markdown` or `latex`."""
        if form == "csv":
            rounded = [[round(cell, 4) if isinstance(cell, float) else cell for cell in line] for line in self.lines]
            return table_bytes([self.header, *rounded], ".csv").decode().replace("\r\n", "\n").rstrip("\n")
        cells = self.cells()
        sides = "l" * self.left + "r" * (len(self.header) - self.left)
        if form == "text":
            return "\n".join([table(cells, self.left), *[""] * bool(self.notes), *self.notes])
        if form == "markdown":
            lines = ["| " + " | ".join(map(_markdown, line)) + " |" for line in cells]
            lines.insert(1, "|" + "|".join("---" if side == "l" else "---:" for side in sides) + "|")
            return "\n\n".join(["\n".join(lines), *map(_markdown, self.notes)])
        if form == "latex":
            head, *body = (" & ".join(map(_latex, line)) + r" \\" for line in cells)
            lines = [rf"\begin{{tabular}}{{{sides}}}", r"\toprule", head, r"\midrule", *body, r"\bottomrule"]
            return "\n".join([*lines, r"\end{tabular}", *(f"% {_one_line(note)}" for note in self.notes)])
        raise InputError(f'There is no table format "{form}". Choose from text, {", ".join(SUFFIXES)}.')


def _shown(cell: Value) -> str:
    if isinstance(cell, float):
        return f"{cell:,.{3 if 0 < cell < 0.1 else 2 if cell < 10 else 1}f}"
    return "-" if cell is None else f"{cell:,}" if isinstance(cell, int) else cell


def _one_line(text: str) -> str:
    return printable(text).replace("\n", " ")


def _markdown(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]|#])", r"\\\1", _one_line(text))
    return re.sub(r"[&<>$~]", lambda sign: f"&#{ord(sign[0])};", text)


def _latex(text: str) -> str:
    return re.sub(r"-(?=-)|[^-]", lambda sign: _LATEX.get(sign[0], sign[0]), _one_line(text))
