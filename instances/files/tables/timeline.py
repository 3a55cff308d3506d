"""What the times of one table mean. They are all period numbers or all dates, and its dates have one order."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from datetime import datetime, time, timedelta
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from instances import limits
from instances.errors import InputError, listed, notify, shortened
from instances.files.options import ReadOptions
from instances.files.tables.bad_lines import BadLine, Cause
from instances.files.tables.entries import Entry, times_of
from instances.files.times import (
    ORDERS,
    clock_alone,
    date_readings,
    day_count,
    has_month_name,
    lacks_a_year,
    time_of_day,
    whole_number,
)
from instances.notation import DAY, NO_DAY

_PAST_THE_LIMIT = f"past the limit of {limits.PERIODS:,} periods"
_NEARLY_A_YEAR, _LONG_GAP = 300 * DAY, 5 * 365 * DAY
_GAP_SHARE = 0.1  # of the longest horizon


class Timeline(NamedTuple):
    """Each text is in one of the three, and `numbers` or `moments` is empty. Times with no date are on `NO_DAY`."""

    numbers: dict[str, int]
    moments: dict[str, datetime]
    faults: dict[str, BadLine]


def read_timeline(entries: Iterable[Entry], epoch: datetime, options: ReadOptions) -> Timeline:
    """The kind that most times have is the table's kind. Times of the other kind are faults."""
    lines: dict[str, int] = {}
    uses: Counter[str] = Counter()
    for entry in entries:
        for text in times_of(entry):
            lines.setdefault(text, entry.line)
            uses[text] += 1
    readings = {text: reading for text in lines if (reading := date_readings(text))}
    if options.date_order is None:
        readings = _with_the_day_first(readings, lines)
    # With --periods, numbers that look like Excel's counts of days are period numbers all the same.
    counts = {text: epoch + days for text in lines if not options.periods and (days := day_count(text))}
    numbers = {text: number for text in lines if text not in readings and (number := _period_number(text)) is not None}
    others = [text for text, number in numbers.items() if number and text not in counts]  # an empty reference shows 0
    if counts and others and not readings:
        if len(counts) > len(others):
            notify(
                f'Most times look like Excel dates. But line {lines[others[0]]} has "{others[0]}", so all are read as '
                "period numbers. If they are dates, correct that line."
            )
        counts = {}
    dated = sum(uses[text] for text in (*readings, *counts))
    timeline = Timeline({}, {}, {})
    numbered = sum(uses[text] for text in numbers if text not in counts)
    unread = lines.keys() - readings.keys() - numbers.keys()
    clocks = {text: clock for text in unread if (clock := clock_alone(text)) is not None}
    if options.length % DAY and sum(uses[text] for text in clocks) > max(dated, numbered):
        timeline.moments.update({text: NO_DAY + clock for text, clock in clocks.items()})
        notify("The times have no date, so all count from one midnight. Write 25:10 for 01:10 on the next day.")
    elif dated and dated >= numbered:
        _add_moments(timeline, readings, counts, lines, options)
    else:
        timeline.numbers.update({text: number for text, number in numbers.items() if number <= limits.PERIODS})
    for text in lines.keys() - timeline.numbers.keys() - timeline.moments.keys() - timeline.faults.keys():
        timeline.faults[text] = _fault(text, text in numbers, text in readings, bool(timeline.moments))
    return timeline


def _period_number(text: str) -> int | None:
    """Eight digits that start like a year are meant as a date, even if there is no such date."""
    number = whole_number(text)
    return None if re.fullmatch(r"(19|20)\d{6}", str(number)) else number


