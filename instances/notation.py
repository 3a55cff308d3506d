"""How a yard's own file names its rows, positions, times and lengths.

Instances and plans count everything from 1. A file may call a row `North-2`, count from 0, or give dates. A reader
keeps that in the instance's `meta`, and all output for people goes through this class.
"""

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, Self

DAY = timedelta(days=1)
NO_DAY = datetime(1, 1, 1)  # times of day that have no date count from this midnight
_UNITS = {"d": DAY, "h": timedelta(hours=1), "min": timedelta(minutes=1)}
_LENGTH_UNITS = ("m", "cm", "mm", "ft")
_SCALES = tuple(10**digits for digits in range(10))


def periods_before(meta: Mapping[str, Any]) -> int:
    """How many of the file's periods are cut off before the instance's period 1. `replan` and `snapshot` do that."""
    count = meta.get("periods_before")
    return count if type(count) is int and count > 0 else 0


def number_text(number: Decimal) -> str:
    """`20.5` or `220`: with no exponent, and no zero at the end of its decimals."""
    return f"{number.normalize():f}"


def parse_length(text: object) -> timedelta | None:
    """The length that `15min`, `2h` or `7d` means; None for anything else."""
    match = re.fullmatch(r"([1-9][0-9]{0,3}) ?(d|h|min)", str(text).strip().lower())
    return int(match[1]) * _UNITS[match[2]] if match else None


def length_text(length: timedelta) -> str:
    """`2h` for two hours, in the largest unit that fits."""
    return next(f"{length // unit}{name}" for name, unit in _UNITS.items() if not length % unit)


def unread_keys(meta: Mapping[str, Any]) -> list[str]:
    """A sentence for each key that is meant for the notation, but is passed over for its form."""
    is_read = {
        "first_date": _day_in(meta) is not None,
        "first_time": _clock_in(meta) is not None,
        "period_length": parse_length(meta.get("period_length")) is not None,
        "row_names": isinstance(meta.get("row_names"), list | tuple),
    }
    forms = {"first_date": "2026-03-02", "first_time": "08:00", "period_length": "2h", "row_names": ["North", "South"]}
    return [
        f"{key} is {json.dumps(meta[key], ensure_ascii=False)[:60]}, and is ignored. Write it like {json.dumps(form)}."
        for key, form in forms.items()
        if meta.get(key) is not None and not is_read[key]
    ]


def _start_in(meta: Mapping[str, Any]) -> datetime | None:
    day, clock = _day_in(meta), _clock_in(meta)
    if day:
        return day + (clock or timedelta()) % DAY
    has_short_periods = (parse_length(meta.get("period_length")) or DAY) % DAY
    return NO_DAY + clock if clock is not None and has_short_periods and "first_date" not in meta else None


def _day_in(meta: Mapping[str, Any]) -> datetime | None:
    with suppress(KeyError, TypeError, ValueError):
        return datetime.combine(date.fromisoformat(meta["first_date"]), time())
    return None


def _clock_in(meta: Mapping[str, Any]) -> timedelta | None:
    with suppress(KeyError, TypeError, ValueError):
        return datetime.combine(NO_DAY, time.fromisoformat(meta["first_time"]), tzinfo=None) - NO_DAY
    late = re.fullmatch(r"([0-9]{2,4}):([0-5][0-9])", str(meta.get("first_time")))
    return timedelta(hours=int(late[1]), minutes=int(late[2])) if late and "first_date" not in meta else None


