"""Reading what a student hands in: a plan, a split, or "no".

A right answer must never be marked wrong. So each reading says whether it is sure, and only a sure one can be wrong.
"""

import json
import re
import unicodedata
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from blockyard._homework.splits import Split, splits_in, splits_in_columns, vertices_beside, without_the_question
from instances.errors import InputError, Notice, shortened
from instances.files.disk import read_bytes
from instances.files.encoding import decode
from instances.files.reading import parse_plan
from instances.plan import Plan
from instances.result import Result
from reductions.mes import Problem, partition_fault, solve_mes

Sets = list[list[int]]
Handed = Plan | Result | Sets | Literal["no"]

_FLAGS = re.IGNORECASE | re.MULTILINE
_NO_WORD = r"(?:no|nein|non|아니오|아니요|不能|不行)"
# "No. 5" is a number, and "no edge" is no answer.
_NO_AND_A_PAUSE = rf"""{_NO_WORD}(?![.:]?\ ?\#?\d|\. of )[*_"')}}]*[ \t]*(?:$|[.,:;!(。–—-]|because|since)"""
_OPENING_NO = re.compile(rf"\A\W*{_NO_AND_A_PAUSE}", _FLAGS)
_NO_ALONE = re.compile(rf"^\W*(?:(?:final )?answer\W+)?{_NO_WORD}\W*$", _FLAGS)
_LIKELY_NO = re.compile(
    rf"(?:^|\b(?:answer|result|so|case ?\d+)(?: is)?\b|답|\? )[^\w\n]*{_NO_AND_A_PAUSE}"
    r"|\bno (?:such |valid )?(?:split|solution|partition)|(?<!not )\bimpossible|\bnot possible|불가능",
    _FLAGS,
)
_GIVING_UP = re.compile(r"cannot be done|can't be done|(?<!not )impossible|not possible", _FLAGS)
_CHANGE_OF_MIND = re.compile(r"no\W+wait|second thought|here is a split|think one exists", _FLAGS)
_YES = re.compile(r"(?:^|answer(?: is)?|\d|\?)\W*(?:yes(?! or no)|ja|sí|oui|예|네)(?!\w)", _FLAGS)
# Beside a split, these words cannot take it back. Any other might: "cannot", "closest", "then move 6".
_HARMLESS = re.compile(
    r"yes|answer|case|final|solution|my|the|an|one|is|are|and|here|it|there|each|every|all|has|have|with|of|in|into|at"
    r"|most|so|(set|group|row|split|partition|number|edge|vertex|element)s?|vertices|inside|increasing|three|[a-z]",
    re.IGNORECASE,
)
_MOST_LETTERS = 10_000


class Reading(NamedTuple):
    """What a text hands in. It `is_sure` if the text can mean nothing else."""

    handed: Handed
    is_sure: bool = True


def read_answer(path: Path, problem: Problem, sheet: str) -> Reading:
    """Lines of the student's own `sheet` are passed over. Raises `InputError` if no one answer can be found."""
    text = _text_of(path)
    if re.match(r'\{\s*"', text):
        return Reading(parse_plan(text.encode(), "As a plan"))
    printed = {line.strip() for line in sheet.splitlines()}
    text = "\n".join(line for line in text.splitlines() if line.strip() not in printed)
    plan, text = _without_a_plan(text)
    prose = without_the_question(text[:_MOST_LETTERS], problem)
    splits = splits_in(prose, problem)
    if reading := _valid_split(splits, text, prose, problem) or _denial(text, prose, problem):
        return reading
    if plan:
        return Reading(plan, is_sure=False)
    if len(text) <= _MOST_LETTERS and (reading := _faulty_split(splits, text, prose, problem)):
        return reading
    if _YES.search(text) and not re.search(r"\d", text):
        raise InputError("it says yes, but gives no split.")
    start = shortened(" ".join(text[:200].split()), 40)
    raise InputError(f'it has no plan, no "no", and no sets with each of 1 to {problem.s} once: "{start}"')


def sets_text(sets: Sets) -> str:
    """`{1, 3} {2, 4}`."""
    return " ".join("{" + ", ".join(map(str, part)) + "}" for part in sets)


def _text_of(path: Path) -> str:
    data = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore", category=Notice):  # a guessed code page changes no digit
            text = decode(data)
    except InputError:
        text = None
    if text is None or text.startswith(("%PDF", "{\\rtf")):
        raise InputError("it is not plain text. Save it as a .txt file.")
    if not text.strip():
        raise InputError("the file is empty.")
    return unicodedata.normalize("NFKC", re.sub("[①-⑳]", " : ", text)).strip()  # a number in a circle is a label


