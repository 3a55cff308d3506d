"""What it costs a draft to overfill each row in each period.

The tolls begin low, so that blocks can pass through one another's places. Each round that ends with a row overfull
raises the toll of just that row and period. Its blocks are then pushed out, even if that overfills other rows for a
while. One toll for the whole yard cannot do that: the search stops at the last small excess, however high it is.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristic.timetable import Timetable

_FIRST, _LAST = 0.01, 0.04  # in relocations: the toll that has not been raised, as a cooling begins and ends
_MOST_RAISED = 1000.0  # times that
_FULL_ROUND = 3  # moves for each block; a shorter round changes the tolls less, or they would outrun the search
_STRICT_FROM = 0.85  # of a cooling
# On a long schedule, some row is always overfull where the toll is still low. So a strict round raises all tolls too.
# A lenient one does that only if so much is overfull that the draft could not be mended in time.
_BEARABLE = 0.08  # misfits for each block
_COMMON_RISE, _MOST_COMMON = 1.2, 6.0


class _Pace(NamedTuple):
    """After a round, a raise is taken to the power `lasting`. Where a row is overfull, it is multiplied by `rise`."""

    rise: float
    lasting: float


_LENIENT, _STRICT = _Pace(rise=1.2, lasting=0.95), _Pace(rise=2.0, lasting=0.99)


class Tolls:
    """`done` is the share of the cooling that is past. Near its end, and until there is a plan, the pace is strict."""

    def __init__(self, yard: Timetable) -> None:
        self._raised = np.ones((len(yard.rows), yard.horizon + 2))
        self._bearable = _BEARABLE * len(yard.names)
        self._common, self._full_round = 1.0, _FULL_ROUND * max(1, len(yard.names))

    def at(self, done: float) -> NDArray[np.float64]:
        """The tolls for the next round, by row and period."""
        return self._raised * float(self._common * _FIRST * (_LAST / _FIRST) ** done)

    def adapt(self, overfull: NDArray[np.bool_] | None, moves: int, done: float, has_plan: bool) -> None:
        """Let all tolls fall back a little, and raise those where the draft is overfull."""
        pace = _LENIENT if has_plan and done < _STRICT_FROM else _STRICT
        share = min(1.0, moves / self._full_round)
        self._raised **= pace.lasting**share
        count = 0 if overfull is None else int(overfull.sum())
        if count > (self._bearable if pace is _LENIENT else 0):
            self._common = min(self._common * _COMMON_RISE, _MOST_COMMON)
        elif pace is _LENIENT:
            self._common = max(self._common / _COMMON_RISE, 1.0)
        if overfull is not None:
            self._raised[overfull] = np.minimum(pace.rise**share * self._raised[overfull], _MOST_RAISED)