@dataclass(frozen=True)
class Notation:
    """`start` is when period 1 begins, if there are dates or times of day.

    `first_period` and `first_position` are the file's numbers for our 1.
    A length of the instance is the file's times `length_scale`, a power of ten. A block's includes the `clearance`.
    """

    start: datetime | None = None
    period_length: timedelta = DAY
    first_period: int = 1
    first_position: int = 1
    row_names: tuple[str, ...] = ()
    length_scale: int = 1
    length_unit: str = ""
    clearance: int = 0

    @classmethod
    def from_meta(cls, meta: Mapping[str, Any]) -> Self:
        """`meta` may hold anything, so a key that does not have our form is passed over."""
        start = _start_in(meta)
        names, scale, unit, clearance = map(meta.get, ("row_names", "length_scale", "length_unit", "clearance"))
        length, before = parse_length(meta.get("period_length")) or DAY, periods_before(meta)
        try:
            start = start and start + before * length
        except OverflowError:
            start = None
        return cls(
            start,
            length,
            before + (0 if meta.get("first_period") == 0 else 1),
            0 if meta.get("first_position") == 0 else 1,
            tuple(map(str, names)) if isinstance(names, list | tuple) else (),
            scale if type(scale) is int and scale in _SCALES else 1,
            unit if unit in _LENGTH_UNITS else "",
            clearance if type(clearance) is int and clearance > 0 else 0,
        )

    def to_meta(self) -> dict[str, Any]:
        """Only the keys that say something."""
        meta: dict[str, Any] = {}
        if self.start and self.has_dates:
            meta["first_date"] = self.start.date().isoformat()
        if self.has_clock:
            meta["first_time"] = self.clock_text(1)
        if self.period_length != DAY:
            meta["period_length"] = length_text(self.period_length)
        meta |= {key: 0 for key in ("first_period", "first_position") if getattr(self, key) == 0}
        if self.first_period > 1 and not self.start:
            meta["periods_before"] = self.first_period - 1
        if self.row_names:
            meta["row_names"] = list(self.row_names)
        if self.length_scale != 1:
            meta["length_scale"] = self.length_scale
        return meta | {key: getattr(self, key) for key in ("length_unit", "clearance") if getattr(self, key)}

    @property
    def has_dates(self) -> bool:
        """Whether the periods have dates. If not, they may still have times of day."""
        return self.start is not None and self.start.year > NO_DAY.year + 1

    @property
    def has_clock(self) -> bool:
        """Whether some periods begin at another time than midnight."""
        return self.start is not None and (bool(self.period_length % DAY) or self.start.time() != time())

    def time_of(self, period: int) -> datetime | None:
        """When a period begins, if there are dates."""
        try:
            return self.start + (period - 1) * self.period_length if self.start else None
        except OverflowError:
            return None

    def period_at(self, moment: datetime) -> int:
        """The period that holds a moment. There must be dates."""
        assert self.start is not None
        return (moment - self.start) // self.period_length + 1

    def time_text(self, period: int) -> str | None:
        """`2026-03-02`, or `2026-03-02 08:00` where the time of day matters, or only `08:00`."""
        if (moment := self.time_of(period)) is None:
            return None
        if not self.has_dates:
            return self.clock_text(period)
        return moment.isoformat(" ", "minutes") if self.has_clock else moment.date().isoformat()

    def clock_text(self, period: int) -> str | None:
        """`08:00`. With no dates, the hours go on past 24."""
        if (moment := self.time_of(period)) is None:
            return None
        hours = moment.hour if self.has_dates else (moment - NO_DAY) // _UNITS["h"]
        return f"{hours:02}:{moment.minute:02}"

    def brief(self, period: int) -> str:
        """A period's date or time, or else its number."""
        return self.time_text(period) or str(self.period(period))

    def period(self, period: int) -> int:
        """The file's number for a period."""
        return period - 1 + self.first_period

    def from_own_period(self, number: int) -> int:
        """The period that the file calls by this number."""
        return number + 1 - self.first_period

    def when(self, period: int) -> str:
        """`period 3`, or `period 3 (2019-03-16)` where there are dates."""
        moment = self.time_text(period)
        return f"period {self.period(period)}" + (f" ({moment})" if moment else "")

    def row(self, number: int) -> str:
        """The file's name for a row."""
        return self.row_names[number - 1] if 1 <= number <= len(self.row_names) else str(number)

    def position(self, position: int) -> int:
        """The file's number for a position."""
        return position - 1 + self.first_position

    def size(self, length: int) -> Decimal:
        """The file's number for a length of the instance."""
        return Decimal(length) / self.length_scale

    def size_text(self, length: int) -> str:
        """`20.5 m`, or a bare number where the unit is not known."""
        return f"{number_text(self.size(length))} {self.length_unit}".strip()

    def own_length(self, length: int) -> int:
        """A block's length without its clearance."""
        return length - self.clearance if length > self.clearance else length
