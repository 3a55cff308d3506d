"""Reading what a student hands in: a plan, a split, or the word "no"."""

import re
import unicodedata
import warnings
from pathlib import Path
from typing import Literal

from instances.errors import InputError, Notice, shortened
from instances.files.disk import read_bytes
from instances.files.encoding import decode
from instances.files.reading import parse_plan
from instances.plan import Plan
from instances.result import Result

Split = list[list[int]]
Handed = Plan | Result | Split | Literal["no"]

_NO = re.compile(r'["\']?(no|아니오|아니요)["\']?\s*([.,:;!](?!\s*#?\d).*)?', re.IGNORECASE)  # "No. 5" is a number
_YES = re.compile(r"\Ayes\b[.,:;!]?", re.IGNORECASE)
_SETS = re.compile(r"[\d\s,;.{}\[\]()]+", re.ASCII)
_MOST_LETTERS = 10_000


def read_answer(path: Path, vertices: int) -> Handed:
    """Raises `InputError` if it is none of the three. An answer is never guessed from a sentence."""
    data = read_bytes(path)
    try:
        with warnings.catch_warnings(action="ignore", category=Notice):  # a guessed code page changes no digit
            text = unicodedata.normalize("NFKC", decode(data)).strip()
    except InputError:
        raise InputError("it is not plain text. Save it as a .txt file.") from None
    if not text:
        raise InputError("the file is empty.")
    if re.match(r'\{\s*"', text):
        return parse_plan(data, "As a plan")
    if _NO.fullmatch(text.splitlines()[0].strip()):
        return "no"
    if not (sets := _YES.sub("", text).strip()):
        raise InputError("it says yes, but gives no split.")
    split = _split(sets)
    if (largest := max(map(max, split), default=0)) > vertices:
        raise InputError(
            f"it has the number {largest}, but the vertices are 1 to {vertices}. Are the numbers kept apart?"
        )
    return split


def _split(text: str) -> Split:
    """The sets are the innermost brackets. With no brackets, each line is a set. A numbered list is not read."""
    if len(text) > _MOST_LETTERS or not _SETS.fullmatch(text) or re.search(r"\d\.\s*[\d{\[(]|\d{9}|^\s*\d+\)", text):
        start = shortened(" ".join(text[:200].split()), 40)
        raise InputError(f'it is neither a plan, nor sets of numbers, nor "no" alone on its first line: "{start}"')
    bracketed = r"[{\[(]([^{}\[\]()]*)[}\])]"
    groups = re.findall(bracketed, text)
    if groups and re.search(r"\d", re.sub(bracketed, "", text)):
        raise InputError("some numbers are in brackets, and some are not.")
    sets = ([int(number) for number in re.findall(r"\d+", group)] for group in groups or re.split(r"[\n\r;]", text))
    return [part for part in sets if part]
