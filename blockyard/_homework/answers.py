"""Reading what a student hands in: a plan, a split, or "no".

A right answer must never be marked wrong. So a wrong one is read only if the text can mean nothing else.
"""

import re
import unicodedata
import warnings
from pathlib import Path
from typing import Literal

from blockyard._homework.splits import Split, splits_in, splits_in_columns, vertices_beside, without_the_question
from instances.errors import InputError, Notice, shortened
from instances.files.disk import read_bytes
from instances.files.encoding import decode
from instances.files.reading import parse_plan
from instances.plan import Plan
from instances.result import Result
from reductions.mes import Problem, partition_fault

Sets = list[list[int]]
Handed = Plan | Result | Sets | Literal["no"]

_FLAGS = re.IGNORECASE | re.MULTILINE
_ANSWER_IS = r"(?:^|\b(?:answer|antwort|respuesta|result|conclusion|so|case ?\d+)(?: is)?\b|답|\? )[^\w\n]*"
_NO = re.compile(  # "No. 5" is a number, and "no edge" is no answer
    rf"{_ANSWER_IS}(?:no|nein|non|아니오|아니요|不能|不行)(?![.:]? ?#?\d+\W*$|\. of )"
    r"[*_\"')]*[ \t]*(?:$|[.,:;!(–—-]|because|since)",
    _FLAGS,
)
_NO_ALONE = re.compile(r"^\W*(?:(?:final )?answer\W+)?no\W*$", _FLAGS)
_IMPOSSIBLE = re.compile(
    r"\bno (?:such |valid )?(?:split|solution|partition)|\bimpossible|\bnot possible|불가능", _FLAGS
)
_YES = re.compile(r"\b(?:yes|ja|sí|oui)\b|^\W*(?:예|네|是)(?!\w)", _FLAGS)
_SECOND_THOUGHTS = re.compile(
    r"\b(?:swap|switch|exchang|instead|but\b|actually|fail|tri(?:ed|es)|try|attempt|oops|wait|sorry|edit|correction|mistake)",
    _FLAGS,
)
_ONLY_SETS = re.compile(r"[\d\s,;{}\[\]()]+")
_FEW_WORDS = 3  # beside a split that has no "yes"; more may say that it is only an attempt
_FEWEST_SETS = 2
_MOST_LETTERS = 10_000


def read_answer(path: Path, problem: Problem) -> Handed:
    """Raises `InputError` if it is none of the three, or is not clear."""
    text = _text_of(path)
    if plan := re.search(r'\{\s*"(?:format|steps)".*', text, re.DOTALL):
        return parse_plan(re.sub(r"(?<=\})[^{}\]]*\Z", "", plan[0]).encode(), "As a plan")
    if len(text) > _MOST_LETTERS:
        raise InputError("it is too long to be read as a split.")
    plain = without_the_question(text, problem)
    splits, says_no = splits_in(plain, problem), bool(_NO.search(text))
    valid = [split for split in splits if _is_valid(split, problem)]
    if says_no and not valid and not _YES.search(re.sub(r"(?i)yes or no|yes exactly if", "", text)):
        if _NO.match(text.lstrip("*#_ ")) or _NO_ALONE.search(text) or not _has_every_vertex(plain, problem):
            return "no"
        raise InputError('it has a "no" among its sentences, and all the vertices too. Which is its answer?')
    if says_no:
        raise InputError('it says "no", but it also says "yes" or has a valid split.')
    if valid and (len(valid) == len(splits) or _is_last(valid[0], splits, plain, problem)):
        return _sets(valid[0])
    if not valid and (
        in_columns := [split for split in splits_in_columns(plain, problem) if _is_valid(split, problem)]
    ):
        if _has_column_heads(text, problem):
            return _sets(in_columns[0])
        raise InputError("its columns are a valid split, but its lines are not. Which are the sets?")
    if len(splits) > 1:
        raise InputError(f"it has {len(splits)} different splits, and {len(valid)} of them would be right.")
    if splits:
        return _if_it_is_the_answer(splits.pop(), plain, problem)
    return _without_a_split(plain, text, problem)


