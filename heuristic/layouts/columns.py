"""Which block each column of a layout's statuses stands for. Columns are reused, so that layouts stay small."""

import heapq
import math
from collections import defaultdict

import numpy as np

from heuristic.bounds.prices import PricedYard
from heuristic.layouts.batch import STATUSES_IN_A_WORD
from heuristic.timetable import Timetable


class Columns:
    """A block has a column from the first period in which it is outside until it leaves.

    `entering[t]` lists the blocks that are first outside in period t. With dates fixed, no choice changes that.
    `price` and `leaves` describe the block that each column stands for now.
    """

    def __init__(self, prices: PricedYard) -> None:
        self._prices, self._due = prices, [window[0] for window in prices.yard.retrieve]
        self.entering = _entering(prices.yard)
        self._column: dict[int, int] = {}
        taken: list[tuple[int, int]] = []  # a heap of (the period in which it comes free, column)
        for period in sorted(self.entering):
            for block in self.entering[period]:
                one_is_free = taken and taken[0][0] <= period
                self._column[block] = heapq.heappop(taken)[1] if one_is_free else len(taken)
                heapq.heappush(taken, (self._due[block], self._column[block]))
        self.blocks = len(self._column)
        self.count = STATUSES_IN_A_WORD * max(1, math.ceil(len(taken) / STATUSES_IN_A_WORD))
        self.price, self.leaves = np.zeros((self.count, prices.yard.horizon + 1)), np.full(self.count, -1)

    def enter(self, period: int) -> list[int]:
        """Hand their columns to the blocks that are first outside in this period, and list those columns."""
        for block in self.entering[period]:
            self.price[self._column[block]] = self._prices.prices_of(block)
            self.leaves[self._column[block]] = self._due[block]
        return [self._column[block] for block in self.entering[period]]


def _entering(yard: Timetable) -> dict[int, list[int]]:
    entering = defaultdict(list)
    for row in yard.rows:
        next_dig = yard.horizon
        for block in row:
            if next_dig < yard.retrieve[block][0]:
                entering[next_dig].append(block)
            next_dig = min(next_dig, yard.retrieve[block][0])
    for block, window in enumerate(yard.store):
        if window:
            entering[window[0]].append(block)
    return entering
