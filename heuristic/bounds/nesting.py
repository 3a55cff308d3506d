"""The cheapest way to fill one row with nested stays, for every depth and stretch of time at once.

A stay from turn s to turn e is placed in the second half of s and comes out in the first half of e. Stays with the
same ends form a group. With d the depth available, and * marking a group whose innermost stay is a retrieval:

    inside[d](s, e) = min(filled[d](s + 1, e),  min over s < k < e of  anchored[d](s, k) + filled[d](k, e))
    anchored[d](s, e) = min over j ≥ 1 of  group*[j](s, e) + inside[d − j](s, e)
    filled[d](s, e) = min over j ≥ 0 of  group[j](s, e) + inside[d − j](s, e)

`filled` assumes that whatever stands behind comes out in e, so its last group may be all relocations. Tables are
indexed by a stretch's length and end or start. Length 0 stands for "until the horizon", so no table is longer than
the longest stay that ends.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
NEVER = 2.0**32  # the cost of what cannot be


class Nesting:
    """`group` and `anchoring` give, by [length, j, start], the cost of the j cheapest stays, without and with *."""

    def __init__(self, group: Floats, anchoring: Floats) -> None:
        self.group, self.anchoring = group, anchoring
        lengths, depths, self.horizon = group.shape
        horizon = self.horizon
        self.filled = filled = np.zeros((lengths, depths, horizon + 1))  # by [length, depth, end]
        self.lasting = lasting = np.zeros((depths, horizon + lengths + 1))  # until the horizon, by [depth, start]
        self.anchored = anchored = np.full(group.shape, NEVER)
        self.inside = inside = np.zeros(group.shape)
        # padded[below[d, j]] is inside[d − j], or NEVER where j > d.
        below = np.arange(depths)[:, None] - np.arange(depths)
        below[below < 0] = depths
        padded = np.full((depths + 1, horizon), NEVER)
        for length in range(1, lengths):
            starts = horizon - length
            here = padded[:depths, :starts]
            here[:] = filled[length - 1, :, length:horizon]
            if length > 1:
                splits = anchored[1:length, :, :starts] + filled[length - 1 : 0 : -1, :, length:horizon]
                np.minimum(here, splits.min(axis=0), out=here)
            inside[length, :, :starts] = here
            rest = padded[below, :starts]
            anchored[length, :, :starts] = (rest + anchoring[length, :, :starts]).min(axis=1)
            filled[length, :, length:horizon] = (rest + group[length, :, :starts]).min(axis=1)
        anchored[0] = NEVER
        steps = np.ascontiguousarray(anchored[1:].transpose(2, 1, 0))
        steps[:, :, :1] = np.minimum(steps[:, :, :1], 0)  # a turn may pass idle
        column = np.full(depths + 1, NEVER)
        for start in range(horizon - 1, -1, -1):
            following = lasting[:, start + 1 : start + lengths]
            column[:depths] = (steps[start] + following).min(axis=1) if lengths > 1 else lasting[:, start + 1]
            inside[0, :, start] = column[:depths]
            lasting[:, start] = (column[below] + group[0, :, start]).min(axis=1)

    def cost(self, depth: int, start: int, end: int) -> float:
        """filled[depth](start, end)."""
        if end == self.horizon:
            return float(self.lasting[depth, start])
        return float(self.filled[end - start, depth, end])

    def costs(self, depth: Integers, start: Integers | int, end: Integers) -> Floats:
        """`cost`, for arrays."""
        length = np.minimum(end - start, len(self.filled) - 1)  # only a stretch until the horizon can be longer
        costs: Floats = np.where(end < self.horizon, self.filled[length, depth, end], self.lasting[depth, start])
        return costs

    def groups(self, depth: int, start: int, end: int) -> Iterator[tuple[int, int, int, bool]]:
        """The (length, start, size, whether anchored) of each group in a cheapest filling."""
        pending = [(depth, start, end, False)]
        while pending:
            depth, start, end, anchored = pending.pop()
            if not depth or start == end or (not anchored and self.cost(depth, start, end) == 0):
                continue
            length = 0 if end == self.horizon else end - start
            table = self.anchoring if anchored else self.group
            size = int((table[length, : depth + 1, start] + self.inside[length, depth::-1, start]).argmin())
            if size:
                yield length, start, size, anchored
            depth -= size
            value = self.inside[length, depth, start]
            if value == self.cost(depth, start + 1, end):
                pending.append((depth, start + 1, end, False))
                continue
            if length:
                rests = self.filled[length - 1 : 0 : -1, depth, end]
            else:
                rests = self.lasting[depth, start + 1 : start + len(self.anchored)]
            split = start + 1 + int((self.anchored[1 : len(rests) + 1, depth, start] + rests).argmin())
            pending += [(depth, start, split, True), (depth, split, end, False)]
