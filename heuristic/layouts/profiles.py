"""Rows as the layout search sees them. With dates fixed, all that matters of a row is when each slot comes free.

A row whose blocks leave in the periods 5, 7 and 2, from the inside out, has the profile (5, 5, 2): the second block
comes out when the first does.
"""

import numpy as np
from numpy.typing import NDArray

from heuristic.bounds.kernel.tables import Floats, Integers
from heuristic.bounds.prices import PricedYard

Ids = NDArray[np.int32]
EMPTY_ROW = 0


class Profiles:
    """Numbers each profile once, so that equal rows have equal ids.

    Profile k is the profile `behind[k]` with one more block. That block comes out in the period `next_dig[k]`, and
    leaves `room[k]` slots free.
    """

    def __init__(self, prices: PricedYard) -> None:
        self._gap_costs, self._horizon = prices.gap_costs, prices.yard.horizon
        self._known: dict[int, int] = {}
        self.behind: Ids = np.full(1, EMPTY_ROW, np.int32)
        self.next_dig: Integers = np.full(1, self._horizon)
        self.room: Integers = np.full(1, prices.yard.capacity)
        self._later_gaps: Floats = np.zeros(1)  # the priced cost of the gaps that open from the next dig on

    def __len__(self) -> int:
        return len(self._known) + 1

    def push(self, ids: Ids, comes_out: Integers) -> Ids:
        """Each profile with one more block in front."""
        keys, inverse = np.unique(ids.astype(np.int64) * (self._horizon + 1) + comes_out, return_inverse=True)
        known, first_new = self._known, len(self)
        found = np.array([known.setdefault(key, len(known) + 1) for key in keys.tolist()], np.int32)
        behind, next_dig = np.divmod(keys[found >= first_new], self._horizon + 1)
        self._describe(slice(first_new, len(self)), behind, next_dig)
        return found[inverse]

    def dig(self, rows: Ids, period: int) -> tuple[Ids, Integers]:
        """The rows of each layout after the period's first half, and how many blocks came out of each layout."""
        rows, taken_out = rows.copy(), np.zeros(len(rows), np.int64)
        while (due := self.next_dig[rows] == period).any():
            rows[due] = self.behind[rows[due]]
            taken_out += due.sum(axis=1)
        return rows, taken_out

    def values(self, ids: Ids, period: int) -> Floats:
        """The least that each profile's row can add to the priced cost, with stays placed from `period` on."""
        if ids.size > len(self):  # then it is quicker to price every profile once
            return self.values(np.arange(len(self), dtype=np.int32), period)[ids]
        return self._later_gaps[ids] + self._gap_costs(self.room[ids], period, np.maximum(self.next_dig[ids], period))

    def _describe(self, new: slice, behind: Integers, next_dig: Integers) -> None:
        if len(self) > len(self.behind):
            size = 2 * len(self)
            self.behind, self.next_dig = np.resize(self.behind, size), np.resize(self.next_dig, size)
            self.room, self._later_gaps = np.resize(self.room, size), np.resize(self._later_gaps, size)
        self.behind[new], self.next_dig[new], self.room[new] = behind, next_dig, self.room[behind] - 1
        opening = self._gap_costs(self.room[behind], next_dig, self.next_dig[behind])
        self._later_gaps[new] = self._later_gaps[behind] + opening
