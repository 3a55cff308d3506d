"""A sweep through the turns of a yard with fixed dates, carrying many layouts at once.

A block placed in front of an earlier leaver will be a blocker in a known turn, whichever row that is. So its
relocation is paid at once, and a layout is the rows' profiles, in any order, with the turn in which each such block
is released. Equal layouts have the same future, and only the cheapest is kept. The price bound of what is left never
overestimates, so a layout is dropped only if no plan within the limit passes through it.

Waiting blocks are placed latest leaver first. Any other order differs only in that some block stands in front of an
earlier leaver placed in the same turn. An exact sweep covers that by letting a block be held back for such a leaver.
"""

import heapq
import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristic.bounds.nesting import Floats, Integers
from heuristic.bounds.prices import Prices
from heuristic.layouts.profiles import Ids, Profiles
from instances.plan import Plan

_MOST_KEPT = 40_000_000  # layouts in a whole sweep, at 12 bytes each for the way back
_MOST_PROFILES = 4_000_000
_MOST_BYTES = 200_000_000  # for one step's new layouts; sorting them takes a few times that
_DONE = -1


class TooWide(Exception):
    """A sweep would need more layouts than it may keep."""


class Outcome(NamedTuple):
    """The cheapest plan found, and whether the limit dropped any layout."""

    plan: Plan | None
    limit_mattered: bool


class _Layouts(NamedTuple):
    rows: Ids
    release: NDArray[np.int16]  # by column: 0, or 1 + the turn of release, or −1 − the turn of a leaver waited for
    cost: Ids
    charge: Floats  # the prices of the blocks that are waiting or yet to be released
    link: Ids  # the layout that this came from,
    move: Ids  # and the placement made since: the new profile, or 0, and the turn in which the block leaves

    def select(self, which: NDArray[Any]) -> "_Layouts":
        fields: list[Any] = [field.take(which, axis=0) for field in self]
        return _Layouts(*fields)