def _fault(text: str, is_number: bool, is_date: bool, among_dates: bool) -> BadLine:
    shown = f'"{shortened(text)}"'
    if is_date:
        return BadLine(
            Cause.OTHER_KIND,
            f"{shown} is a date, but most times have none"
            if among_dates
            else f"{shown} is a date, but most times are period numbers",
        )
    if is_number and among_dates:
        return BadLine(Cause.OTHER_KIND, f"{shown} is a period number, but the other times are dates")
    if is_number:
        return BadLine(Cause.FAR_TIME, f"{shown} is {_PAST_THE_LIMIT}")
    if clock_alone(text) is not None:
        return BadLine(Cause.NO_DATE, f"{shown} is a time of day with no date")
    if lacks_a_year(text):
        return BadLine(Cause.NO_YEAR, f"{shown} has no year")
    return BadLine(Cause.BAD_TIME, f"{shown} is neither a period number nor a date that exists")


def _add_moments(
    timeline: Timeline,
    readings: Mapping[str, Mapping[str, datetime]],
    counts: Mapping[str, datetime],
    lines: Mapping[str, int],
    options: ReadOptions,
) -> None:
    moments, faults = dict(counts), timeline.faults
    order = options.date_order or _the_order(readings, lines)
    by_clock = bool(options.length % DAY)
    dropped = [text for text, moment in counts.items() if moment.time() != time()]
    for text, reading in readings.items():
        clock = time_of_day(text)
        if clock:
            dropped.append(text)
        if order not in reading:
            faults[text] = BadLine(Cause.OTHER_ORDER, f'"{text}" does not fit the order {order} of --date-order')
        elif by_clock and (clock is None or datetime.max - reading[order] < clock):
            faults[text] = BadLine(Cause.BAD_TIME, f'"{text}" has a time of day that does not exist')
        else:
            moments[text] = reading[order] + (clock if by_clock and clock else timedelta())
    middle = median_low(moments.values()) if moments else datetime.min
    first, last = _reach(moments.values(), middle, options.length)
    for text, moment in moments.items():
        if abs(moment - middle) > limits.PERIODS * max(DAY, options.length):
            faults[text] = BadLine(Cause.FAR_TIME, f'"{text}" is centuries from the other dates, {_PAST_THE_LIMIT}')
        elif not first <= moment - middle <= last:
            faults[text] = BadLine(Cause.FAR_TIME, f'"{text}" is so far from the others that it is {_PAST_THE_LIMIT}')
        else:
            timeline.moments[text] = moment
    _announce_outliers(timeline.moments, middle, lines)
    _give_notices(counts, [] if by_clock else dropped, readings)


def _reach(moments: Collection[datetime], middle: datetime, length: timedelta) -> tuple[timedelta, timedelta]:
    """How far before and after the middle a time may be, and still fit into one horizon with the bulk of the times.

    The bulk ends at a long gap. Unless it fits and has most times, the period is too short, and no line is at fault.
    """
    horizon = limits.PERIODS * length
    first, last = _bulk(moments, middle, horizon * _GAP_SHARE)
    if last - first >= horizon or 2 * sum(first <= moment <= last for moment in moments) <= len(moments):
        return timedelta.min, timedelta.max
    longest = horizon - length  # from the first time of a schedule to its last
    return (last - middle) - longest, (first - middle) + longest


def _bulk(moments: Iterable[datetime], middle: datetime, long_gap: timedelta) -> tuple[datetime, datetime]:
    """The first and the last of the times around the middle that no long gap parts from it."""
    times = sorted({middle, *moments})
    gaps = [(early, late) for early, late in pairwise(times) if late - early > long_gap]
    first = max((late for _, late in gaps if late <= middle), default=times[0])
    return first, min((early for early, _ in gaps if early >= middle), default=times[-1])


def _announce_outliers(moments: Mapping[str, datetime], middle: datetime, lines: Mapping[str, int]) -> None:
    """A slip in a year leaves a long gap in the schedule."""
    first, last = _bulk(moments.values(), middle, _NEARLY_A_YEAR)
    if last - first > _NEARLY_A_YEAR / 2:  # in a long schedule, such a gap may well be true
        first, last = _bulk(moments.values(), middle, _LONG_GAP)
    if far := [f"{text} (line {lines[text]})" for text, moment in moments.items() if not first <= moment <= last]:
        notify(f"These dates are far from all the others, but are read as they are: {listed(far)}.")


