"""The cheapest way to fill one row with nested stays, for every depth and every stretch of time at once.

Take a row of three slots, and three stays on offer. A negative cost is a gain.

    period  0   1   2   3   4
    a       |---------------|     cost −1
    b           |-------|         cost −1
    c               |-------|     cost −3

There is room for all three. But b and c cross, so the row takes only one of them.
It takes a at the back and c in front of it, for −4.

Stays with the same start s and end e form a group. A group is *retrieving* if its innermost stay ends in a retrieval.
Only such a group can end on its own, since a relocation needs a retrieval behind it. With d slots free:

    filled[d](s, e)      = min over j ≥ 0 of  group[j](s, e) + inside[d − j](s, e)
    retrieving[d](s, e)  = min over j ≥ 1 of  retrieving_group[j](s, e) + inside[d − j](s, e)
    inside[d](s, e)      = min(filled[d](s + 1, e),  min over s < k < e of  retrieving[d](s, k) + filled[d](k, e))

`filled` is any filling from s to e, given that whatever stands behind it comes out in e. `retrieving` has a retrieving
group from s to e at its back. `inside` has no stay that lasts from s all the way to e.

The tables are indexed by a stretch's length, so none is larger than the longest stay that ends makes it. The length
`TO_HORIZON` stands for any stretch that lasts until the horizon.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
NEVER = 2.0**32  # the cost of what cannot be
TO_HORIZON = 0


class Gap(NamedTuple):
    """So many free slots, from `start` until the row is dug in `end`."""

    depth: int
    start: int
    end: int


class Group(NamedTuple):
    """`size` stays of the same start and length."""

    length: int
    start: int
    size: int
    retrieving: bool


class Nesting:
    """`group` and `retrieving_group` give, by [length, j, start], the cost of the cheapest such group of j stays."""

    def __init__(self, group: Floats, retrieving_group: Floats) -> None:
        self._group, self._retrieving_group = group, retrieving_group
        self._lengths, self._depths, self.horizon = group.shape
        self._filled = np.zeros((self._lengths, self._depths, self.horizon + 1))  # by [length, depth, end]
        self._filled_to_horizon = np.zeros((self._depths, self.horizon + self._lengths + 1))  # by [depth, start]
        self._retrieving = np.full(group.shape, NEVER)  # by [length, depth, start]
        self._inside = np.zeros(group.shape)  # likewise
        # `_left[d, j]` is d − j. Where that would be negative, it points to an extra entry that holds NEVER.
        self._left = np.arange(self._depths)[:, None] - np.arange(self._depths)
        self._left[self._left < 0] = self._depths
        self._fill_stretches_that_end()
        self._fill_stretches_to_the_horizon()

    def _fill_stretches_that_end(self) -> None:
        """From short to long, for all starts and depths at once."""
        padded = np.full((self._depths + 1, self.horizon), NEVER)
        for length in range(1, self._lengths):
            starts, ends = slice(self.horizon - length), slice(length, self.horizon)
            inside = padded[: self._depths, starts]
            inside[:] = self._filled[length - 1, :, ends]
            if length > 1:
                splits = self._retrieving[1:length, :, starts] + self._filled[length - 1 : 0 : -1, :, ends]
                np.minimum(inside, splits.min(axis=0), out=inside)
            self._inside[length, :, starts] = inside
            in_front = padded[self._left, starts]
            self._retrieving[length, :, starts] = (in_front + self._retrieving_group[length, :, starts]).min(axis=1)
            self._filled[length, :, ends] = (in_front + self._group[length, :, starts]).min(axis=1)

    def _fill_stretches_to_the_horizon(self) -> None:
        """From the last start to the first, for all depths at once."""
        first_parts = np.ascontiguousarray(self._retrieving[1:].transpose(2, 1, 0))  # by [start, depth, length − 1]
        first_parts[:, :, :1] = np.minimum(first_parts[:, :, :1], 0)  # a period may pass with nothing placed
        padded = np.full(self._depths + 1, NEVER)
        for start in reversed(range(self.horizon)):
            if self._lengths > 1:
                inside = (first_parts[start] + self._filled_to_horizon[:, start + 1 : start + self._lengths]).min(
                    axis=1
                )
            else:
                inside = self._filled_to_horizon[:, start + 1]
            padded[: self._depths] = self._inside[TO_HORIZON, :, start] = inside
            self._filled_to_horizon[:, start] = (padded[self._left] + self._group[TO_HORIZON, :, start]).min(axis=1)

    def cost(self, depth: int, start: int, end: int) -> float:
        """filled[depth](start, end)."""
        if end == self.horizon:
            return float(self._filled_to_horizon[depth, start])
        return float(self._filled[end - start, depth, end])

    def costs(self, depth: Integers, start: Integers | int, end: Integers) -> Floats:
        """`cost`, for arrays."""
        length = np.minimum(end - start, self._lengths - 1)  # only a stretch until the horizon can be longer
        to_horizon = self._filled_to_horizon[depth, start]
        costs: Floats = np.where(end < self.horizon, self._filled[length, depth, end], to_horizon)
        return costs

    def groups(self, gap: Gap) -> Iterator[Group]:
        """The groups of a cheapest filling, found by following the minima back."""
        pending = [(*gap, False)]
        while pending:
            depth, start, end, retrieving = pending.pop()
            if not depth or start == end or (not retrieving and self.cost(depth, start, end) == 0):
                continue
            length = TO_HORIZON if end == self.horizon else end - start
            table = self._retrieving_group if retrieving else self._group
            size = int((table[length, : depth + 1, start] + self._inside[length, depth::-1, start]).argmin())
            if size:
                yield Group(length, start, size, retrieving)
            depth -= size
            if self._inside[length, depth, start] == self.cost(depth, start + 1, end):
                pending.append((depth, start + 1, end, False))
            else:
                split = self._best_split(depth, start, end)
                pending += [(depth, start, split, True), (depth, split, end, False)]

    def _best_split(self, depth: int, start: int, end: int) -> int:
        """The k at which retrieving[depth](start, k) + filled[depth](k, end) is least."""
        if end == self.horizon:
            second_parts = self._filled_to_horizon[depth, start + 1 : start + self._lengths]
        else:
            second_parts = self._filled[end - start - 1 : 0 : -1, depth, end]
        return start + 1 + int((self._retrieving[1 : len(second_parts) + 1, depth, start] + second_parts).argmin())
