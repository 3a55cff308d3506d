"""Finding the splits in a student's text, however it is laid out.

    Case 7. Yes: A = {1, 3}, B = 2 and 4. Each set has 2 numbers.

Labels are taken out first. Numbers that stand together form a *run*: 7, then 1 3, then 2 4, then 2. A run may be one
set, or may fall apart at some of its separators. A split is any choice of those sets that has each vertex once.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, islice, pairwise
from typing import NamedTuple

from reductions.mes import Problem

Part = frozenset[int]
Split = frozenset[Part]

_MOST_SETS, _MOST_SPLITS = 200, 20  # a text that has more is for the teacher
_NOUN = r"set|group|row|class|colou?r|part|chain|bin|box|stack|lane|menge|gruppe|grupo|conjunto|집합|그룹|세트|集合|组"
_LABELS = re.compile(
    rf"""(?: (?:{_NOUN}) \s* (?:no\.?|nr\.?|\#)? \s* \d (?! \d | \s*[,<&]\s*\d)  # Group 1
       | (?<![a-z]) [a-z] _? (?:\d | \{{\d\}}) (?=\W*\s*[=:]|\s*[{{(]\s*\d)          # S1 =, V_{{1}} =
       | \d (?: st | nd | rd | th | 번째 | 번 | 조 | [ºª°]) (?![a-z])                    # 1st
       | ^ [\s*>\#-]* (?: \(\d\) | \[\d\] | \d\s?(?:\.?\)|\.(?!\d)|:|=>?|->|→) ) (?=[^\n]*\d[^\n]*\d)  # 1)
    )""",
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)
_GAP = r"(?:[ \t,;|/&<+·、*$.>→–-]|\b(?:and|und|y|et)\b|[와과])+"
_RUN = re.compile(rf"\d+(?:{_GAP}\d+)*", re.IGNORECASE)
_COLOURED = re.compile(
    r"(?<![\w,])(\d+)\)?\s*(?:->|→|=>?|:|\|)\s*(?:(?:set|group|colou?r|row|class)\s*)?(\w+)", re.IGNORECASE
)


class _Run(NamedTuple):
    """Numbers, and what stands between them. It `is_apart` if it has a line or brackets to itself."""

    numbers: list[int]
    gaps: list[str]
    is_apart: bool


def without_the_question(text: str, problem: Problem) -> str:
    """The text with no markup and no labels, and without the permutation, if that is repeated."""
    text = re.sub(r"\\\\", "\n", text)
    text = re.sub(r"\\(?:[,;:! ]|q?quad)|~", " ", text)
    text = re.sub(r"\\(?:left|right|text|mathrm)?", "", text)
    text = re.sub(r"(?<!\d)" + r"[ ,]*".join(map(str, problem.permutation)) + r"(?!\d)", " p ", text)
    return text if any(_by_colour(text, problem)) else _LABELS.sub(" : ", text)


def splits_in(text: str, problem: Problem) -> set[Split]:
    """Those with the right number and size of sets, if there are such. Otherwise any."""
    if coloured := set(_by_colour(text, problem)):
        return coloured
    runs = _runs(text, problem)
    parts = {part for run in runs for part in _parts_of(run, problem)}
    small = {part for part in parts if len(part) <= problem.q}
    vertices = frozenset(problem.permutation)
    for choice, most in ((small, problem.r), (parts, problem.r), (parts, problem.s)):
        if len(choice) <= _MOST_SETS and (found := set(islice(_covers(vertices, choice, most, set()), _MOST_SPLITS))):
            return found
    return set()


def splits_in_columns(text: str, problem: Problem) -> set[Split]:
    """A table may have a set in each column."""
    lines = [run.numbers for run in _runs(text, problem) if len(run.numbers) == problem.r]
    tables = (lines[top : top + problem.q] for top in range(len(lines)))
    whole = (table for table in tables if sorted(n for line in table for n in line) == sorted(problem.permutation))
    return {frozenset(map(frozenset, zip(*table, strict=True))) for table in whole}


def vertices_beside(text: str, split: Split, problem: Problem) -> set[int]:
    """The vertices that the text has outside this split. They may be another answer."""
    runs = (run for run in _runs(text, problem) if not _is_made_of(run, split))
    return {number for run in runs for number in run.numbers} & set(problem.permutation)


def _is_made_of(run: _Run, split: Split) -> bool:
    inside = [part for part in split if part <= set(run.numbers)]
    return bool(inside) and len(run.numbers) <= sum(map(len, inside)) + len(inside)  # each may have a label


def _runs(text: str, problem: Problem) -> list[_Run]:
    runs = []
    for match in _RUN.finditer(text):
        written = _with_digits_apart(match[0], problem)
        words, gaps = re.findall(r"\d+", written), re.split(r"\d+", written)[1:-1]
        before, after = text[: match.start()].rpartition("\n")[2], text[match.end() :].partition("\n")[0]
        is_apart = bool(re.search(r"(^|[{(\[:=])[\s*-]*$", before) and re.match(r"\s*($|[})\]])", after))
        runs.append(_Run([int(word[:9]) for word in words], gaps, is_apart))
    return runs


def _with_digits_apart(run: str, problem: Problem) -> str:
    """`147 258` becomes `1_4_7 2_5_8`, if all vertices have one digit."""
    words = re.findall(r"\d+", run)
    are_sets = problem.s <= 9 and all(1 < len(word) <= problem.q + 1 and "0" not in word for word in words)
    return re.sub(r"(?<=\d)(?=\d)", "_", run) if are_sets else run


def _parts_of(run: _Run, problem: Problem) -> Iterator[Part]:
    """A run is cut at each choice of its kinds of separator. A piece that is one too long may begin with its label."""
    kinds = [gap for gap, _ in Counter(run.gaps).most_common(4)]
    for cuts in (set(cuts) for count in range(len(kinds) + 1) for cuts in combinations(kinds, count)):
        ends = [0, *(k for k, gap in enumerate(run.gaps, 1) if gap in cuts or gap not in kinds), len(run.numbers)]
        pieces = [run.numbers[start:end] for start, end in pairwise(ends)]
        is_a_whole_split = len(run.numbers) == problem.s and len(pieces) <= problem.r
        may_be_single = is_a_whole_split if cuts else run.is_apart  # any other lone number is a label, or in a sentence
        for piece in pieces:
            has_label = len(piece) == problem.q + 1 and piece[0] <= problem.r
            for numbers in [piece, piece[1:]] if has_label else [piece]:
                is_a_set = len(set(numbers)) == len(numbers) and all(1 <= n <= problem.s for n in numbers)
                if is_a_set and len(numbers) < problem.s - 1 and (len(numbers) > 1 or may_be_single):
                    yield frozenset(numbers)


def _covers(left: Part, parts: set[Part], most: int, hopeless: set[tuple[Part, int]]) -> Iterator[Split]:
    """The ways to make up `left` from at most so many of the parts. What has no way is remembered as `hopeless`."""
    if not left:
        yield frozenset()
    elif most and (left, most) not in hopeless:
        hopeless.add((left, most))
        fitting = {part for part in parts if part <= left}
        for part in (part for part in fitting if min(left) in part):
            for rest in _covers(left - part, fitting, most - 1, hopeless):
                hopeless.discard((left, most))
                yield rest | {part}


def _by_colour(text: str, problem: Problem) -> Iterator[Split]:
    """`1 -> A, 2 -> B` and so on, for each vertex."""
    pairs: Sequence[tuple[str, str]] = _COLOURED.findall(text)
    if sorted(int(vertex[:9]) for vertex, _ in pairs) == sorted(problem.permutation):
        yield frozenset(frozenset(int(v) for v, its in pairs if its == colour) for _, colour in pairs)