class Sweep:
    """Keeps at most `width` layouts at each step. An exact sweep fails if it needs more.

    Given a `caution` it is a beam, and keeps those with the least bound. The rows' tables are hopeful about blocks that
    are yet to be released, so the prices of those count `caution` times extra.
    """

    def __init__(
        self, prices: Prices, limit: float, width: int, watch: Callable[[], None], caution: float | None = None
    ) -> None:
        self._prices, self._yard, self._limit, self._watch = prices, prices.yard, limit, watch
        self._exact, self._caution = caution is None, caution or 0.0
        self._profiles = Profiles(prices)
        self._due = [window[0] for window in self._yard.retrieve]
        self._entering: dict[int, list[int]] = defaultdict(list)  # the blocks that are first outside in each turn
        self._first_rows = [self._initial_profile(row) for row in self._yard.rows]
        self._initial_blockers = sum(map(len, self._entering.values()))
        for block, window in enumerate(self._yard.store):
            if window:
                self._entering[window[0]].append(block)
        self._column, columns = self._assign_columns()
        rows, steps = len(self._first_rows), 2 * len(self._column) + self._yard.horizon + 1
        most = _MOST_BYTES // ((4 * rows + 2 * columns + 24) * rows)
        self.width = max(1, min(width, most if self._exact else min(most, _MOST_KEPT // (2 * steps))))
        self._ware, self._leaves = np.zeros(columns, np.int64), np.full(columns, -1)
        self._salt = np.random.default_rng(0).integers(2**62, size=rows + columns, dtype=np.uint64) * 2 + 1
        self._trail: list[tuple[int, Ids, Ids]] = []
        self._kept = 0
        self._limit_mattered = False

    @property
    def widest(self) -> int:
        """The most layouts that were kept at one step."""
        return max((len(links) for _, links, _ in self._trail), default=0)

    def run(self) -> Outcome:
        """Raises `TooWide`."""
        price, ware = self._prices.price, self._prices.ware
        expected = sum(price[ware[blocks], turn].sum() for turn, blocks in self._entering.items())
        layouts = _Layouts(
            np.array([self._first_rows], np.int32),
            np.zeros((1, len(self._ware)), np.int16),
            np.array([self._initial_blockers], np.int32),
            np.zeros(1),
            np.array([-1], np.int32),
            np.zeros((1, 2), np.int32),
        )
        for turn in range(self._yard.horizon):
            expected -= price[ware[self._entering[turn]], turn].sum()
            layouts = self._play(self._begin(layouts, turn), turn, self._limit - expected)
            if not len(layouts.cost):
                return Outcome(None, self._limit_mattered)
        return Outcome(self._plan(int(layouts.link[layouts.cost.argmin()])), self._limit_mattered)

    def _initial_profile(self, row: list[int]) -> int:
        profile, dug = np.zeros(1, np.int32), self._yard.horizon
        for block in row:
            self._watch()
            if dug < self._due[block]:
                self._entering[dug].append(block)
            dug = min(dug, self._due[block])
            profile = self._profiles.push(profile, np.array([dug]))
        return int(profile[0])

    def _assign_columns(self) -> tuple[dict[int, int], int]:
        """A block has a column from its first turn outside until it leaves. Columns come in fours, for hashing."""
        column: dict[int, int] = {}
        taken: list[tuple[int, int]] = []
        for turn in sorted(self._entering):
            for block in self._entering[turn]:
                column[block] = heapq.heappop(taken)[1] if taken and taken[0][0] <= turn else len(taken)
                heapq.heappush(taken, (self._due[block], column[block]))
        return column, 4 * max(1, math.ceil(len(taken) / 4))

    def _begin(self, layouts: _Layouts, turn: int) -> _Layouts:
        """The turn's first half. It sorts the columns of blocks that leave together, since those are alike."""
        rows, taken_out = self._profiles.dig(layouts.rows, turn)
        release = layouts.release
        for block in self._entering[turn]:
            at = self._column[block]
            release[:, at], self._ware[at], self._leaves[at] = turn + 1, self._prices.ware[block], self._due[block]
        turns, counts = np.unique(self._leaves[self._leaves > turn], return_counts=True)
        for alike in (self._leaves == leaves for leaves in turns[counts > 1]):
            release[:, alike] = np.sort(release[:, alike], axis=1)
        charges = np.pad(self._prices.price[self._ware], ((0, 0), (1, 0)))
        layouts = layouts._replace(rows=rows, charge=charges[np.arange(len(charges)), release].sum(axis=1))
        if self._yard.move_limit is None:
            return layouts
        arrivals = sum(bool(self._yard.store[block]) for block in self._entering[turn])
        return layouts.select(np.flatnonzero(taken_out + arrivals <= self._yard.move_limit))

    def _play(self, layouts: _Layouts, turn: int, limit: float) -> _Layouts:
        """The turn's second half. Layouts are grouped by the block that they place next, the latest leaver first."""
        columns = len(self._ware)
        groups: dict[int, list[_Layouts]] = {_DONE: [layouts.select(np.zeros(0, np.int64))]}
        fresh = ((2 * self._leaves + 1) * columns + np.arange(columns)).astype(np.int32)

        def sort_into_groups(new: _Layouts) -> None:
            ranks = ((new.release == turn + 1) * (fresh + 1)).max(axis=1) - 1
            if self._exact and (held := np.flatnonzero(new.release.min(axis=1) < 0)).size:
                waits = -1 - new.release[held].astype(np.int32)
                ranks[held] = np.maximum(ranks[held], (2 * waits * columns + np.arange(columns)).max(axis=1))
            for rank in np.unique(ranks).tolist():
                groups.setdefault(rank, []).append(new.select(np.flatnonzero(ranks == rank)))

        sort_into_groups(layouts)
        while (rank := max(groups)) != _DONE:
            level, column = divmod(rank, columns)
            group = self._sift(groups.pop(rank), turn, turn, limit)
            for new in self._place(group, turn, column, level // 2, held_back=level % 2 == 0, limit=limit):
                sort_into_groups(new)
        return self._sift(groups[_DONE], turn, turn + 1, limit)

    def _place(
        self, group: _Layouts, turn: int, column: int, leaves: int, held_back: bool, limit: float
    ) -> Iterator[_Layouts]:
        """Each way to place one block. One that was held back goes in front of what comes out when its leaver does."""
        self._watch()
        profiles, price, due = self._profiles, self._prices.price[self._ware[column]], self._leaves[column]
        fits = profiles.room[group.rows] > 0
        fits[:, 1:] &= group.rows[:, 1:] != group.rows[:, :-1]  # rows with one profile are alike
        if held_back:
            fits &= profiles.dug[group.rows] == leaves
        source, row = np.nonzero(fits)
        new, behind = group.select(source), group.rows[source, row]
        dug = np.minimum(profiles.dug[behind], leaves)
        new.rows[np.arange(len(row)), row] = new.move[:, 0] = profiles.push(behind, dug)
        new.move[:, 1] = due
        new.release[:, column] = np.where(dug < due, dug + 1, 0)
        if not held_back:
            new.cost[:] += dug < due
            new.charge[:] += np.where(dug < due, price[dug], 0) - price[turn]
        yield new.select(self._within(new, turn, limit)[0])
        if self._exact and not held_back:
            source, other = np.nonzero((group.release == turn + 1) & (self._leaves < due))
            new = group.select(source)
            new.release[:, column] = -1 - self._leaves[other]
            new.cost[:] += 1
            new.charge[:] += price[self._leaves[other]] - price[turn]
            yield new.select(self._within(new, turn, limit)[0])

    def _within(self, layouts: _Layouts, start: int, limit: float) -> tuple[Integers, Floats]:
        """The layouts whose bound is within the limit, and every layout's bound."""
        self._watch()
        bounds = layouts.cost + layouts.charge + self._profiles.values(layouts.rows, start).sum(axis=1)
        kept = np.flatnonzero(bounds <= limit)
        self._limit_mattered |= len(kept) < len(bounds)
        return kept, bounds

    def _sift(self, parts: list[_Layouts], turn: int, start: int, limit: float) -> _Layouts:
        """Drop layouts past the limit, merge equal ones, keep to the width, and note the way back."""
        layouts = _Layouts(*map(np.concatenate, zip(*parts, strict=True)))
        kept, bounds = self._within(layouts, start, limit)
        bounds += self._caution * layouts.charge
        if not self._exact and len(kept) > 3 * self.width:
            kept = kept[np.argpartition(bounds[kept], 3 * self.width)[: 3 * self.width]]
        layouts.rows.sort(axis=1)
        kept = kept[self._distinct(layouts.rows[kept], layouts.release[kept], layouts.cost[kept])]
        if self._exact and len(kept) > self.width:
            raise TooWide
        if len(kept) > self.width:
            kept = kept[np.argpartition(bounds[kept], self.width)[: self.width]]
        layouts = layouts.select(kept)
        self._trail.append((turn, layouts.link, layouts.move))
        self._kept += len(kept)
        if self._kept > _MOST_KEPT or len(self._profiles) > _MOST_PROFILES:
            raise TooWide
        links = np.arange(self._kept - len(kept), self._kept, dtype=np.int32)
        return layouts._replace(link=links, move=np.zeros_like(layouts.move))

    def _distinct(self, rows: Ids, release: NDArray[np.int16], cost: Ids) -> Integers:
        """A hash only brings equal layouts together, the cheapest first. They are merged after a full comparison."""
        self._watch()
        words = np.concatenate([rows.astype(np.uint64), release.view(np.uint64)], axis=1)
        mixed = words * self._salt[: words.shape[1]]
        mixed ^= mixed >> 29
        order = np.argsort((mixed @ self._salt[-words.shape[1] :]) >> 20 << 20 | cost.astype(np.uint64))
        words, cost = words.take(order, axis=0), cost[order]
        repeated = np.zeros(len(order), bool)
        repeated[1:] = (words[1:] == words[:-1]).all(axis=1) & (cost[1:] >= cost[:-1])
        return order[~repeated]

    def _plan(self, link: int) -> Plan:
        """Follow the way back, then make its placements on the real rows."""
        firsts = [0, *accumulate(len(links) for _, links, _ in self._trail)]
        moves: dict[int, list[list[int]]] = defaultdict(list)
        while link >= 0:
            step = bisect_right(firsts, link) - 1
            turn, links, made = self._trail[step]
            moves[turn].append(made[link - firsts[step]].tolist())
            link = int(links[link - firsts[step]])
        profiles, ids, rows = self._profiles, self._first_rows[:], [row[:] for row in self._yard.rows]
        turns = []
        for turn in range(self._yard.horizon):
            outside = defaultdict(list)
            for block in self._entering[turn]:
                if self._yard.store[block]:
                    outside[self._due[block]].append(block)
            for i, row in enumerate(rows):
                while profiles.dug[ids[i]] == turn:
                    ids[i] = int(profiles.behind[ids[i]])
                    outside[self._due[row[-1]]].append(row.pop())
            placed = []
            for profile, due in reversed(moves[turn]):
                if profile:
                    i = ids.index(int(profiles.behind[profile]))
                    ids[i] = profile
                    rows[i].append(outside[due].pop())
                    placed.append((rows[i][-1], i))
            turns.append((outside[turn], placed))
        return self._yard.plan(turns)