def _without_a_plan(text: str) -> tuple[Plan | Result | None, str]:
    """Any plan that stands among other words, and those words."""
    if start := re.search(r'\{\s*"', text):
        with suppress(ValueError, RecursionError):
            _, end = json.JSONDecoder().raw_decode(text, start.start())
            return parse_plan(text[start.start() : end].encode(), "As a plan"), text[: start.start()] + text[end:]
    return None, text


def _valid_split(splits: set[Split], text: str, prose: str, problem: Problem) -> Reading | None:
    """It counts unless the text denies it, or ends on another."""
    valid = [split for split in splits if _is_valid(split, problem)]
    if not valid:
        return _valid_columns(text, prose, problem)
    if _OPENING_NO.search(text) or _NO_ALONE.search(text) or (_GIVING_UP.search(text) and not _YES.search(text)):
        raise InputError('it says "no", but it has a valid split too.')
    if len(valid) < len(splits) and not _last_of(splits, prose, problem) <= set(valid):
        raise InputError(f"it has {len(splits)} different splits, and {len(valid)} of them would be right.")
    return Reading(_sets(valid[0]))


def _valid_columns(text: str, prose: str, problem: Problem) -> Reading | None:
    """A table with a set in each column needs heads such as `A B C` or `Set 1 | Set 2 | Set 3`."""
    valid = [split for split in splits_in_columns(prose, problem) if _is_valid(split, problem)]
    if not valid:
        return None
    heads = (re.findall(r"[^\W\d]+ ?\d\b|(?:\w+ )?\b[A-Z]\b", line) for line in text.splitlines())
    if not any(len(found) == problem.r for found in heads) and "column" not in text.lower():
        raise InputError("its columns are a valid split, but its lines are not. Which are the sets?")
    return Reading(_sets(valid[0]))


def _denial(text: str, prose: str, problem: Problem) -> Reading | None:
    """A "no" among sentences may answer another question, such as whether a set has an edge."""
    if _CHANGE_OF_MIND.search(text):
        return None
    if _OPENING_NO.search(text):
        return Reading("no")
    if _YES.search(text):
        return None
    if _NO_ALONE.search(text):
        return Reading("no")
    may_hold_a_split = all(str(vertex) in prose for vertex in problem.permutation)
    return Reading("no", is_sure=False) if _LIKELY_NO.search(text) and not may_hold_a_split else None


def _faulty_split(splits: set[Split], text: str, prose: str, problem: Problem) -> Reading | None:
    """It may be a failed attempt, be mended in words, or list places in the permutation."""
    if not splits:
        return _sets_that_lack_a_vertex(text, prose, problem)
    split = min(splits, key=_sets)
    by_place = frozenset(frozenset(problem.permutation[place - 1] for place in part) for part in split)
    may_hold_another = len(splits) > 1 or len(vertices_beside(prose, split, problem)) >= problem.s - problem.q
    is_sure = _says_no_more(prose, problem) and not may_hold_another and not _is_valid(by_place, problem)
    return Reading(_sets(split), is_sure)


def _says_no_more(prose: str, problem: Problem) -> bool:
    """Whether the words only present the split. Lines on top may hold a name, unless they could be a right "no"."""
    lines = prose.splitlines()
    if _YES.search(prose) or solve_mes(problem).partition:
        is_the_answer = (_YES.search(line) or re.search(r"\b\d\d?\b\D{1,5}\b\d\d?\b", line) for line in lines)
        lines = lines[next((number for number, found in enumerate(is_the_answer) if found), 0) :]
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?i)\bno edges?\b", "", " ".join(lines)))
    return all(map(_HARMLESS.fullmatch, words))


def _sets_that_lack_a_vertex(text: str, prose: str, problem: Problem) -> Reading | None:
    """Two or more sets, and nothing else, are wrong in any reading if some vertex is nowhere in the text."""
    bare, numbers = _YES.sub("", prose).strip(" \n.:!,"), {int(word[:9]) for word in re.findall(r"\d+", text)}
    if not re.fullmatch(r"[\d\s,;{}\[\]()]+", bare) or not numbers < set(problem.permutation):
        return None
    sets = [list(map(int, found)) for line in re.split(r"[\n;})\]]", bare) if (found := re.findall(r"\d+", line))]
    return Reading(sets) if sum(len(part) > 1 for part in sets) > 1 else None


def _last_of(splits: set[Split], prose: str, problem: Problem) -> set[Split]:
    """Those in the shortest end of the text that has any."""
    lines = prose.splitlines()
    endings = (splits_in("\n".join(lines[start:]), problem) & splits for start in reversed(range(len(lines))))
    return next(filter(None, endings), splits)


def _sets(split: Split) -> Sets:
    return sorted(map(sorted, split))


def _is_valid(split: Split, problem: Problem) -> bool:
    return partition_fault(problem, _sets(split)) is None
