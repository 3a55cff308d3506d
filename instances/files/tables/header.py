"""Finding a table's header, and what each of its columns means."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from instances.errors import InputError, listed, located, shortened
from instances.files.delimited import StrayQuote
from instances.files.grid import Covered, Grid
from instances.files.tables.vocabulary import FITTING_COLUMNS, LONGEST_TITLE, SCHEDULE, Vocabulary, key_of
from instances.quoting import quoted

# What the lower line of a header may say under `store` or `retrieve`.
_ENDS = {
    **dict.fromkeys(("from", "start", "first", "earliest", "시작", "부터"), "from"),
    **dict.fromkeys(("to", "end", "last", "latest", "until", "종료", "까지"), "to"),
}
# These only choose the example in a message. No column is ever read on such a guess.
_LIKELY_WORDS = {
    "store": r"\bin\b|arriv|start|입고",
    "retrieve": r"\bout\b|depart|due|end|finish|출고",
    "row": "row|lane",
    "length": r"len|\bloa\b|길이",
}
_PAIRS = (("row", "position"), ("store_from", "store_to"), ("retrieve_from", "retrieve_to"))
_LINES_ABOVE = 50
_MOST_LISTED = 1000  # the column that is wanted may be the last of a wide export

_Line = tuple[int, list[str]]


class Title(NamedTuple):
    """One header, and its columns: several if its cell is merged. It answers to each of its `keys`."""

    text: str
    columns: range
    keys: tuple[str, ...]


class Header(NamedTuple):
    """A header of one or two lines. What is left of the grid's lines is the table's body."""

    grid: Grid
    line: int
    lines: list[list[str]]
    titles: list[Title]


def find_header(grids: Iterable[Grid], mapped: Mapping[str, str], vocabulary: Vocabulary) -> Header:
    """The first line that names the subject's column and one more. Titles and notes may stand above it."""
    meanings = _Meanings(mapped, vocabulary)
    found: list[Header] = []
    passed: list[_Line] = []
    stray_quotes = []
    for grid in grids:
        try:
            found += filter(None, [_header_of(grid, meanings, passed)])
        except StrayQuote as fault:  # under another delimiter, the marks may be sound
            stray_quotes.append(fault)
        if found and grid.sheet is None:
            break
    if len(found) > 1:
        way_out = "Choose with --sheet" if vocabulary.subject == "block" else "Hide all but one"
        raise InputError(f"the sheets {listed(h.grid.sheet for h in found)} each hold a table. {way_out}.")
    if not found:
        raise stray_quotes[0] if stray_quotes else _no_header(passed, meanings)
    return found[0]


def locate_columns(header: Header, mapped: Mapping[str, str], vocabulary: Vocabulary) -> dict[str, list[Title]]:
    """The title of each column that we know; several if they are to be joined."""
    meanings, titles = _Meanings(mapped, vocabulary), header.titles
    meanings.require_mapped(titles)
    columns = {}
    for name, choices in meanings.choices(titles).items():
        if len(choices) > 1:
            first, second = (shortened("+".join(title.text for title in choice)) for choice in choices[:2])
            way_out = (
                "Rename one."
                if first == second or vocabulary.subject != "block"
                else f"Remove one, or choose with {_flag(name, first)}."
            )
            raise InputError(f'the columns "{first}" and "{second}" both mean {name}. {way_out}')
        columns[name] = choices[0]
    return columns


def require_schedule(titles: Sequence[Title], columns: Mapping[str, Sequence[Title]]) -> None:
    """Refuse a schedule whose columns cannot say when and where a block is."""
    for pair in _PAIRS:
        for present, partner in (pair, pair[::-1]):
            if present in columns and partner not in columns:
                raise InputError(
                    f"there is a column {present}, but no {partner}. {how_to_map(titles, columns, partner)}"
                )
    if not columns.keys() & {"row", "store", "store_from"}:
        raise InputError(f"no column says when a block arrives, or where it is. {how_to_map(titles, columns, 'store')}")