def _the_order(readings: Mapping[str, Mapping[str, datetime]], lines: Mapping[str, int]) -> str:
    """One order of day, month and year must fit the whole file, and all that fit must agree."""
    orders = list(ORDERS)
    for text, reading in readings.items():
        if not (fitting := [order for order in orders if order in reading]):
            raise InputError(
                f'line {lines[text]}: "{text}" does not fit the order {" or ".join(orders)} of the dates above it. '
                "Write all dates one way, or give --date-order to list the lines that differ."
            )
        orders = fitting
    for text, reading in readings.items():
        if len({reading[order] for order in orders}) > 1:
            choices = " or ".join(f"--date-order {order} for {reading[order].date()}" for order in orders)
            raise InputError(f'line {lines[text]}: day and month cannot be told apart in "{text}". Give {choices}.')
    _announce_other_styles(readings, orders[0], lines)
    return orders[0]


def _announce_other_styles(
    readings: Mapping[str, Mapping[str, datetime]], order: str, lines: Mapping[str, int]
) -> None:
    """Whoever typed 03.02.2027 among dates such as 1/13/2027 may have meant another order."""
    if all(reading.get("dmy") == reading.get("mdy") for reading in readings.values()):
        return
    styles = {text: next((sign for sign in text if not sign.isdigit()), "") for text in readings}
    settled = {styles[text] for text, reading in readings.items() if not {"dmy", "mdy"} <= reading.keys()}
    for text, reading in readings.items():
        if styles[text] not in settled and reading.get("dmy") != reading.get("mdy"):
            notify(
                f'Line {lines[text]} has "{text}", in another style than the other dates. It is read in their order, '
                f"as {reading[order].date()}. If that is wrong, write all dates one way."
            )
            return


def _with_the_day_first(
    readings: dict[str, dict[str, datetime]], lines: Mapping[str, int]
) -> dict[str, dict[str, datetime]]:
    """Excel's own form is 02-Mar-26. Read with the year first, its days would be spread over the years.

    So the day is taken to come first, unless that gives the longer schedule. Then 31-Apr-26 is no date.
    """
    named = {text: r for text, r in readings.items() if r.get("dmy") == r.get("mdy") != r.get("ymd")}
    named = {text: reading for text, reading in named.items() if has_month_name(text)}
    either = {text: reading for text, reading in named.items() if len(reading) == len(ORDERS)}
    if not either:
        return readings
    text, reading = next(iter(either.items()))
    if _span(either, "dmy") > _span(either, "ymd"):
        choices = " or ".join(f"--date-order {order} for {reading[order].date()}" for order in ("dmy", "ymd"))
        raise InputError(f'line {lines[text]}: day and year cannot be told apart in "{text}". Give {choices}.')
    notify(f'"{text}" is read as {reading["dmy"].date()}. If its year comes first, give --date-order ymd.')
    day_first = {text: dict.fromkeys(ORDERS, reading["dmy"]) for text, reading in named.items() if "dmy" in reading}
    return {text: reading for text, reading in readings.items() if text not in named} | day_first


def _span(readings: Mapping[str, Mapping[str, datetime]], order: str) -> timedelta:
    days = [reading[order] for reading in readings.values()]
    return max(days) - min(days)


def _give_notices(counts: Mapping[str, datetime], with_clock: list[str], dates: Collection[str]) -> None:
    if counts:
        text, moment = next(iter(counts.items()))
        notify(f"Numbers are read as Excel dates: {text} is {moment.date()}. If they are periods, give --periods.")
    if with_clock:
        notify(
            f'Periods are whole days, so times of day are dropped, as in "{with_clock[0]}". '
            "To use them, give a shorter period, such as --period-length 2h."
        )
    zones = {zone[1] for text in dates if (zone := re.search(r":\d\d(?:\.\d+)?\s*(Z|[+-]\d\d:?\d\d)$", text))}
    if len(zones) > 1:
        notify(f"The times have different time zones ({', '.join(sorted(zones))}). Each is read as its clock shows.")
