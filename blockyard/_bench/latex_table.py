"""A table in LaTeX that fits the page of an `article`, and needs only `booktabs`.

Headers take several lines, and long names are wrapped. Columns that still do not fit go into a second table below,
which repeats the names. A long table is cut into pieces, between which a page may break.
"""

import re
import textwrap
from collections.abc import Iterator, Sequence

from blockyard._bench.latex_text import FOREIGN_TEXT, escaped, width

_PAGE = 345.0  # points: the text width of `article`
_EM = 8.0  # points, in \scriptsize; its letters are wider than its 7 points suggest
_GAP = 5.0  # points between two columns
_WIDEST_TEXT, _NARROWEST_TEXT = 170.0, 62.0  # points for one column of names
_LINES_ON_A_PAGE = 48
_HEADER_LETTERS = 6  # on one line of a header

_Lines = Sequence[Sequence[str]]


def latex_table(cells: _Lines, left: int, notes: Sequence[str], grouped: bool) -> str:
    """`cells` has the header first. The first `left` columns hold names, and the others numbers."""
    header, *body = cells
    widths = [_column_width(title, column) for title, *column in zip(*cells, strict=True)]
    pieces = []
    for columns in _panels(widths, left):
        limit = _text_limit([widths[k] for k in columns], left)
        for lines in _pages([[line[k] for k in columns] for line in body], limit):
            pieces.append(_tabular([header[k] for k in columns], lines, left, limit, grouped))
    if len(body) <= _LINES_ON_A_PAGE / 2:  # a short table keeps its notes on its own page
        pieces[-1] += "\\par\\smallskip\n" + _notes(notes)
    elif notes:
        pieces.append(_notes(notes))
    opening = (
        rf"\noindent\begin{{minipage}}{{\linewidth}}\scriptsize\raggedright\setlength{{\tabcolsep}}{{{_GAP / 2}pt}}"
    )
    return "\n".join([FOREIGN_TEXT, "\n\\par\\medskip\n".join(f"{opening}\n{p}\n\\end{{minipage}}" for p in pieces)])


def latex_document(tables: dict[str, str]) -> str:
    """A whole document, with a section for each table."""
    sections = (f"\\section*{{{escaped(title)}}}\n{table}\n" for title, table in tables.items())
    return "\n".join(
        [r"\documentclass{article}", r"\usepackage{booktabs}", r"\begin{document}", *sections, r"\end{document}"]
    )


def _column_width(title: str, column: Sequence[str]) -> float:
    return _EM * max(map(width, [*_stacked(title), *column])) + _GAP


def _panels(widths: Sequence[float], left: int) -> list[list[int]]:
    """The columns of each table: all the names, and an even share of the numbers. As few tables as will fit."""
    names, numbers = list(range(left)), range(left, len(widths))
    room = _PAGE - sum(min(widths[k], _NARROWEST_TEXT) for k in names)
    for size in sorted({-(-len(numbers) // count) for count in range(1, len(numbers) + 1)}, reverse=True):
        shares = [numbers[first : first + size] for first in range(0, len(numbers), size)]
        if size == 1 or all(sum(widths[k] for k in share) <= room for share in shares):
            return [[*names, *share] for share in shares]
    return [names]


def _text_limit(widths: Sequence[float], left: int) -> float:
    """The widest that a name may be, so that the table fits."""
    limit, room = _WIDEST_TEXT, _PAGE - sum(widths[left:])
    while limit > _NARROWEST_TEXT and sum(min(each, limit) for each in widths[:left]) > room:
        limit -= 1
    return limit - _GAP


def _pages(lines: _Lines, limit: float) -> Iterator[_Lines]:
    page: list[Sequence[str]] = []
    height = 0.0
    for line in lines:
        if height >= _LINES_ON_A_PAGE:
            yield page
            page, height = [], 0
        page.append(line)
        height += max(1.25, 1 + 1.3 * (_EM * max(map(width, line)) // limit))  # a guess, on the high side
    yield page


def _tabular(header: Sequence[str], lines: _Lines, left: int, limit: float, grouped: bool) -> str:
    sides = "l" * left + "r" * (len(header) - left)
    titles = " & ".join(_title(title, side) for title, side in zip(header, sides, strict=True))
    body = []
    for above, line in zip([None, *lines], lines, strict=False):
        cells = [_cell(text, limit) if k < left else _number(text) for k, text in enumerate(line)]
        if grouped and above and above[0] == line[0]:
            cells[0] = ""
        elif grouped and above:
            body.append(r"\addlinespace")
        body.append(" & ".join(cells) + r" \\")
    top = [rf"\begin{{tabular}}{{@{{}}{sides}@{{}}}}", r"\toprule", titles + r" \\", r"\midrule"]
    return "\n".join([*top, *body, r"\bottomrule", r"\end{tabular}"])


def _stacked(title: str) -> list[str]:
    return textwrap.wrap(title, _HEADER_LETTERS, break_long_words=False, break_on_hyphens=False)


def _title(title: str, side: str) -> str:
    lines = r"\\".join(map(escaped, _stacked(title)))
    return lines if len(_stacked(title)) == 1 else rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{lines}\end{{tabular}}"


def _cell(text: str, limit: float) -> str:
    if _EM * width(text) <= limit:
        return escaped(text)
    return rf"\parbox[t]{{{limit:.0f}pt}}{{\raggedright\hangindent=1em\strut {_breakable(text, limit)}\strut}}"


def _number(text: str) -> str:
    return "--" if text == "-" else re.sub("^-", "$-$", escaped(text))


def _notes(notes: Sequence[str]) -> str:
    return "\\par\n".join(_breakable(note, _WIDEST_TEXT) for note in notes)


def _breakable(text: str, limit: float) -> str:
    """A name such as `mine.py:model[cuts=false]` has no space. So it may break at its signs, or else anywhere."""
    words = []
    for word in text.split(" "):
        parts = re.findall(r".[^\[/:,=_-]*[/:,=_-]?", word)
        pieces = [piece for part in parts for piece in (part if _EM * width(part) > limit - _EM else [part])]
        words.append(r"\allowbreak{}".join(map(escaped, pieces)))
    return " ".join(words)
