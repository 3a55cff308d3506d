"""Whether the storages and retrievals alone can keep to the move limit.

Take a limit of 1. a may arrive in period 1 or 2, and b only in period 1. If a has taken period 1, then b sends it on to
period 2. Now let c also need period 1 or 2. Nobody can be sent on, so three requests are confined to two periods.

This is a flow from requests to periods. We augment it one request at a time, because the search that fails has then
visited just the periods that are to blame. Relocations are left out, so a yard that passes may still have no plan.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Callable
from typing import NamedTuple

from instances.errors import counted, listed
from instances.instance import Instance, Window, notation_of, stretches

_MOST_NAMED = 20  # blocks


class Crowding(NamedTuple):
    """Some periods that cannot hold all the requests whose windows lie within them."""

    periods: Window
    message: str


def find_crowding(instance: Instance, require_time: Callable[[], None] = lambda: None) -> Crowding | None:
    """Why no plan keeps to the move limit; or None if each request can be given a period."""
    if instance.move_limit is None:
        return None
    flow = _Flow(instance.move_limit, require_time)
    # With the earliest deadline first, nobody need be sent on unless some window has a hole.
    for window in sorted([*instance.store.values(), *instance.retrieve.values()], key=lambda window: window[-1]):
        if full := flow.add(window):
            return Crowding(full, _message(instance, instance.move_limit, full))
    return None


class _Flow:
    """Requests with the same window are alike, so each period only counts the windows that it serves."""

    def __init__(self, limit: int, require_time: Callable[[], None]) -> None:
        self._limit, self._require_time = limit, require_time
        self._served: dict[int, Counter[Window]] = defaultdict(Counter)
        self._load: Counter[int] = Counter()

    def add(self, window: Window) -> Window | None:
        """Serve one more request. If that cannot be done, return the full periods that it has run into."""
        free = next((period for period in window if self._load[period] < self._limit), None)
        if free is not None:
            self._serve(free, window, 1)
            return None
        self._require_time()
        # For each period reached: the window that could move into it, and the period that this would set free.
        came_from: dict[int, tuple[Window, int | None]] = dict.fromkeys(window, (window, None))
        queue = deque(window)
        while queue:
            period = queue.popleft()
            if self._load[period] < self._limit:
                self._send_on(period, came_from)
                return None
            for other in +self._served[period]:
                reached = [further for further in other if further not in came_from]
                came_from |= dict.fromkeys(reached, (other, period))
                queue += reached
        return tuple(sorted(came_from))

    def _send_on(self, free: int, came_from: dict[int, tuple[Window, int | None]]) -> None:
        period: int | None = free
        while period is not None:
            window, before = came_from[period]
            self._serve(period, window, 1)
            if before is not None:
                self._serve(before, window, -1)
            period = before

    def _serve(self, period: int, window: Window, change: int) -> None:
        self._served[period][window] += change
        self._load[period] += change


def _message(instance: Instance, limit: int, periods: Window) -> str:
    within, notation = set(periods), notation_of(instance)
    sides = {
        noun: blocks
        for noun, windows in (("arrival", instance.store), ("retrieval", instance.retrieve))
        if (blocks := [block for block, window in windows.items() if within.issuperset(window)])
    }
    when = listed(
        notation.when(first) + (f" to {notation.when(last)}" if last > first else "")
        for first, last in stretches(periods)
    )
    requests = " and ".join(f"{counted(len(bs), noun)} ({listed(bs, _MOST_NAMED)})" for noun, bs in sides.items())
    room = "" if len(periods) == 1 else f" a period allows only {counted(limit * len(periods), 'move')} there"
    return (
        f"In {when}, {requests} must take place, but the move limit {'of' if room else 'is'} {limit}{room}. "
        "Raise the limit, or widen their windows."
    )
