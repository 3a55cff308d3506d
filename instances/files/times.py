"""The times in a table: period numbers, or dates as people write them."""

import re
import unicodedata
from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from instances.errors import InputError, notify, shortened

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_CLOCK = re.compile(
    r"(?:t|[\s,]+)(?:(?:오전|오후)\s*)?\d{1,2}(?::\d\d(?::\d\d(?:[.,]\d+)?)?|시(?:\s*\d{1,2}분)?)"
    r"\s*(?:[ap]\.?m\.?)?\s*(?:z|utc|gmt|kst|[+-]\d\d(?::?\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+|\s*\(?[월화수목금토일](?:요일\)?|\))")
_NUMERIC = re.compile(r"(\d{1,4})\s*[-./년 ]\s*(\d{1,2})\s*[-./월 ]\s*(\d{1,4})\s*[.일]?")
_DAY_FIRST = re.compile(r"(?P<d>\d{1,2})(?:st|nd|rd|th)?[-./ ]*(?P<m>[a-z]{3,9})[-./, ]*(?P<y>\d{4}|\d\d)")
_MONTH_FIRST = re.compile(r"(?P<m>[a-z]{3,9})[-./ ]*(?P<d>\d{1,2})(?:st|nd|rd|th)?[-./, ]+(?P<y>\d{4}|\d\d)")
_ORDERS = ("dmy", "mdy", "ymd")
_EXCEL_DAYS = range(30_000, 80_000)  # 1982 to 2119
_EXCEL_EPOCH = date(1899, 12, 30)


def whole_number(text: str) -> int | None:
    """`12`, or `12.0`, `12,00` or `1.2E+01` as a spreadsheet may save it; None for anything else."""
    if re.fullmatch(r"[0-9]([.,][0-9]{1,18})?[eE]\+0+[0-5]", text):
        number = Decimal(text.replace(",", "."))
        return int(number) if number == int(number) else None
    match = re.fullmatch(r"\+?(\d{1,18})(?:[.,]0{1,2}|[.,]0{4,})?", text)
    return int(match[1]) if match else None


def read_times(
    lines: Mapping[str, int], date_order: str | None, are_periods: bool
) -> tuple[dict[str, int], date | None]:
    """The period of each text, and the date of period 1 if they are dates. `lines` says where each text stands.

    With `are_periods`, numbers that look like Excel's day counts are period numbers all the same.
    """
    days = None if are_periods else _excel_days(lines)
    if days is None:
        numbers = {text: number for text in lines if (number := _period_number(text)) is not None}
        if len(numbers) == len(lines):
            return numbers, None
        days = _dates({text: line for text, line in lines.items() if text not in numbers}, date_order)
        for text in numbers:
            example = next(iter(days))
            raise InputError(
                f'line {lines[text]}: "{text}" is a period number, but line {lines[example]} has the date '
                f'"{example}". Write all times as dates, or all as period numbers.'
            )
    first = min(days.values())
    return {text: (day - first).days + 1 for text, day in days.items()}, first


def _period_number(text: str) -> int | None:
    return None if re.fullmatch(r"(19|20)\d{6}", text) else whole_number(text)


def _excel_days(lines: Mapping[str, int]) -> dict[str, date] | None:
    """Dates that have lost their format show as a count of days."""
    counts = {text: int(text[:5]) for text in lines if re.fullmatch(r"\d{5}([.,]\d+)?", text)}
    if not counts or len(counts) < len(lines) or any(count not in _EXCEL_DAYS for count in counts.values()):
        return None
    days = {text: _EXCEL_EPOCH + timedelta(days=count) for text, count in counts.items()}
    text, day = next(iter(days.items()))
    notify(f"The times are read as Excel dates: {text} is {day}. If they are period numbers, give --periods.")
    return days


def _dates(lines: Mapping[str, int], date_order: str | None) -> dict[str, date]:
    """One order of day, month and year must fit the whole file, and all that fit must agree."""
    readings = {text: _readings(text) for text in lines}
    orders = [date_order] if date_order else list(_ORDERS)
    for text, reading in readings.items():
        fitting = [order for order in orders if order in reading]
        if not reading:
            raise InputError(
                f'line {lines[text]}: "{shortened(text)}" is neither a period number nor a date that exists. '
                "Write it like 12 or 2019-03-14."
            )
        if not fitting:
            source = "--date-order" if date_order else "the dates above it"
            raise InputError(
                f'line {lines[text]}: "{text}" does not fit the order {" or ".join(orders)} of {source}. '
                "Write all dates one way."
            )
        orders = fitting
    for text, reading in readings.items():
        if len({reading[order] for order in orders}) > 1:
            choices = " or ".join(f"--date-order {order} for {reading[order]}" for order in orders)
            raise InputError(f'line {lines[text]}: day and month cannot be told apart in "{text}". Give {choices}.')
    return {text: reading[orders[0]] for text, reading in readings.items()}


def _readings(text: str) -> dict[str, date]:
    """The date that the text means under each order that it fits."""
    if len(text) > 80:
        return {}
    text = _WEEKDAY.sub("", _CLOCK.sub("", unicodedata.normalize("NFKC", text).lower())).strip()
    if match := _DAY_FIRST.fullmatch(text) or _MONTH_FIRST.fullmatch(text):
        month = next((k for k, name in enumerate(_MONTHS, 1) if name.startswith(match["m"])), 0)
        day = _date(match["y"], str(month), match["d"])
    elif match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:t\d{4,6}z?)?", text) or _NUMERIC.fullmatch(text):
        if len(match[1]) < 4 and "년" not in text:
            days = {order: _date(*(match[order.index(part) + 1] for part in "ymd")) for order in _ORDERS}
            return {order: day for order, day in days.items() if day}
        day = _date(*match.groups())
    else:
        return {}
    return dict.fromkeys(_ORDERS, day) if day else {}


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None