def how_to_map(titles: Sequence[Title], known: Mapping[str, Sequence[Title]], *missing: str) -> str:
    """The file's columns, and the flags that give the missing names to them."""
    unused = [title.text for title in titles if not any(title in used for used in known.values())]
    flags = " ".join(_flag(name, "HEADER") for name in missing)
    likely = [text for text in unused if re.search(_LIKELY_WORDS.get(missing[0], missing[0]), text, re.IGNORECASE)]
    example = f", as in {_flag(missing[0], shortened((likely or unused)[0]))}" if unused else ""
    return (
        f"The file's columns are: {listed((title.text for title in titles), _MOST_LISTED)}. "
        f"Add {flags}, with one of these in place of HEADER{example}."
    )


class _Meanings:
    """Which titles mean which column. A mapped column answers to the given header alone."""

    def __init__(self, mapped: Mapping[str, str], vocabulary: Vocabulary) -> None:
        self.subject, self.names, self._known = vocabulary.subject, vocabulary.names, vocabulary.known
        for name in (name for name in mapped if key_of(name) not in self._known):
            if key_of(name) in map(key_of, FITTING_COLUMNS):
                raise InputError(f"--column {name} is read only with a file of the rows. Add --yard ROWS.csv.")
            raise InputError(f'--column: unknown column "{name}". Choose from {", ".join(self.names)}.')
        self._mapped = {self._known[key_of(name)]: header for name, header in mapped.items()}
        if len(set(map(key_of, mapped.values()))) < len(mapped):
            raise InputError("--column: one header is given two meanings. Keep one.")

    def choices(self, titles: Sequence[Title]) -> dict[str, list[list[Title]]]:
        """For each of our names, every title, or list of titles to join, that would mean it."""
        choices = {name: found for name, header in self._mapped.items() if (found := _headed(header, titles))}
        taken = {title for found in choices.values() for choice in found for title in choice}
        for title in titles:
            name = next((self._known[key] for key in title.keys if key in self._known), None)
            if name and name not in self._mapped and title not in taken:
                choices.setdefault(name, []).append([title])
        return choices

    def are_a_header(self, titles: Sequence[Title]) -> bool:
        """Whether they name the subject's column and one more. A schedule, which has rows too, is no yard file."""
        names = self.choices(titles)
        is_a_schedule = any(key_of("position") in title.keys for title in titles) and self.subject != "block"
        return self.subject in names and len(names) > 1 and not is_a_schedule

    def clarity(self, titles: Sequence[Title]) -> int:
        """How many of our columns have exactly one title."""
        return sum(len(choices) == 1 for choices in self.choices(titles).values())

    def require_mapped(self, titles: Sequence[Title]) -> None:
        """Refuse a flag that names a header which is not there."""
        for name, header in self._mapped.items():
            if not _headed(header, titles):
                absent = next((part for part in header.split("+") if not _headed(part, titles)), header)
                known = listed((title.text for title in titles), _MOST_LISTED)
                raise InputError(f'--column {name}: no column is headed "{absent}". Choose from {known}.')


def _headed(header: str, titles: Sequence[Title]) -> list[list[Title]]:
    """The titles that a flag's header names. `a+b` joins two, unless a title really holds the plus."""
    by_key = defaultdict(list)
    for title in titles:
        for key in set(title.keys):
            by_key[key].append(title)
    parts = [by_key[key_of(header)]] if by_key[key_of(header)] else [by_key[key_of(part)] for part in header.split("+")]
    if not all(parts):
        return []
    firsts, lasts = [part[0] for part in parts], [part[-1] for part in parts]
    return [firsts] if firsts == lasts else [firsts, lasts]  # two choices are enough to show that it is not clear


def _header_of(grid: Grid, meanings: _Meanings, passed: list[_Line]) -> Header | None:
    """The header of one grid. Lines that are no header are added to `passed`."""
    above: list[str] = []
    for line, cells in islice(grid.lines, _LINES_ABOVE):
        alone, with_above = _titles(cells), _stacked_titles(above, cells)
        is_clearer = meanings.clarity(with_above) > meanings.clarity(alone)
        if is_clearer and meanings.are_a_header(with_above) and not _has_digits(cells):
            return Header(grid, line, [above, cells], with_above)
        if meanings.are_a_header(alone):
            return _with_lower_line(Header(grid, line, [cells], alone), meanings)
        passed.append((line, cells))
        above = cells
    return None


