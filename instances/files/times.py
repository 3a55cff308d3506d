"""Numbers, dates and times of day, as people write them."""

import re
import unicodedata
from datetime import datetime, timedelta
from decimal import Decimal

ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_CLOCK = re.compile(
    r"(?:t|[\s,]+)(?:(?P<before>오전|오후)\s*)?(?P<h>\d{1,2})"
    r"(?::(?P<m>\d\d)(?::(?P<s>\d\d)(?:[.,]\d+)?)?|시(?:\s*(?P<minutes>\d{1,2})분)?)"
    r"\s*(?:(?P<after>[ap])\.?m\.?)?\s*(?:z|utc|gmt|kst|[+-]\d\d(?::?\d\d)?)?$"
)
_COMPACT = re.compile(r"([12]\d{3}|9999)(\d\d)(\d\d)(?:t?(?P<h>\d\d)(?P<m>\d\d)(?P<s>\d\d)?z?)?(?:[.,]0+)?")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+|\s*\(?[월화수목금토일](?:요일\)?|\))")
_NUMERIC = re.compile(r"(\d{1,4})\s*[-./년 ]\s*(\d{1,2})\s*[-./월 ]\s*(\d{1,4})\s*[.일]?")
_DAY_FIRST = re.compile(r"(?P<d>\d{1,2})(?:st|nd|rd|th)?[-./ ]*(?P<m>[a-z]{3,9})[-./, ]*(?P<y>\d{4}|\d\d)")
_MONTH_FIRST = re.compile(r"(?P<m>[a-z]{3,9})[-./ ]*(?P<d>\d{1,2})(?:st|nd|rd|th)?[-./, ]+(?P<y>\d{4}|\d\d)")
_EXCEL_DAYS = range(30_000, 80_000)  # 1982 to 2119
_LONGEST = 80  # letters in a time
_SECONDS_A_DAY = 86_400


def whole_number(text: str) -> int | None:
    """`12`, or `12.0`, `12,00` or `1.2E+01` as a spreadsheet may save it; None for anything else."""
    if text.isdecimal() and len(text) <= 18:
        return int(text)
    if re.fullmatch(r"[0-9]([.,][0-9]{1,18})?[eE]\+0+[0-5]", text):
        number = Decimal(text.replace(",", "."))
        return int(number) if number == int(number) else None
    match = re.fullmatch(r"\+?(\d{1,18})(?:[.,]0{1,2}|[.,]0{4,})?", text)
    return int(match[1]) if match else None


def day_count(text: str) -> timedelta | None:
    """A date that has lost its format shows as a count of days. Its fraction is the time of day."""
    if not re.fullmatch(r"\d{5}([.,]\d+)?", text) or int(text[:5]) not in _EXCEL_DAYS:
        return None
    seconds = round(float(f"0.{text[6:]}") * _SECONDS_A_DAY)
    return timedelta(days=int(text[:5]), seconds=min(seconds, _SECONDS_A_DAY - 1))


def time_of_day(text: str) -> timedelta | None:
    """The time since midnight in a date's text: 0 if it has none, and None if there is no such time."""
    text = _plain(text)
    match = _CLOCK.search(text) or _COMPACT.fullmatch(text)
    parts = {name: value for name, value in match.groupdict().items() if value} if match else {}
    hour, minute, second = (int(parts.get(name, 0)) for name in ("h", "minutes" if "minutes" in parts else "m", "s"))
    if (half := parts.get("before") or parts.get("after")) and hour <= 12:
        hour = hour % 12 + 12 * (half in ("오후", "p"))
    clock = timedelta(hours=hour, minutes=minute, seconds=second)
    return clock if minute < 60 and second <= 60 and clock <= timedelta(days=1) else None


def date_readings(text: str) -> dict[str, datetime]:
    """The midnight that begins the text's date, under each order of day, month and year that it fits."""
    if len(text) > _LONGEST:
        return {}
    text = _WEEKDAY.sub("", _CLOCK.sub("", _plain(text))).strip()
    if match := _DAY_FIRST.fullmatch(text) or _MONTH_FIRST.fullmatch(text):
        month = next((k for k, name in enumerate(_MONTHS, 1) if name.startswith(match["m"])), 0)
        day = _date(match["y"], str(month), match["d"])
    elif match := _COMPACT.fullmatch(text) or _NUMERIC.fullmatch(text):
        if len(match[1]) < 4 and "년" not in text:
            days = {order: _date(*(match[order.index(part) + 1] for part in "ymd")) for order in ORDERS}
            return {order: day for order, day in days.items() if day}
        day = _date(*match.groups()[:3])
    else:
        return {}
    return dict.fromkeys(ORDERS, day) if day else {}


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower()


def _date(year: str, month: str, day: str) -> datetime | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return datetime(century + int(year), int(month), int(day))
    except ValueError:
        return None
