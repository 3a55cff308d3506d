"""The price bound: a Lagrangian relaxation in which each row fills itself alone.

Give each block b a price π(b, t) ≥ 0 for waiting outside in turn t. Charge it when b arrives or is relocated in t, and
refund it to the row that takes b in. In a real plan charges and refunds cancel, so its cost is unchanged. Let each row
choose its stays freely, each arrival its turn, and the total can only fall. So any prices give a lower bound, and
subgradient steps look for the best.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from heuristic.bounds.nesting import NEVER, Floats, Integers, Nesting
from heuristic.bounds.row_by_row import cheapest_digging
from heuristic.timetable import Timetable, Turns
from instances.instance import Instance
from instances.solving.settings import OutOfTime, Settings

# Prices lie on this grid and under this cap, so that every sum is exact in floating point and so is the bound.
_GRID = 2.0**-16
_HIGHEST = 64.0
_MOST_ENTRIES = 3_000_000
_MOST_STEPS = 100_000_000
_FIRST_STEP = 0.4
_LAST_STEP = 0.03
_ROUNDS = (50, 100, 200, 400, 800)

_Tally = Counter[tuple[int, int]]


class Prices:
    """`price[ware[b], t]` is π(b, t). It, `nesting` and `value` are those of the best bound so far.

    Blocks are priced one by one, except that a kind with more blocks than a row has slots is one ware.
    """

    def __init__(self, yard: Timetable, watch: Callable[[], None]) -> None:
        self.yard, self._watch = yard, watch
        self.depth = _depth(yard)
        self.ware, self._wares = _wares(yard, self.depth)
        self.price: Floats = np.zeros((len(self._wares) + 1, yard.horizon + 1))
        self._lengths = _longest_stay(yard) + 1
        self._list_stays()
        self._rows = Counter(map(tuple, yard.rows))
        self._arrivals = Counter((int(self.ware[b]), window) for b, window in enumerate(yard.store) if window)
        self._chosen: dict[tuple[int, ...], tuple[_Tally, _Tally]] = defaultdict(lambda: (Counter(), Counter()))
        self._rounds = 0
        self._slope = np.zeros_like(self.price)
        self.value, self.nesting, _ = self._relax(self.price)

    @property
    def bound(self) -> int:
        """The best bound so far."""
        return math.ceil(self.value)

    def steps(self, number: int) -> Iterator[None]:
        """Take subgradient steps of falling length from the best prices, pausing after each."""
        first = _FIRST_STEP / 2 ** min(self._rounds, 4)
        last = _LAST_STEP / 2 ** min(self._rounds, 4)
        self._rounds += 1
        self._chosen.clear()
        price, slope = self.price, self._slope
        for length in np.geomspace(first, last, number) / math.sqrt(len(self.yard.rows)):
            price = np.clip(np.round((price + length * slope) / _GRID) * _GRID, 0, _HIGHEST)
            value, nesting, gradient = self._relax(price)
            self._slope = slope = (slope + gradient) / 2
            if value > self.value:
                self.value, self.price, self.nesting = value, price, nesting
            yield

    def shortlist(self, times: int) -> list[tuple[set[tuple[int, int]], set[tuple[int, int]]]]:
        """For each row, the (start, end) periods of the stays and gaps that it chose so many times in the last steps.

        Near the best prices, a row keeps returning to the choices that good plans are made of.
        """
        period = [*self.yard.periods, self.yard.never]

        def frequent(tally: _Tally) -> set[tuple[int, int]]:
            return {(period[start], period[end]) for (start, end), count in tally.items() if count >= times}

        return [(frequent(spans), frequent(gaps)) for spans, gaps in (self._chosen[(*row,)] for row in self.yard.rows)]

    def _list_stays(self) -> None:
        """Lay out every possible stay, with a line for each (length, start), padded with impossible ones."""
        yard, horizon = self.yard, self.yard.horizon
        anchor = _first_anchor(yard)
        digs = np.flatnonzero(anchor[:-1] < horizon)
        stays = []
        for ware, (window, first, arrivals, copies) in enumerate(self._wares):
            self._watch()
            starts = np.union1d(digs[(digs >= first) & (digs < window[-1])], np.array(arrivals, dtype=np.int64))
            ends = np.union1d(digs[(digs > first) & (digs < window[-1])], window)
            # Nothing is relocated in e unless a block that can leave in e was there to be stood in front of.
            s, e = np.nonzero((starts[:, None] < ends) & (anchor[ends] <= starts[:, None]))
            stays += [np.stack([np.full(len(s), ware), starts[s], ends[e], np.isin(ends[e], window)])] * copies
        ware_of, start, end, leaves = np.concatenate([np.zeros((4, 0), np.int64), *stays], axis=1)
        cell = np.where(end == horizon, 0, end - start) * horizon + start
        order = np.argsort(cell, kind="stable")
        cells, firsts, counts = np.unique(cell[order], return_index=True, return_counts=True)
        at = np.repeat(np.arange(len(cells)), counts), np.arange(len(order)) - np.repeat(firsts, counts)
        shape = len(cells), max(self.depth, counts.max(initial=0))
        spare = self.price.size - 1  # a price that is always 0
        self._refund, self._charge = np.full(shape, spare), np.full(shape, spare)
        self._cost, self._unless_leaving = np.full(shape, NEVER), np.full(shape, NEVER)
        self._refund[at] = (ware_of * (horizon + 1) + start)[order]
        self._charge[at] = np.where(leaves, spare, ware_of * (horizon + 1) + end)[order]
        self._cost[at] = 1 - leaves[order]
        self._unless_leaving[at] = NEVER * (1 - leaves[order])
        self._cells = np.divmod(cells, max(horizon, 1))
        self._line = np.zeros((self._lengths, horizon), np.int64)
        self._line[self._cells] = np.arange(len(cells))

    def _relax(self, price: Floats) -> tuple[float, Nesting, Floats]:
        """The bound at these prices, the rows' tables, and a subgradient: who waits, less who is taken in."""
        yard, depth = self.yard, self.depth
        costs = self._cost + price.take(self._charge) - price.take(self._refund)
        cheapest = np.sort(costs, axis=1)[:, :depth]
        leaver = (costs + self._unless_leaving).min(axis=1, keepdims=True)
        group, anchoring = np.full((2, self._lengths, depth + 1, yard.horizon), NEVER)
        group[:, 0] = 0
        sums = cheapest.cumsum(axis=1)
        group[self._cells[0], 1:, self._cells[1]] = sums
        anchoring[self._cells[0], 1:, self._cells[1]] = sums + np.maximum(0, leaver - cheapest)
        nesting = Nesting(group, anchoring)
        gradient = np.zeros_like(price)
        value = 0.0
        for (ware, window), count in self._arrivals.items():
            turn = min(window, key=price[ware].item)
            value += count * price.item(ware, turn)
            gradient[ware, turn] += count
        groups = []
        for row, count in self._rows.items():
            cost, gaps = self._dig(row, count, price, nesting, gradient)
            found = [group for gap in gaps for group in nesting.groups(*gap)]
            value += count * cost
            groups += [(*group, count) for group in found]
            spans, digs = self._chosen[row]
            spans.update((start, start + length if length else yard.horizon) for length, start, _, _ in found)
            digs.update(gap[1:] for gap in gaps)
        if groups:
            self._take_in(np.array(groups).T, costs, gradient)
        gradient[-1] = 0
        return value, nesting, gradient

    def _dig(
        self, row: tuple[int, ...], count: int, price: Floats, nesting: Nesting, gradient: Floats
    ) -> tuple[float, list[tuple[int, int, int]]]:
        """An initial row's least cost, and the (depth, start, end) of its gaps. Its blockers go into the gradient."""
        self._watch()
        yard, depth, ware = self.yard, self.depth, self.ware
        cost, exits = cheapest_digging(
            yard,
            row,
            lambda block, turn: 1 + price.item(ware[block], turn),
            lambda room, start, end: nesting.cost(min(room, depth), start, end),
        )
        for block, turn in zip(row, exits, strict=True):
            if turn not in yard.retrieve[block]:
                gradient[ware[block], turn] += count
        gaps = enumerate(zip([*exits, 0], [yard.horizon, *exits], strict=True))
        return cost, [(min(yard.capacity - held, depth), start, end) for held, (start, end) in gaps if start < end]

    def _take_in(self, groups: Integers, costs: Floats, gradient: Floats) -> None:
        length, start, size, anchored, count = groups
        lines = self._line[length, start]
        chosen = costs[lines]
        leaver = (chosen + self._unless_leaving[lines]).argmin(axis=1)
        chosen[np.arange(len(lines)), leaver] -= NEVER * anchored
        group, rank = np.nonzero(np.arange(self.depth) < size[:, None])
        at = lines[group], chosen.argsort(axis=1, kind="stable")[group, rank]
        np.add.at(gradient.reshape(-1), self._charge[at], count[group])
        np.add.at(gradient.reshape(-1), self._refund[at], -count[group])