def _with_lower_line(header: Header, meanings: _Meanings) -> Header:
    """The next line belongs to the header if it has no digits, and no id of its own."""
    following = list(islice(header.grid.lines, 1))
    for _, cells in following:
        [upper] = header.lines
        id_columns = [title.columns[0] for title in meanings.choices(header.titles)[meanings.subject][0]]
        has_id = any(k < len(cells) and cells[k] not in ("", upper[k]) for k in id_columns)
        if not has_id and not _has_digits(cells) and meanings.are_a_header(titles := _stacked_titles(upper, cells)):
            return Header(header.grid, header.line, [upper, cells], titles)
    return header._replace(grid=header.grid._replace(lines=chain(following, header.grid.lines)))


def _has_digits(cells: Sequence[str]) -> bool:
    """A block's line has a time or a position, and the lower line of a header does not."""
    return any(cell[:1].isdigit() or re.search(r"\d{4}", cell[:80]) for cell in cells)


def _titles(cells: Sequence[str]) -> list[Title]:
    return _stacked_titles([], cells)


class _Heading(NamedTuple):
    """The two cells of a title. Its `top` is `shared` if it also stands over the title on the left."""

    top: str
    bottom: str
    columns: range
    shared: bool


def _stacked_titles(upper: Sequence[str], lower: Sequence[str]) -> list[Title]:
    """Two lines read as one. These give the titles `block`, `store from` and `store to`:

    block | store |
          | from  | to
    """
    headings: list[_Heading] = []
    for column, (top, bottom) in enumerate(zip_longest(upper, lower, fillvalue="")):
        left = headings[-1] if headings and headings[-1].columns.stop == column else None
        is_merged = isinstance(bottom, Covered) or (isinstance(top, Covered) and not bottom)
        if left and is_merged:
            headings[-1] = left._replace(columns=range(left.columns.start, column + 1))
        elif top or bottom:
            shared = isinstance(top, Covered)
            if left and not top and left.bottom not in ("", left.top):  # a merged cell, as CSV saves it
                top, shared = left.top, True
            headings.append(_Heading(top[:LONGEST_TITLE], bottom[:LONGEST_TITLE], range(column, column + 1), shared))
    return list(map(_title, headings))


def _title(heading: _Heading) -> Title:
    """A title answers to both its words, or to either. But `tonnes` under a shared `out` does not mean `out`."""
    top, bottom, columns, shared = heading
    if not top or not bottom or top == bottom:
        return Title(" ".join((top or bottom).split()), columns, (key_of(top or bottom),))
    text, side, end = " ".join(f"{top} {bottom}".split()), SCHEDULE.known.get(key_of(top)), _ENDS.get(key_of(bottom))
    if side in ("store", "retrieve") and end:
        return Title(text, columns, (key_of(f"{side}_{end}"), key_of(text)))
    return Title(text, columns, tuple(map(key_of, [text, bottom] if shared else [text, bottom, top])))


def _no_header(passed: Sequence[_Line], meanings: _Meanings) -> InputError:
    """The likeliest header is the first of the lines that name most of our columns, and have most cells."""
    if meanings.subject != "block":
        widest = max((cells for _, cells in passed), key=len, default=[])
        seen = f" One line has {listed(filter(None, widest))}." if widest else ""
        way_out = "Head its columns row, length or capacity, and width, or map them as in --column length=LOA."
        return InputError(f"found no header of a yard file.{seen} {way_out}")
    start = "found no JSON, no stack or stowage header, and no table header that names a block column and one more."
    if not passed:
        return InputError(f"{start} Give a table with the columns block, in and out.")

    def likeness(numbered: _Line) -> tuple[int, bool, bool, int]:
        _, cells = numbered
        titles = _titles(cells)
        return len(meanings.choices(titles)), len(titles) > 1, not _has_digits(cells), len(titles)

    line, cells = max(passed, key=likeness)
    titles = _titles(cells)
    with located(f"line {line}"):
        meanings.require_mapped(titles)
    known = {name: choices[0] for name, choices in meanings.choices(titles).items()}
    names = ", ".join(meanings.names)
    missing = [name for name in ("block", "store", "retrieve") if not any(key.startswith(name) for key in known)]
    return InputError(f"line {line}: {start} {how_to_map(titles, known, *missing)} Our names are {names}.")


def _flag(name: str, header: str) -> str:
    return "--column " + quoted(f"{name}={header}")
