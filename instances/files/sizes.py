"""Lengths and widths, as people write them: `20.5`, `20,5 m` or `20500 mm`."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Context, Decimal
from functools import lru_cache
from typing import NamedTuple

from instances.errors import shortened
from instances.notation import number_text

METRES = {"m": Decimal(1), "cm": Decimal("0.01"), "mm": Decimal("0.001"), "ft": Decimal("0.3048")}
_UNIT = "|".join(METRES)
_SIZE = re.compile(
    rf"(?P<sign>[-+\u2212]?) ?(?P<digits>[0-9.,' ]*[0-9])(?P<power>e[-+]?[0-9]{{1,2}})? ?(?P<unit>{_UNIT})?"
)
_IN_A_HEADER = re.compile(rf"[\s_(\[]({_UNIT})[)\]]?$")
_GROUPED = re.compile(
    r"[1-9][0-9]{0,2}(?P<mark>[.,' ])[0-9]{3}(?:(?P=mark)[0-9]{3})*(?P<decimals>(?!(?P=mark))[.,][0-9]+)?"
)
_PLAIN = re.compile(r"[0-9]*[.,]?[0-9]+")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,200 is 1200 to some, and 1.2 to others
# A spreadsheet computes in binary, so it may save 20.5 as 20.499999999999996. No real size has more digits than this.
_SIGNIFICANT = Context(prec=12)
_MOST_DECIMALS = 6
_LONGEST = 40  # letters


class Size(NamedTuple):
    """A number, with its unit if that is stated."""

    number: Decimal
    unit: str | None


class BadSize(Exception):
    """A text is no size. The message says what it is instead, and can follow "its length is"."""


@lru_cache
def _unit_in(header: str) -> str | None:
    """The unit that a header such as `length (m)` names."""
    match = _IN_A_HEADER.search(_plain(header))
    return match[1] if match else None


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark before the decimals, if these sizes show it and agree."""
    numbers = (match["digits"] for text in set(texts) if (match := _SIZE.fullmatch(_plain(text))))
    marks = {mark for n in numbers if _PLAIN.fullmatch(n) and not _EITHER.fullmatch(n) for mark in ".," if mark in n}
    return marks.pop() if len(marks) == 1 else None


def read_size(text: str, mark: str | None = None, header: str = "", *, may_be_zero: bool = False) -> Size:
    """`mark` is the file's decimal mark, if that is known. The header may give the unit. Raises `BadSize`."""
    if not text:
        raise BadSize("empty")
    shown, match = f'"{shortened(text)}"', _SIZE.fullmatch(_plain(text)) if len(text) <= _LONGEST else None
    if not match:
        raise BadSize(f"{shown}, which is not a number")
    digits, grouped = match["digits"], _GROUPED.fullmatch(match["digits"])
    unit = match["unit"] or _unit_in(header)
    usual_mark = "no mark" if unit in ("cm", "mm") else "."  # 20.500 m is plain, but 20.500 mm is not
    if _EITHER.fullmatch(digits) and not match["power"] and (mark or usual_mark) not in digits:
        as_decimals = Decimal(digits.replace(",", "."))
        raise BadSize(f"{shown}, which could mean {as_decimals * 1000:.0f} or {number_text(as_decimals)}")
    if grouped and not _EITHER.fullmatch(digits):
        digits = digits.replace(grouped["mark"], "")
    if not _PLAIN.fullmatch(digits):
        raise BadSize(f"{shown}, which is not a number")
    number = _SIGNIFICANT.create_decimal(digits.replace(",", ".") + (match["power"] or ""))
    if number and match["sign"] not in ("", "+"):
        raise BadSize(f"{shown}, which is negative")
    if not number and not may_be_zero:
        raise BadSize(f"{shown}, which is zero")
    if decimals(number) > _MOST_DECIMALS:
        raise BadSize(f"{shown}, which must be rounded to {_MOST_DECIMALS} decimals or fewer")
    return Size(number, unit)


def decimals(number: Decimal) -> int:
    """How many digits it needs after the decimal mark."""
    return max(0, -int(number.normalize().as_tuple().exponent))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower().strip()
