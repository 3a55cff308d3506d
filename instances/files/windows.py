"""Changes to an instance's windows on the way in: widening single dates, and closing periods."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta

from instances.errors import InputError, shortened
from instances.files.times import clock_alone, date_readings, time_of_day, whole_number
from instances.instance import Instance, Window, busy_periods, earlier_visits, notation_of
from instances.limits import require_within_limits
from instances.notation import DAY, NO_DAY, Notation

_INSTANT = timedelta(microseconds=1)
_Request = tuple[str, str]  # a side, and a block
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def widen(instance: Instance, by: int) -> Instance:
    """Let each request with a single period happen up to `by` periods earlier or later, within the horizon.

    Where a block's two windows would meet, they share the gap between them evenly. So do two visits of one block.
    """
    first: dict[_Request, int] = {}
    last: dict[_Request, int] = {}
    windows = {"store": instance.store, "retrieve": instance.retrieve}
    for before, after, pause in _orders(instance):
        early, late = (windows[side][block] for side, block in (before, after))
        if len(late) > 1:
            last[before] = late[0] - pause
        else:
            last[before] = early[-1] if len(early) > 1 else (early[0] + late[0] - pause) // 2
        first[after] = min(last[before], early[-1] + by) + pause

    def wider(request: _Request, window: Window) -> Window | range:
        start = max(first.get(request, 1), window[0] - by)
        return window if len(window) > 1 else range(start, min(last.get(request, instance.periods), window[0] + by) + 1)

    sides = {side: {block: wider((side, block), w) for block, w in windows[side].items()} for side in windows}
    require_within_limits(window_entries=sum(len(window) for side in sides.values() for window in side.values()))
    return instance.replace(**sides)


def _orders(instance: Instance) -> Iterator[tuple[_Request, _Request, int]]:
    """Pairs of requests that must keep their order, with the periods that must pass between them."""
    yield from ((("store", block), ("retrieve", block), 1) for block in instance.store if block in instance.retrieve)
    for later, earlier in earlier_visits(instance).items():
        yield ("retrieve", earlier), ("store", later), 0


def close(instance: Instance, closed: Iterable[int | str | date]) -> Instance:
    """Take periods out of every window. Each is a number, an ISO date, a range `a..b` of those, or a weekday."""
    words = [word.strip() for item in closed for word in str(item).split(",")]
    shut = {period for word in words for period in _periods(instance, word)}
    sides = {}
    for side, windows in (("store", instance.store), ("retrieve", instance.retrieve)):
        sides[side] = {block: [t for t in window if t not in shut] for block, window in windows.items()}
        for block in (block for block, window in sides[side].items() if not window):
            raise InputError(
                f"--closed leaves no period to {side} block {shortened(block)}, which is due in "
                f"{instance.when(windows[block][0])}. Give it room with --widen, or change its window."
            )
    return instance.replace(**sides)


def periods_named(instance: Instance, word: str, flag: str) -> range:
    """The periods that a user means by a number, an ISO date, or a date with a time of day.

    A number is the file's own. A date means each period that begins on it, or else the one that holds it.
    """
    notation, word = notation_of(instance), word.strip()
    if notation.start and not notation.has_dates and (clock := clock_alone(word)) is not None:
        period = notation.period_at(NO_DAY + clock)
        return range(period, period + 1)
    word = _as_iso(instance, word)
    try:
        moment = datetime.fromisoformat(word).replace(tzinfo=None)
    except ValueError:
        if (number := whole_number(word)) is None or number < notation.first_period:
            raise InputError(
                f'{flag}: cannot read "{shortened(word)}". Write a period like 7, or a date like 2019-03-14.'
                + " A weekday is like sat or sun." * (flag == "--closed")
            ) from None
        return range(notation.from_own_period(number), notation.from_own_period(number) + 1)
    _require_dates(notation, word, flag)
    period = notation.period_at(moment)
    if len(word) > len("2019-03-14") or notation.period_length >= DAY:
        return range(period, period + 1)
    begins_then = notation.time_of(period) == moment
    return range(period if begins_then else period + 1, notation.period_at(moment + (DAY - _INSTANT)) + 1)


def _as_iso(instance: Instance, word: str) -> str:
    """A date in a table's style, such as 12.01.2027, if just one of its readings lies within the schedule."""
    notation = notation_of(instance)
    if not notation.has_dates or re.match(r"\d{4}-\d\d-\d\d|\d+$", word) or (clock := time_of_day(word)) is None:
        return word
    days = {day for day in date_readings(word).values() if 0 <= notation.period_at(day + clock) <= instance.periods}
    return word if len(days) != 1 else str(days.pop() + clock if clock else days.pop().date())


def _periods(instance: Instance, word: str) -> Iterable[int]:
    notation = notation_of(instance)
    weekday = next((k for k, name in enumerate(WEEKDAYS) if len(word) > 2 and name.startswith(word.lower())), None)
    if weekday is not None:
        _require_dates(notation, word, "--closed")
        _require_days(notation, word)
        moments = {period: notation.time_of(period) for period in busy_periods(instance)}
        return [period for period, moment in moments.items() if moment and moment.weekday() == weekday]
    start, _, end = word.partition("..")
    first, last = periods_named(instance, start, "--closed"), periods_named(instance, end or start, "--closed")
    if max(len(start), len(end)) >= len("20190314"):  # no period has so many digits
        _require_days(notation, word)
    if first.start >= last.stop:
        raise InputError(f'--closed: "{word}" runs backwards. Swap its ends.')
    return range(max(first.start, 1), min(last.stop, instance.periods + 1))


def _require_dates(notation: Notation, word: str, flag: str) -> None:
    if not notation.has_dates:
        raise InputError(f'{flag}: "{word}" needs an instance with dates. Give period numbers.')


def _require_days(notation: Notation, word: str) -> None:
    if notation.period_length > DAY:
        raise InputError(
            f'--closed: a period is longer than a day, so "{word}" is only a part of one. Give its number.'
        )
