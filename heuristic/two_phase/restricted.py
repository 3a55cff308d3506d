"""Step 7 where blocks have allowed rows. The costs are then no longer nested, so it needs a general method."""

from collections.abc import Sequence

from instances.fit import Shape


def assign_to_allowed_rows(
    shapes: Sequence[Shape], thresholds: Sequence[int], theta: Sequence[int], free: Sequence[int]
) -> list[int] | None:
    """A row for each block at least cost, as a flow from the blocks through the rows; None if there is none.

    A row costs 1 if its θ is under the block's threshold.
    """
    import networkx as nx

    graph: nx.DiGraph[object] = nx.DiGraph()
    graph.add_node("placed", demand=len(shapes))
    open_rows = [row for row, slots in enumerate(free) if slots]
    for row in open_rows:
        graph.add_edge(row, "placed", capacity=free[row])
    for k, (shape, threshold) in enumerate(zip(shapes, thresholds, strict=True)):
        graph.add_node(("block", k), demand=-1)
        for row in filter(shape.may_enter, open_rows):
            graph.add_edge(("block", k), row, weight=int(theta[row] < threshold))
    try:
        flow = nx.min_cost_flow(graph)
    except nx.NetworkXUnfeasible:
        return None
    return [next(row for row, amount in flow["block", k].items() if amount) for k in range(len(shapes))]
