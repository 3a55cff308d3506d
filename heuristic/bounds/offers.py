"""Every stay that a row may take under the price bound, and what each costs it at given prices."""

from collections.abc import Callable

import numpy as np

from heuristic.bounds.commodities import Commodity, usable_depth
from heuristic.bounds.nesting import NEVER, TO_HORIZON, Floats, Group, Integers, Nesting
from heuristic.timetable import Timetable


class Offers:
    """The stays are laid out in tables, with one line for each (length, start), padded with impossible stays.

        length 1, start 0:   a, retrieved    b, relocated
        length 2, start 0:   b, retrieved    (impossible)

    A stay earns the price of its commodity at its start. If it ends in a relocation, it pays 1 and the price at its
    end. `_earns` and `_pays` point to those prices in the flattened table of prices.
    """

    def __init__(self, yard: Timetable, commodities: list[Commodity], watch: Callable[[], None]) -> None:
        self._horizon, self._depth, self._lengths = yard.horizon, usable_depth(yard), longest_stay(yard) + 1
        commodity, start, end, retrieved = _possible_stays(yard, commodities, watch)
        key = np.where(end == yard.horizon, TO_HORIZON, end - start) * yard.horizon + start
        order = np.argsort(key, kind="stable")
        keys, firsts, counts = np.unique(key[order], return_index=True, return_counts=True)
        places = np.repeat(np.arange(len(keys)), counts), np.arange(len(order)) - np.repeat(firsts, counts)
        shape = len(keys), max(self._depth, counts.max(initial=0))
        periods = yard.horizon + 1
        free = (len(commodities) + 1) * periods - 1  # the last price, which is always 0
        self._earns, self._pays = np.full(shape, free), np.full(shape, free)
        self._earns[places] = (commodity * periods + start)[order]
        self._pays[places] = np.where(retrieved, free, commodity * periods + end)[order]
        self._relocations, self._unless_retrieved = np.full(shape, NEVER), np.full(shape, NEVER)
        self._relocations[places] = 1 - retrieved[order]
        self._unless_retrieved[places] = NEVER * (1 - retrieved[order])
        self._length, self._start = np.divmod(keys, max(yard.horizon, 1))
        self._line = np.zeros((self._lengths, yard.horizon), np.int64)
        self._line[self._length, self._start] = np.arange(len(keys))

    def costs(self, price: Floats) -> Floats:
        """What each stay costs a row."""
        return self._relocations + price.take(self._pays) - price.take(self._earns)

    def nesting(self, costs: Floats) -> Nesting:
        """The cheapest fillings of a row. The cheapest group of j is the j cheapest stays of its line.

        If none of those ends in a retrieval, a retrieving group swaps the dearest for the cheapest that does.
        """
        cheapest = np.sort(costs, axis=1)[:, : self._depth]
        cheapest_retrieval = (costs + self._unless_retrieved).min(axis=1, keepdims=True)
        sums = cheapest.cumsum(axis=1)
        group, retrieving_group = np.full((2, self._lengths, self._depth + 1, self._horizon), NEVER)
        group[:, 0] = 0
        group[self._length, 1:, self._start] = sums
        retrieving_group[self._length, 1:, self._start] = sums + np.maximum(0, cheapest_retrieval - cheapest)
        return Nesting(group, retrieving_group)

    def count_in(self, groups: list[Group], copies: list[int], costs: Floats, surplus: Floats) -> None:
        """Each stay of these groups takes a block in at its start, and may put it outside again at its end."""
        length, start, size, retrieving = np.array(groups).T
        lines = self._line[length, start]
        ranking = costs[lines]
        cheapest_retrieval = (ranking + self._unless_retrieved[lines]).argmin(axis=1)
        ranking[np.arange(len(lines)), cheapest_retrieval] -= NEVER * retrieving  # so that it is taken first
        group, rank = np.nonzero(np.arange(self._depth) < size[:, None])
        taken = lines[group], ranking.argsort(axis=1, kind="stable")[group, rank]
        np.add.at(surplus.reshape(-1), self._pays[taken], np.array(copies)[group])
        np.add.at(surplus.reshape(-1), self._earns[taken], -np.array(copies)[group])


def longest_stay(yard: Timetable) -> int:
    """The most periods that a stay can last, unless it lasts until the horizon."""
    return int((np.arange(yard.horizon) - _earliest_starts(yard)[:-1]).max(initial=0))


def _earliest_starts(yard: Timetable) -> Integers:
    """For each period, the earliest start of a stay that ends then; the horizon if none can end then.

    A stay ends in its own retrieval or in that of a block behind it. Either block was inside when the stay began.
    """
    earliest = np.full(yard.horizon + 1, yard.horizon)
    for window, first in {(w, store[0] if store else 0) for w, store in zip(yard.retrieve, yard.store, strict=True)}:
        earliest[list(window)] = np.minimum(earliest[list(window)], first)
    earliest[yard.horizon] = 0
    return earliest


def _possible_stays(yard: Timetable, commodities: list[Commodity], watch: Callable[[], None]) -> Integers:
    """Four lines, with a column for each stay: its commodity, its start, its end, and whether it is retrieved."""
    earliest_start = _earliest_starts(yard)
    digs = np.flatnonzero(earliest_start[:-1] < yard.horizon)
    stays = [np.zeros((4, 0), np.int64)]
    for number, (blocks, window, first_outside, arrivals) in enumerate(commodities):
        watch()
        starts = np.union1d(digs[(digs >= first_outside) & (digs < window[-1])], np.array(arrivals, dtype=np.int64))
        ends = np.union1d(digs[(digs > first_outside) & (digs < window[-1])], window)
        s, e = np.nonzero((starts[:, None] < ends) & (earliest_start[ends] <= starts[:, None]))
        copies = min(len(blocks), usable_depth(yard))
        stays += [np.stack([np.full(len(s), number), starts[s], ends[e], np.isin(ends[e], window)])] * copies
    return np.concatenate(stays, axis=1)
