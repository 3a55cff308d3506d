"""Numbers, dates and times of day, as people write them."""

import re
import unicodedata
from datetime import datetime, timedelta
from decimal import Decimal

ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = (  # in English and German
    *("january januar jänner", "february februar", "march märz mrz", "april", "may mai", "june juni"),
    *("july juli", "august", "september", "october oktober", "november", "december dezember"),
)
_CLOCK = re.compile(
    r"(?:t|[\s,]+)(?:(?P<before>오전|오후)\s*)?(?P<h>\d{1,2})"
    r"(?::(?P<m>\d\d)(?::(?P<s>\d\d(?:[.,]\d+)?))?|시(?:\s*(?P<minutes>\d{1,2})분)?)"
    r"\s*(?:(?P<after>[ap])\.?m\.?)?\s*(?:z|utc|gmt|kst|[+-]\d\d(?::?\d\d)?)?$"
)
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_COMPACT = re.compile(r"([12]\d{3}|9999)(\d\d)(\d\d)(?:t?(?P<h>\d\d)(?P<m>\d\d)(?P<s>\d\d)?z?)?(?:[.,]0+)?")
_WEEKDAY = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+|"
    r"^(?:mo|di|mi|do|fr|sa|so)(?:\w*(?:tag|woch))?\.?,?\s+|\s*\(?[월화수목금토일](?:요일\)?|\))"
)
_NUMERIC = re.compile(r"(\d{1,4})\s*[-./년 ]\s*(\d{1,2})\s*[-./월 ]\s*(\d{1,4})\s*[.일]?")
_DAY_FIRST = re.compile(r"(?P<d>\d{1,2})(?:st|nd|rd|th)?[-./ ]*(?P<m>[a-zä]{3,9})[-./, ]*(?P<y>\d{4}|\d\d)")
_YEAR_FIRST = re.compile(r"(?P<y>\d{4}|\d\d)[-./, ]*(?P<m>[a-zä]{3,9})[-./ ]*(?P<d>\d{1,2})")
_MONTH_FIRST = re.compile(r"(?P<m>[a-z]{3,9})[-./ ]*(?P<d>\d{1,2})(?:st|nd|rd|th)?[-./, ]+(?P<y>\d{4}|\d\d)")
_CLOCK_ALONE = re.compile(r"(?P<h>\d{1,4}):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d))?")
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
    return timedelta(days=int(text[:5])) + clock_within_a_day(float(f"0.{text[6:]}") * _SECONDS_A_DAY)


def clock_within_a_day(seconds: float) -> timedelta:
    """The nearest second, since 08:00 may be saved as 07:59:59.97. But 23:59:59.999 is meant as the end of its day."""
    return timedelta(seconds=min(round(seconds), _SECONDS_A_DAY - 1))


def clock_alone(text: str) -> timedelta | None:
    """The time since midnight, if the text is a time with no date. `25:10` is in the night after."""
    if len(text) > _LONGEST:
        return None
    if match := _CLOCK_ALONE.fullmatch(_plain(text)):
        return timedelta(hours=int(match["h"]), minutes=int(match["m"]), seconds=int(match["s"] or 0))
    return time_of_day(f" {text}") if _CLOCK.fullmatch(f" {_plain(text)}") else None


def clock_text(clock: timedelta) -> str:
    """`25:10:00`."""
    minutes, seconds = divmod(int(clock.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def time_of_day(text: str) -> timedelta | None:
    """The time since midnight in a date's text: 0 if it has none, and None if there is no such time."""
    if _ISO_DAY.fullmatch(text):  # by far the most common
        return timedelta()
    text = _plain(text)
    match = _CLOCK.search(text) or _COMPACT.fullmatch(text)
    parts = {name: value for name, value in match.groupdict().items() if value} if match else {}
    hour, minute = int(parts.get("h", 0)), int(parts.get("minutes") or parts.get("m", 0))
    second = float(parts.get("s", "0").replace(",", "."))
    if (half := parts.get("before") or parts.get("after")) and hour <= 12:
        hour = hour % 12 + 12 * (half in ("오후", "p"))
    clock = timedelta(hours=hour, minutes=minute, seconds=second)
    if minute >= 60 or second >= 61 or clock > timedelta(days=1):
        return None
    return clock_within_a_day(clock.total_seconds()) if clock.microseconds else clock


def date_readings(text: str) -> dict[str, datetime]:
    """The midnight that begins the text's date, under each order of day, month and year that it fits."""
    if len(text) > _LONGEST:
        return {}
    text = _WEEKDAY.sub("", _CLOCK.sub("", _plain(text))).strip()
    if not (match := _COMPACT.fullmatch(text) or _NUMERIC.fullmatch(text)):
        return _readings_of_a_named_month(text)
    if len(match[1]) < 4 and "년" not in text:
        days = {order: _date(*(match[order.index(part) + 1] for part in "ymd")) for order in ORDERS}
        return {order: day for order, day in days.items() if day}
    day = _date(*match.groups()[:3])
    return dict.fromkeys(ORDERS, day) if day else {}


def has_month_name(text: str) -> bool:
    """Whether a date is written like `14 Mar 19`."""
    return any(map(_month_named, re.findall("[a-zä]{3,9}", _plain(text))))


def lacks_a_year(text: str) -> bool:
    """Whether a text such as `2 Mar` or `03월 02일` would be a date if it had a year."""
    is_number = re.fullmatch(r"\d+[.,]?\d*", text)
    return not is_number and bool(date_readings(f"2000년 {text}") or date_readings(f"{text} 2000"))


def _readings_of_a_named_month(text: str) -> dict[str, datetime]:
    """`26-Mar-02` may start with its day or with its year. `26-Mar-2002` and `Mar 26, 02` fit every order."""
    day_first, year_first = _DAY_FIRST.fullmatch(text) or _MONTH_FIRST.fullmatch(text), _YEAR_FIRST.fullmatch(text)
    matches = {"dmy": day_first, "mdy": day_first, "ymd": year_first}
    if not (day_first and year_first):
        matches = dict.fromkeys(ORDERS, day_first or year_first)
    days = {order: _date(m["y"], str(_month_named(m["m"])), m["d"]) for order, m in matches.items() if m}
    return {order: day for order, day in days.items() if day}


def _month_named(start: str) -> int:
    """0 if no month begins so."""
    return next((k for k, names in enumerate(_MONTHS, 1) if f" {start}" in f" {names}"), 0)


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
