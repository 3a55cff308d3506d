"""A second reduction from MES, in which the vertices arrive. Its budget is 0.

For p = (3, 1, 4, 2), the vertices arrive in the order 2, 4, 1, 3, and then leave in the order 1, 2, 3, 4. If 4 goes in
front of 2, it is in the way. That happens exactly when the two are joined by an edge.
"""

from instances.instance import Instance
from instances.limits import require_within_limits
from instances.plan import Plan
from reductions.mes import Partition, Problem
from reductions.reduction import Reduction
from reductions.theorem1 import to_partition


def build(problem: Problem) -> tuple[Instance, int]:
    """An empty yard of r rows of q slots, which needs no relocation exactly on a yes."""
    s, q, r = problem.s, problem.q, problem.r
    require_within_limits(rows=r, row_capacity=q, periods=2 * s, blocks=s)
    store = {vertex: [period] for period, vertex in enumerate(reversed(problem.permutation), 1)}
    retrieve = {vertex: [s + vertex] for vertex in range(1, s + 1)}
    meta = {"reduction": "arrivals", "permutation": list(problem.permutation), "q": q, "r": r, "budget": 0}
    windows = {"store": store, "retrieve": retrieve}
    return Instance(name="arrivals", periods=2 * s, row_capacity=q, rows=[[]] * r, **windows, meta=meta), 0


def to_plan(problem: Problem, partition: Partition) -> Plan:
    """Each vertex of set k goes to row k."""
    row_of = {vertex: row for row, part in enumerate(filter(len, partition), 1) for vertex in part}
    place = {period: [(str(v), row_of[v])] for period, v in enumerate(reversed(problem.permutation), 1)}
    return Plan.from_periods({problem.s + vertex: [str(vertex)] for vertex in row_of}, place)


def size(problem: Problem) -> int:
    """The yard's slots or its periods, whichever are more."""
    return max(problem.q * problem.r, 2 * problem.s)


# As in Theorem 1, the vertices that go to one row form a set.
arrivals = Reduction(build, to_plan, to_partition, size=size)
