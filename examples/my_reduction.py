"""A reduction of your own. Try it, then break it:

    blockyard verify --max-size 4 --reduction my_reduction.py:mine

This one builds the yard of Theorem 1, with names that say what each block is for.
"""

import blockyard


def build(problem):
    """The yard, and the budget of relocations that should be reachable exactly when the MES answer is yes."""
    s, depth = problem.s, 2 * problem.s + 1
    first_row, retrieve = ["floor"], {"floor": [s + 1]}
    for k, vertex in enumerate(problem.permutation):
        # The separator nearest the open end leaves first, and forces out the vertex in front of it.
        first_row += [f"separator{k}", f"v{vertex}"]
        retrieve[f"separator{k}"] = [s - k]
        retrieve[f"v{vertex}"] = [s + 1 + vertex]
    # Fillers never leave. They leave room for q vertices in each of the r other rows.
    others = [[f"filler{row}.{j}" for j in range(depth - problem.q)] for row in range(problem.r)]
    return blockyard.Instance(periods=depth, row_capacity=depth, rows=[first_row, *others], retrieve=retrieve), s


def to_plan(problem, partition):
    """Forward: from independent sets to a plan within the budget."""
    s = problem.s
    row_of = {vertex: row for row, vertices in enumerate(partition, 2) for vertex in vertices}
    retrieve = {s + 1: ["floor"]} | {s + 1 + vertex: [f"v{vertex}"] for vertex in row_of}
    place = {}
    for k, vertex in enumerate(problem.permutation):
        retrieve[s - k] = [f"separator{k}"]
        place[s - k] = [(f"v{vertex}", row_of[vertex])]
    return blockyard.Plan.from_periods(retrieve, place)


def to_partition(problem, plan):
    """Backward: from any plan within the budget to independent sets."""
    placements = [placement for step in plan.steps for placement in step.place]
    return [[int(p.block[1:]) for p in placements if p.row == row] for row in range(2, problem.r + 2)]


# `build` alone is a reduction too: my_reduction.py:build. Each extra is checked when it is given.
mine = blockyard.Reduction(
    build,
    to_plan=to_plan,
    to_partition=to_partition,
    floor=lambda problem: problem.s,  # no plan costs less
    size=lambda problem: (problem.r + 1) * (2 * problem.s + 1),  # nor has the yard more slots, blocks or periods
)
