"""The row-by-row bound: the fewest initial blocks that must be blockers, each row taken alone.

In any plan, a block first comes out no later than the one behind it. It comes out earlier only to be retrieved, and
together with it either to be retrieved or as a blocker. So a plan traces one path through each row's choices below,
and makes at least the relocations on that path.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from heuristic.timetable import Timetable
from instances.instance import Instance
from instances.solving.settings import Settings


class Digging(NamedTuple):
    """The turn in which each block of an initial row first comes out, from the inside out, and what that costs."""

    cost: float
    exits: list[int]


def cheapest_digging(
    yard: Timetable,
    row: Sequence[int],
    blocker_cost: Callable[[int, int], float] = lambda block, turn: 1,
    gap_cost: Callable[[int, int, int], float] = lambda room, start, end: 0,
) -> Digging:
    """A shortest path from the inside out, whose state is the turn in which the row is first dug that deep.

    `gap_cost(room, start, end)` prices the slots in front of the initial blocks between two digs. A block that comes
    out within its window is taken to leave, so `blocker_cost` must not be negative. Ties go to the earliest turns.
    """
    costs: dict[int, float] = {yard.horizon: 0}
    trail: list[dict[int, int]] = []
    for depth, block in enumerate(row):
        window, room = yard.retrieve[block], yard.capacity - depth
        following: dict[int, float] = {}
        came_from: dict[int, int] = {}
        for behind, cost in sorted(costs.items()):
            ways = [(turn, cost + gap_cost(room, turn, behind)) for turn in window if turn < behind]
            if behind <= window[-1]:
                ways.append((behind, cost if behind in window else cost + blocker_cost(block, behind)))
            for turn, total in ways:
                if turn not in following or total < following[turn]:
                    following[turn], came_from[turn] = total, behind
        costs = following
        trail.append(came_from)
    cost, turn = min((cost + gap_cost(yard.capacity - len(row), 0, turn), turn) for turn, cost in costs.items())
    exits = []
    for came_from in reversed(trail):
        exits.append(turn)
        turn = came_from[turn]
    return Digging(cost, exits[::-1])


def row_by_row_bound(instance: Instance, settings: Settings) -> int:
    """The sum of the rows' cheapest diggings. No block stands in two rows, so none is counted twice."""
    yard = Timetable(instance)
    return round(sum(cheapest_digging(yard, row).cost for row in yard.rows))
