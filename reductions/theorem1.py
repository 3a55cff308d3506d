"""The construction of Theorem 1, with its certificate maps.

Blocks 1..s are the vertices, s+1..2s the separators, 2s+1 the floor, and the rest fillers.
"""

from collections.abc import Sequence

from instances.instance import Instance
from instances.limits import require_within_limits
from instances.plan import Plan
from reductions.mes import Partition, Problem
from reductions.reduction import Reduction


def _yard(problem: Problem, vertices: Sequence[int], name: str) -> tuple[Instance, int]:
    s, r = problem.s, problem.r
    depth = innermost = 2 * s + 1  # the floor block has the last number of row 1
    fillers = max(0, depth - problem.q)  # they leave room for q blocks in each other row
    require_within_limits(rows=r + 1, row_capacity=depth, periods=depth, blocks=depth + r * fillers)
    first_row = [innermost]
    for k, vertex in enumerate(vertices):
        first_row += [2 * s - k, vertex]  # each vertex stands right in front of a separator
    others = [list(range(depth + 1 + i * fillers, depth + 1 + (i + 1) * fillers)) for i in range(r)]
    retrieve = {vertex: [vertex + s + 1] for vertex in range(1, s + 1)}
    retrieve |= {separator: [separator - s] for separator in range(s + 1, 2 * s + 1)}
    retrieve[innermost] = [s + 1]
    meta = {"reduction": name, "permutation": list(problem.permutation), "q": problem.q, "r": r, "budget": s}
    rows = [first_row, *others]
    return Instance(name=name, periods=depth, row_capacity=depth, rows=rows, retrieve=retrieve, meta=meta), s


def build(problem: Problem) -> tuple[Instance, int]:
    """The yard whose optimum is s exactly on a yes."""
    return _yard(problem, problem.permutation, "theorem1")


def build_as_printed(problem: Problem) -> tuple[Instance, int]:
    """The yard as our copy of the paper reads: block k, not p_k, at position 2k + 1. It ignores the permutation."""
    return _yard(problem, range(1, problem.s + 1), "as-printed")


def to_plan(problem: Problem, partition: Partition) -> Plan:
    """Each vertex of set k goes to row k + 1 when its separator leaves, and stays there."""
    s = problem.s
    row_of = {vertex: row for row, part in enumerate(filter(len, partition), 2) for vertex in part}
    leaving = [*range(s + 1, 2 * s + 2), *range(1, s + 1)]
    retrieve = {period: [str(block)] for period, block in enumerate(leaving, 1)}
    place = {period: [(str(v), row_of[v])] for period, v in enumerate(reversed(problem.permutation), 1)}
    return Plan.from_periods(retrieve, place)


def to_partition(problem: Problem, plan: Plan) -> Partition:
    """The vertices that go to one row form a set. In a plan of s relocations, each moves exactly once."""
    rows: dict[int, list[int]] = {}
    for step in plan.steps:
        for placement in step.place:
            rows.setdefault(placement.row, []).append(int(placement.block))
    return [sorted(rows[row]) for row in sorted(rows)]


def size(problem: Problem) -> int:
    """The yard's slots, which its blocks and periods do not outnumber."""
    return (problem.r + 1) * (2 * problem.s + 1)


def floor(problem: Problem) -> int:
    """Each vertex stands in front of the floor block and leaves after it."""
    return problem.s


theorem1 = Reduction(build, to_plan, to_partition, floor, size)
as_printed = Reduction(build_as_printed, floor=floor, size=size)