def price_bound(instance: Instance, settings: Settings) -> int:
    """The best bound that some rounds of steps reach in the time; 0 if the yard is too large for the tables."""
    yard = Timetable(instance)
    if not affordable(yard):
        return 0
    prices = Prices(yard, settings.require_time)
    with suppress(OutOfTime):
        for steps in _ROUNDS:
            list(prices.steps(steps))
    return prices.bound


def affordable(yard: Timetable) -> bool:
    """Whether the tables are small enough to build, and a step takes no more than about a second."""
    depth, lengths = _depth(yard) + 1, _longest_stay(yard) + 1
    if (
        lengths * depth * yard.horizon > _MOST_ENTRIES
        or lengths * depth * yard.horizon * (lengths + depth) > _MOST_STEPS
    ):
        return False
    alive = np.zeros(yard.horizon + 2, np.int64)
    wares = _wares(yard, depth - 1)[1]
    for window, first, _, copies in wares:
        alive[first] += copies
        alive[window[-1]] -= copies
    entries = max(int(alive.cumsum().max()) * lengths // 2, len(wares)) * yard.horizon
    return entries <= _MOST_ENTRIES and depth <= 256 and yard.horizon < 10_000


def _depth(yard: Timetable) -> int:
    return min(yard.capacity, max(1, len(yard.names)))


def _first_anchor(yard: Timetable) -> Integers:
    """For each turn, the first turn in which a block that can leave then can be inside; the horizon if none can."""
    anchor = np.full(yard.horizon + 1, yard.horizon)
    for window, first in {(w, store[0] if store else 0) for w, store in zip(yard.retrieve, yard.store, strict=True)}:
        anchor[list(window)] = np.minimum(anchor[list(window)], first)
    anchor[yard.horizon] = 0
    return anchor


def _longest_stay(yard: Timetable) -> int:
    return int((np.arange(yard.horizon) - _first_anchor(yard)[:-1]).max(initial=0))


def _wares(yard: Timetable, depth: int) -> tuple[Integers, list[tuple[Turns, int, list[int], int]]]:
    """Each block's ware; and each ware's window, first turn outside, turns of arrival, and most blocks in a group."""
    first = {block: window[0] for block, window in enumerate(yard.store) if window}
    for row in yard.rows:
        dug = yard.horizon
        for block in row:
            if dug < yard.retrieve[block][-1]:
                first[block] = dug
            dug = min(dug, yard.retrieve[block][0])
    kinds = defaultdict(list)
    for block in first:
        kinds[yard.retrieve[block]].append(block)
    sets = [part for kind in kinds.values() for part in ([kind] if len(kind) > depth else [[b] for b in kind])]
    ware = np.full(len(yard.names), len(sets))
    wares = []
    for number, blocks in enumerate(sets):
        ware[blocks] = number
        arrivals = sorted({turn for block in blocks for turn in yard.store[block]})
        wares.append((yard.retrieve[blocks[0]], min(first[b] for b in blocks), arrivals, min(len(blocks), depth)))
    return ware, wares
