"""The small yards of the lesson: one to warm up on, and for each part of a construction one that lacks it.

Each of those is the yard of a case whose answer is no. Yet it has a plan within the budget, so the claim fails there.
"""

from collections.abc import Callable
from typing import NamedTuple

from instances.instance import Instance
from instances.plan import Plan
from reductions.arrivals import arrivals
from reductions.mes import Problem
from reductions.theorem1 import theorem1

# D is safe in either other row, but F only in the empty one. So a choice that looks free can cost later.
WARM_UP = Instance(
    name="warm-up",
    periods=6,
    row_capacity=5,
    rows=[["C", "B", "F", "A", "D"], ["E"], []],
    retrieve={block: [period] for period, block in enumerate("ABCDEF", 1)},
)
WARM_UP_PLAN = Plan.from_periods(dict(enumerate("ABCDEF", 1)), {1: [("D", 2)], 2: [("F", 3)]})

_JOINED = Problem((2, 1), q=2, r=1)  # no: the two vertices are joined, and there is one set
_TOO_MANY = Problem((1, 2), q=1, r=1)  # no: there are two vertices, and one place


class Exhibit(NamedTuple):
    """A case whose answer is no, a yard for it that lacks one part, and a plan that is within the budget there."""

    problem: Problem
    yard: Instance
    plan: Plan


def exhibits(reduction: str) -> dict[str, Exhibit]:
    """The exhibits of `theorem1` or of `arrivals`, by the part that each lacks."""
    if reduction == "theorem1":
        return {
            "separators": _exhibit(_JOINED, _without(_JOINED, lambda n: n in (3, 4)), {3: [("2", 2), ("1", 2)]}),
            "floor": _exhibit(_JOINED, _without(_JOINED, lambda n: n == 5), {1: [("1", 2)], 2: [("2", 1)]}),
            "fillers": _exhibit(_TOO_MANY, _without(_TOO_MANY, lambda n: n > 5), {1: [("2", 2)], 2: [("1", 2)]}),
        }
    joined, too_many = arrivals(_JOINED)[0], arrivals(_TOO_MANY)[0]
    return {
        "singly": _exhibit(_JOINED, joined.replace(store={"1": [1], "2": [1]}), {1: [("2", 1), ("1", 1)]}),
        "reverse": _exhibit(_JOINED, joined.replace(store={"2": [1], "1": [2]}), {1: [("2", 1)], 2: [("1", 1)]}),
        "length": _exhibit(_TOO_MANY, too_many.replace(row_capacity=2), {1: [("2", 1)], 2: [("1", 1)]}),
    }


def _without(problem: Problem, is_gone: Callable[[int], bool]) -> Instance:
    """Theorem 1's yard, less the blocks with some numbers."""
    yard, _ = theorem1(problem)
    rows = [[block for block in row if not is_gone(int(block))] for row in yard.rows]
    return yard.replace(rows=rows, retrieve={b: window for b, window in yard.retrieve.items() if not is_gone(int(b))})


def _exhibit(problem: Problem, yard: Instance, place: dict[int, list[tuple[str, int]]]) -> Exhibit:
    retrieve = {period: [block] for block, (period,) in yard.retrieve.items()}
    return Exhibit(problem, yard, Plan.from_periods(retrieve, place))
