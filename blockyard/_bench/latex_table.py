"""A table in LaTeX that fits the page of an `article`, and needs only `booktabs`.

Headers take several lines, and long names are wrapped. Columns that still do not fit go into a second table below,
which repeats the names. A long table is cut into pieces, between which a page may break.
"""

import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from blockyard._bench.latex_text import FOREIGN_TEXT, escaped, width

_PAGE = 345.0  # points: the text width of `article`
_EM = 8.0  # points, in \scriptsize; its letters are wider than its 7 points suggest
_GAP = 5.0  # points between two columns
_WIDEST_TEXT, _NARROWEST_TEXT = 170.0, 62.0  # points for one column of names
_LINES_ON_A_PAGE = 48
_HEADER_LETTERS = 6  # on one line of a header
_HYPHENATED = {"borrowed": "bor- rowed", "compared": "com- pared"}
_MOST_TURNED = 5  # lines that fit as columns

_Lines = Sequence[Sequence[str]]


def latex_table(cells: _Lines, left: int, notes: Sequence[str], grouped: bool) -> str:
    """`cells` has the header first. The first `left` columns hold names, and the others numbers."""
    body, pieces = cells[1:], _pieces(cells, left, grouped)
    if len(body) <= _LINES_ON_A_PAGE / 2:  # a short table keeps its notes on its own page
        pieces[-1] += "\\par\\smallskip\n" + _notes(notes)
    elif notes:
        pieces.append(_notes(notes))
    opening = (
        rf"\noindent\begin{{minipage}}{{\linewidth}}\scriptsize\raggedright\setlength{{\tabcolsep}}{{{_GAP / 2}pt}}"
    )
    return "\n".join([FOREIGN_TEXT, "\n\\par\\medskip\n".join(f"{opening}\n{p}\n\\end{{minipage}}" for p in pieces)])


def latex_figure(file: str) -> str:
    """A plot beside the document."""
    return rf"\noindent\includegraphics[width=\linewidth]{{{file}}}"


def latex_document(sections: dict[str, str], folder: Path | None = None) -> str:
    """A whole document. Its plots are found both from its own `folder` and from where that was named."""
    lines = [r"\documentclass{article}", r"\usepackage{booktabs}", r"\usepackage{graphicx}"]
    if folder and re.fullmatch(r"[\w ./:+,()=-]+", folder.as_posix()):
        lines.append(rf"\graphicspath{{{{\detokenize{{{folder.as_posix()}/}}}}}}")
    lines.append(r"\begin{document}")
    lines += (f"\\section*{{{escaped(title)}}}\n{content}\n" for title, content in sections.items())
    return "\n".join([*lines, r"\end{document}"])


def _pieces(cells: _Lines, left: int, grouped: bool) -> list[str]:
    """Before a table is parted into panels, its groups become headings, or a few lines become its columns."""
    header, *body = cells
    widths = [_column_width(title, column) for title, *column in zip(*cells, strict=True)]
    is_too_wide, heads = len(_panels(widths, left)) > 1, False
    if is_too_wide and left == 1 and 1 < len(body) <= _MOST_TURNED:
        return [_turned(cells)]
    if is_too_wide and grouped:
        heads, widths = True, [0, *widths[1:]]
    pieces = []
    for columns in _panels(widths, left):
        limit = _text_limit([widths[k] for k in columns], left)
        for lines in _pages([[line[k] for k in columns] for line in body], limit):
            titles = [header[k] for k in columns]
            pieces.append(
                _headed(titles, lines, left, limit) if heads else _tabular(titles, lines, left, limit, grouped)
            )
    return pieces


def _turned(cells: _Lines) -> str:
    """A column for each line, under its name."""
    (corner, *names), *lines = zip(*cells, strict=True)
    limit = (_PAGE - _EM * max(width(line[0]) for line in lines)) / len(names) - 2 * _GAP
    titles = [escaped(corner), *(_cell(name, limit, "[b]", r"\raggedleft") for name in names)]
    body = [" & ".join([escaped(line[0]), *map(_number, line[1:])]) + r" \\" for line in lines]
    return _ruled("l" + rf"@{{\hspace{{{2 * _GAP}pt}}}}r" * len(names), titles, body)


def _headed(header: Sequence[str], lines: _Lines, left: int, limit: float) -> str:
    """The first column is not one: each of its names heads its group of lines."""
    sides = "l" * (left - 1) + "r" * (len(header) - left)
    body: list[str] = []
    for name, group in groupby(lines, key=lambda line: line[0]):
        heading = _cell(f"{header[0]} {name}", _PAGE - _GAP)
        body += [r"\addlinespace"] * bool(body) + [rf"\multicolumn{{{len(sides)}}}{{@{{}}l}}{{\itshape {heading}}} \\"]
        body += (_line(line[1:], left - 1, limit) for line in group)
    return _ruled(sides, list(map(_title, header[1:], sides)), body)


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
    sides, body = "l" * left + "r" * (len(header) - left), []
    for above, line in zip([None, *lines], lines, strict=False):
        is_same_group = grouped and above and above[0] == line[0]
        body += [r"\addlinespace"] * bool(grouped and above and not is_same_group)
        body.append(_line(["", *line[1:]] if is_same_group else line, left, limit))
    return _ruled(sides, list(map(_title, header, sides)), body)


def _line(line: Sequence[str], left: int, limit: float) -> str:
    return " & ".join(_cell(text, limit) if k < left else _number(text) for k, text in enumerate(line)) + r" \\"


def _ruled(sides: str, titles: Sequence[str], body: Sequence[str]) -> str:
    top = [rf"\begin{{tabular}}{{@{{}}{sides}@{{}}}}", r"\toprule", " & ".join(titles) + r" \\", r"\midrule"]
    return "\n".join([*top, *body, r"\bottomrule", r"\end{tabular}"])


def _stacked(title: str) -> list[str]:
    words = " ".join(_HYPHENATED.get(word, word) for word in title.split())
    return textwrap.wrap(words, _HEADER_LETTERS, break_long_words=False, break_on_hyphens=False)


def _title(title: str, side: str) -> str:
    lines = r"\\".join(map(escaped, _stacked(title)))
    return lines if len(_stacked(title)) == 1 else rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{lines}\end{{tabular}}"


def _cell(text: str, limit: float, anchor: str = "[t]", setting: str = r"\raggedright\hangindent=1em") -> str:
    if _EM * width(text) <= limit:
        return escaped(text)
    return rf"\parbox{anchor}{{{limit:.0f}pt}}{{{setting}\strut {_breakable(text, limit)}\strut}}"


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
