"""Rows as the layout search sees them. With dates fixed, all that matters of a row is when each slot comes free."""

import numpy as np
from numpy.typing import NDArray

from heuristic.bounds.nesting import Floats, Integers
from heuristic.bounds.prices import Prices

Ids = NDArray[np.int32]


class Profiles:
    """Numbers each profile once, so that equal rows have equal ids. The empty row is 0.

    A profile is the one `behind` it with one more block, which comes out in the turn `dug`.
    """

    def __init__(self, prices: Prices) -> None:
        self._nesting, self._depth, self._horizon = prices.nesting, prices.depth, prices.yard.horizon
        self._known: dict[int, int] = {}
        self.behind: Ids = np.zeros(1, np.int32)
        self.dug: Integers = np.full(1, self._horizon)
        self.room: Integers = np.full(1, prices.yard.capacity)
        self._later: Floats = np.zeros(1)  # the priced value of the slots that open once the row is next dug

    def __len__(self) -> int:
        return len(self._known) + 1

    def push(self, ids: Ids, dug: Integers) -> Ids:
        """Each profile with one more block in front."""
        keys, inverse = np.unique(ids.astype(np.int64) * (self._horizon + 1) + dug, return_inverse=True)
        known, before = self._known, len(self)
        found = np.array([known.setdefault(key, len(known) + 1) for key in keys.tolist()], np.int32)
        if len(self) > len(self.behind):
            self.behind, self.dug = np.resize(self.behind, 2 * len(self)), np.resize(self.dug, 2 * len(self))
            self.room, self._later = np.resize(self.room, 2 * len(self)), np.resize(self._later, 2 * len(self))
        behind, turn = np.divmod(keys[found >= before], self._horizon + 1)
        new, room = slice(before, len(self)), self.room[behind]
        self.behind[new], self.dug[new], self.room[new] = behind, turn, room - 1
        self._later[new] = self._later[behind] + self._nesting.costs(self._usable(room), turn, self.dug[behind])
        return found[inverse]

    def dig(self, ids: Ids, turn: int) -> tuple[Ids, Integers]:
        """The layouts after a turn's first half, and how many blocks came out of each."""
        ids, count = ids.copy(), np.zeros(len(ids), np.int64)
        while (due := self.dug[ids] == turn).any():
            ids[due] = self.behind[ids[due]]
            count += due.sum(axis=1)
        return ids, count

    def values(self, ids: Ids, turn: int) -> Floats:
        """The least that each profile's row can add to the priced cost, with stays placed from `turn` on."""
        if ids.size > len(self):  # then it is quicker to price every profile once
            return self.values(np.arange(len(self), dtype=np.int32), turn)[ids]
        ends = np.maximum(self.dug[ids], turn)
        return self._later[ids] + self._nesting.costs(self._usable(self.room[ids]), turn, ends)

    def _usable(self, room: Integers) -> Integers:
        return np.minimum(room, self._depth)