def sets_text(sets: Sets) -> str:
    """`{1, 3} {2, 4}`."""
    return " ".join("{" + ", ".join(map(str, part)) + "}" for part in sets)


def _text_of(path: Path) -> str:
    data = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore", category=Notice):  # a guessed code page changes no digit
            text = decode(data)
    except InputError:
        raise InputError("it is not plain text. Save it as a .txt file.") from None
    if text.startswith(("%PDF", "{\\rtf")):
        raise InputError("it is not plain text. Save it as a .txt file.")
    if not text.strip():
        raise InputError("the file is empty.")
    return unicodedata.normalize("NFKC", re.sub("[①-⑳]", " : ", text)).strip()  # a number in a circle is a label


def _sets(split: Split) -> Sets:
    return sorted(map(sorted, split))


def _is_valid(split: Split, problem: Problem) -> bool:
    return partition_fault(problem, _sets(split)) is None


def _has_every_vertex(text: str, problem: Problem) -> bool:
    """If not, the text holds no split in any notation. Digits may have been run together."""
    return all(str(vertex) in text for vertex in problem.permutation)


def _is_last(valid: Split, splits: set[Split], text: str, problem: Problem) -> bool:
    """Whether the text ends on the valid split, after attempts that failed."""
    lines = text.splitlines()
    endings = (splits_in("\n".join(lines[start:]), problem) & splits for start in reversed(range(len(lines))))
    return next(filter(None, endings), None) == {valid}


def _has_column_heads(text: str, problem: Problem) -> bool:
    """Whether a line is like `A B C` or `Set 1 | Set 2 | Set 3`."""
    heads = (re.findall(r"[^\W\d]+ ?\d\b|(?:\w+ )?\b[A-Z]\b", line) for line in text.splitlines())
    return any(len(found) == problem.r for found in heads) or bool(re.search(r"(?i)\bcolumn", text))


def _if_it_is_the_answer(split: Split, text: str, problem: Problem) -> Sets:
    """A split that is not valid may be an attempt, be mended in words, or list places in the permutation."""
    words = set(re.findall(r"[^\W\d_]{3,}|[^\W\d_a-zA-Z]", text.lower()))
    is_offered = bool(_YES.search(text)) or (
        len(words) <= _FEW_WORDS and not re.search(r"(?i)\bno|n't|[^\0-\x7f]", text)
    )
    by_place = frozenset(frozenset(problem.permutation[place - 1] for place in part) for part in split)
    has_more = len(vertices_beside(text, split, problem)) >= problem.s - problem.q or _SECOND_THOUGHTS.search(text)
    if not is_offered or has_more or _IMPOSSIBLE.search(text) or _is_valid(by_place, problem):
        fault = partition_fault(problem, _sets(split))
        raise InputError(f"it has {sets_text(_sets(split))}, which is no split: {fault}. Is that its answer?")
    return _sets(split)


def _without_a_split(plain: str, text: str, problem: Problem) -> Handed:
    """Bare sets that lack a vertex are wrong, however they are read."""
    bare, numbers = _YES.sub("", plain).strip(" \n.:!,"), {int(word[:9]) for word in re.findall(r"\d+", text)}
    sets = [list(map(int, found)) for line in re.split(r"[\n;})\]]", bare) if (found := re.findall(r"\d{1,9}", line))]
    lacks_a_vertex = numbers < set(problem.permutation)
    if _ONLY_SETS.fullmatch(bare) and lacks_a_vertex and sum(len(part) > 1 for part in sets) >= _FEWEST_SETS:
        return sets
    if _IMPOSSIBLE.search(text) and not _YES.search(text) and not _has_every_vertex(plain, problem):
        return "no"
    if _YES.search(text) and not numbers:
        raise InputError("it says yes, but gives no split.")
    start = shortened(" ".join(text[:200].split()), 40)
    raise InputError(f'it has no plan, no "no", and no sets with each of 1 to {problem.s} once: "{start}"')
