"""Step 7 where blocks have allowed rows. The costs are then no longer nested, so it is solved as a flow of least cost.

Rows that are open to the same blocks form a chain, in the order of their θ. A block may enter a chain for free at the
first θ that is not under its threshold, or for 1 at the lowest θ. It may then go up the chain, and take any free slot.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from instances.fit import Shape


@dataclass(frozen=True)
class _Need:
    """What the blocks of one node have in common. It is no tuple, so that it never equals a `_Link`."""

    shape: Shape
    threshold: int


class _Link(NamedTuple):
    """What the rows of one node have in common. `takes` says for each shape whether they are open to it."""

    takes: tuple[bool, ...]
    theta: int


def assign_to_allowed_rows(
    shapes: Sequence[Shape], thresholds: Sequence[int], theta: Sequence[int], free: Sequence[int]
) -> list[int] | None:
    """A row for each block; None if there is no way. A row costs 1 if its θ is under the block's threshold."""
    needs, different = list(map(_Need, shapes, thresholds)), sorted(set(shapes))
    slots: dict[_Link, list[int]] = defaultdict(list)  # the row of each free slot, the lowest last
    for row in (row for row in reversed(range(len(free))) if free[row]):
        slots[_Link(tuple(shape.may_enter(row) for shape in different), theta[row])] += [row] * free[row]
    if (flow := _cheapest_flow(Counter(needs), different, {link: len(rows) for link, rows in slots.items()})) is None:
        return None

    def row_for(node: object) -> int:
        """Follow one unit of the flow, and take it away."""
        while (following := next(other for other, amount in flow[node].items() if amount)) != "placed":
            flow[node][following] -= 1
            node = following
        flow[node]["placed"] -= 1
        assert isinstance(node, _Link)
        return slots[node].pop()

    return list(map(row_for, needs))


def _cheapest_flow(
    needs: Counter[_Need], shapes: Sequence[Shape], slots: dict[_Link, int]
) -> dict[object, dict[object, int]] | None:
    import networkx as nx

    graph: nx.DiGraph[object] = nx.DiGraph()
    graph.add_node("placed", demand=needs.total())
    chains = defaultdict(list)
    for link in sorted(slots):
        graph.add_edge(link, "placed", capacity=slots[link])
        chains[link.takes].append(link)
    for chain in chains.values():
        graph.add_edges_from(pairwise(chain))
    for need, blocks in needs.items():
        graph.add_node(need, demand=-blocks)
        for chain in (chain for takes, chain in chains.items() if takes[shapes.index(need.shape)]):
            graph.add_edge(need, chain[0], weight=1)
            if (first_free := bisect_left(chain, need.threshold, key=lambda link: link.theta)) < len(chain):
                graph.add_edge(need, chain[first_free], weight=0)
    try:
        return dict(nx.min_cost_flow(graph))
    except nx.NetworkXUnfeasible:
        return None
