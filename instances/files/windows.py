"""Changes to an instance's windows on the way in: widening single dates, and closing periods."""

from collections.abc import Iterable, Iterator
from datetime import date

from instances.errors import InputError, shortened
from instances.files.times import whole_number
from instances.instance import Instance, Window
from instances.limits import require_within_limits

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def widen(instance: Instance, by: int) -> Instance:
    """Let each request with a single period happen up to `by` periods earlier or later, within the horizon.

    Where a block's two windows would meet, they share the gap between them evenly.
    """

    def wider(window: Window, first: int, last: int) -> Window | range:
        return window if len(window) > 1 else range(max(first, window[0] - by), min(last, window[0] + by) + 1)

    store, retrieve = {}, {}
    for block, window in instance.store.items():
        leaves = instance.retrieve.get(block)
        if leaves is None:
            last = instance.periods
        else:
            last = leaves[0] - 1 if len(leaves) > 1 else (window[0] + leaves[0] - 1) // 2
        store[block] = wider(window, 1, last)
    for block, window in instance.retrieve.items():
        retrieve[block] = wider(window, store[block][-1] + 1 if block in store else 1, instance.periods)
    require_within_limits(window_entries=sum(map(len, [*store.values(), *retrieve.values()])))
    return instance.replace(store=store, retrieve=retrieve)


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


def _periods(instance: Instance, word: str) -> Iterator[int]:
    weekday = next((k for k, name in enumerate(_WEEKDAYS) if len(word) > 2 and name.startswith(word.lower())), None)
    if weekday is not None:
        yield from range(1 + (weekday - _first_date(instance, word).weekday()) % 7, instance.periods + 1, 7)
        return
    start, _, end = word.partition("..")
    first, last = _period(instance, start), _period(instance, end or start)
    if first > last:
        raise InputError(f'--closed: "{word}" runs backwards. Swap its ends.')
    yield from range(max(first, 1), min(last, instance.periods) + 1)


def _period(instance: Instance, word: str) -> int:
    try:
        day = date.fromisoformat(word)
    except ValueError:
        if number := whole_number(word):
            return number
        raise InputError(
            f'--closed: cannot read "{shortened(word)}". Write 7, 2019-03-14, 2019-03-14..2019-03-16 or sunday.'
        ) from None
    return (day - _first_date(instance, word)).days + 1


def _first_date(instance: Instance, word: str) -> date:
    if (first := instance.date_of(1)) is None:
        raise InputError(f'--closed: "{word}" needs an instance with dates. Give period numbers.')
    return first
