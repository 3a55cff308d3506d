"""The text of a number in a cell. The cell's format says if that is a date, a time, or an id such as `007`."""

import re
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import Literal

from instances.files.grid import Dressed
from instances.files.times import clock_text, clock_within_a_day

ZERO_DATE = "1900-01-00"  # what Excel shows for a date that refers to an empty cell
# These formats are saved by number alone. They are dates in Korea, Japan and China, but for the two that are times.
ASIAN_FORMATS = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd") | dict.fromkeys((32, 33), "h:mm")
_MOST_DAYS_OF_A_CLOCK = 1000  # a greater number that shows as a time has a date too
_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]')
_TOKEN = re.compile(rf"{_LITERAL.pattern}|.")


def number_text(value: float, number_format: str, epoch: datetime) -> str:
    """A date is written as ISO has it, with any time of day. Any other number keeps all its digits."""
    kind = _kind_of(number_format)
    if kind == "time" and 0 <= value < _MOST_DAYS_OF_A_CLOCK:
        return clock_text(timedelta(seconds=round(timedelta(days=value).total_seconds())))
    if kind != "number":
        return _date_text(value, epoch)
    if isinstance(value, float) and not value.is_integer():
        places = len(number_format) - len("0.") if re.fullmatch(r"0\.0+", number_format) else 0
        return with_decimals(str(value), f"{value:.{places}f}")
    digits = str(int(value))
    return with_look(digits, _look(digits, number_format))


def with_look(digits: str, shown: str) -> str:
    """A whole number, with any zeros that its cell shows in front. If the cell shows more, that is noted."""
    if shown.isdecimal() and shown.lstrip("0") == digits.lstrip("0"):
        return shown
    is_dressed = re.sub(r"\D", "", shown).endswith(digits) and not re.search(r"\d[.,]\d", shown)
    return Dressed(digits, shown) if is_dressed else digits


def with_decimals(number: str, shown: str) -> str:
    """As ids, 7001.10 and 7001.1 differ."""
    return Dressed(number, shown) if shown != number and shown.rstrip("0") == number else number


def moment_text(moment: datetime) -> str:
    """A date, with its time of day if it has one."""
    midnight = datetime.combine(moment, time())
    clock = clock_within_a_day((moment - midnight).total_seconds())
    return (midnight + clock).isoformat(" ") if clock else midnight.date().isoformat()


def _date_text(value: float, epoch: datetime) -> str:
    from openpyxl.utils.datetime import from_excel

    try:
        moment = from_excel(value, epoch)
    except (OverflowError, ValueError):
        return "#VALUE!"
    if isinstance(moment, time):
        return moment.isoformat("seconds") if value else ZERO_DATE
    return moment_text(moment)


@lru_cache
def _kind_of(number_format: str) -> Literal["date", "time", "number"]:
    """An `m` is a minute beside hours or seconds, and otherwise a month."""
    letters = set(_LITERAL.sub("", number_format.split(";")[0]).lower().replace("standard", ""))
    if letters & set("hs") and not letters & set("dy"):
        return "time"
    return "date" if letters & set("dmy") else "number"


def _look(digits: str, number_format: str) -> str:
    """How a format of digits and fixed text shows a number: `"P"000` shows 7 as `P007`."""
    tokens = _tokens_of(number_format)
    if not tokens or not digits.isdecimal():
        return digits
    places = [k for k, token in enumerate(tokens) if token in ("0", "#")]
    left, shown = digits, [token[1:] for token in tokens]
    for k in reversed(places):
        left, shown[k] = left[:-1], left[-1:] or tokens[k].strip("#")
    shown[places[0]] = left + shown[places[0]]
    return "".join(shown).strip()


@lru_cache
def _tokens_of(number_format: str) -> tuple[str, ...]:
    """`0` or `#` for each place of a digit, and an apostrophe before each fixed text. Nothing for any other format."""
    tokens = []
    for token in _TOKEN.findall(number_format.split(";")[0]):
        if token in (".", ",", "%", "?", "e", "E"):
            return ()
        if token in ("0", "#"):
            tokens.append(token)
        elif token[0] not in "_*[":  # padding, or a colour
            tokens.append("'" + (token.strip('"') if token[0] == '"' else token[-1]))
    return tuple(tokens) if {"0", "#"} & set(tokens) else ()
