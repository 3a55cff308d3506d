"""The row-by-row bound: the fewest initial blocks that must be blockers, each row taken alone.

Take the row `a b c`, where a leaves in period 2, b in 1 or 4, and c in 2. If b leaves in 1, then c is a blocker. If b
waits for 4, then b is a blocker in 2. So this row costs 1.

In any plan, a block first comes out no later than the one behind it. It comes out earlier only to be retrieved, and
together with it either to be retrieved or as a blocker. So a plan traces one path through each row's choices below,
and makes at least the relocations on that path.
"""

from collections.abc import Sequence
from typing import NamedTuple

from heuristic.timetable import Timetable
from instances.instance import Instance
from instances.solving.settings import Settings
from instances.solving.support import supports


class Digging(NamedTuple):
    """The period in which each block of an initial row first comes out, from the inside out, and what that costs."""

    cost: int
    exits: list[int]


def cheapest_digging(yard: Timetable, row: Sequence[int]) -> Digging:
    """A shortest path from the inside out, whose state is the period in which the row is first dug that deep.

    A block that comes out within its window is taken to leave. Ties go to the earliest period.
    """
    costs = {yard.horizon: 0}
    trail: list[dict[int, int]] = []
    for block in row:
        window = yard.retrieve[block]
        following: dict[int, int] = {}
        came_from: dict[int, int] = {}
        for behind, cost in sorted(costs.items()):
            ways = [(period, cost) for period in window if period < behind]
            if behind <= window[-1]:
                ways.append((behind, cost + (behind not in window)))
            for period, total in ways:
                if period not in following or total < following[period]:
                    following[period], came_from[period] = total, behind
        costs = following
        trail.append(came_from)
    cost, period = min((cost, period) for period, cost in costs.items())
    exits = []
    for came_from in reversed(trail):
        exits.append(period)
        period = came_from[period]
    return Digging(cost, exits[::-1])


# It asks for no room, so it ignores the sizes. An early move of a block costs what being a blocker would have cost.
@supports("row_lengths", "lengths", "allowed_rows", "early_moves")
def row_by_row_bound(instance: Instance, settings: Settings) -> int:
    """The sum of the rows' cheapest diggings. No block stands in two rows, so none is counted twice."""
    yard = Timetable(instance)
    return sum(cheapest_digging(yard, row).cost for row in yard.rows)
