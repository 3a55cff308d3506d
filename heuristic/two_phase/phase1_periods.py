"""Phase 1 of the two-phase heuristic: a period for every request."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import Literal, NamedTuple

from instances.instance import Instance, Window, busy_periods


class Request(NamedTuple):
    """A block's storage or its retrieval. The two are counted and fixed apart."""

    side: Literal["store", "retrieve"]
    block: str


class Round(NamedTuple):
    """One round of Phase 1: the busiest period, and the requests fixed there."""

    period: int
    served: tuple[Request, ...]


Schedule = dict[Request, int]


def windows_of(instance: Instance) -> dict[Request, Window]:
    """Every request with its window: the retrievals, then the storages."""
    retrievals = {Request("retrieve", block): window for block, window in instance.retrieve.items()}
    return retrievals | {Request("store", block): window for block, window in instance.store.items()}


def fix_periods(instance: Instance) -> Iterator[Round]:
    """Phase 1: serve as many requests as possible together, again and again. Ties go to the earliest period."""
    windows = windows_of(instance)
    pending: dict[int, dict[Request, None]] = defaultdict(dict)  # Step 1
    for request, window in windows.items():
        for period in window:
            pending[period][request] = None
    ranking = sorted((-len(requests), period) for period, requests in pending.items())
    while ranking:
        count, period = heapq.heappop(ranking)  # Step 2
        if -count > len(pending[period]):  # counts only fall, so a stale one can wait until it comes up
            heapq.heappush(ranking, (-len(pending[period]), period))
        elif count:
            served = tuple(pending[period])  # Step 3
            for request in served:  # Step 4
                for other in windows[request]:
                    del pending[other][request]
            yield Round(period, served)


def make_room(instance: Instance, schedule: Schedule) -> Schedule:
    """New periods for as few requests as will keep a feasible yard from overfilling; empty if it never overfills.

    Retrieving a block earlier, or storing it later, frees one slot over an interval of periods. Covering each excess
    in turn with the interval that reaches furthest uses the fewest intervals. Each shift is then cut back to what is
    needed.
    """
    windows = windows_of(instance)
    periods = busy_periods(instance)
    index = {period: k for k, period in enumerate(periods)}
    change = [0] * len(periods)
    for request, period in schedule.items():
        change[index[period]] += 1 if request.side == "store" else -1
    free = instance.slots - sum(map(len, instance.rows))
    excess = [inside - free for inside in accumulate(change)]
    if max(excess, default=0) <= 0:
        return {}

    def freed(request: Request, period: int) -> range:
        return range(*sorted((index[period], index[schedule[request]])))

    def free_up(span: range, slots: int) -> None:
        excess[span.start : span.stop] = [value - slots for value in excess[span.start : span.stop]]

    def furthest(request: Request) -> int:
        return windows[request][-1 if request.side == "store" else 0]

    starting = defaultdict(list)
    for request in schedule:
        span = freed(request, furthest(request))
        starting[span.start].append((-span.stop, request))
    available: list[tuple[int, Request]] = []
    shifted: Schedule = {}
    for k in range(len(periods)):
        for entry in starting[k]:
            heapq.heappush(available, entry)
        while excess[k] > 0:
            _, request = heapq.heappop(available)
            shifted[request] = furthest(request)
            free_up(freed(request, shifted[request]), 1)
    for request, period in shifted.items():
        free_up(freed(request, period), -1)
        needed = [periods[k] for k in freed(request, period) if excess[k] > 0]
        if request.side == "store":
            shifted[request] = min(other for other in windows[request] if other > needed[-1])
        else:
            shifted[request] = max(other for other in windows[request] if other <= needed[0])
        free_up(freed(request, shifted[request]), 1)
    return shifted
