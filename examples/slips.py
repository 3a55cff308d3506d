"""Five reductions from MES, each with one slip. Each docstring makes a claim that sounds right.

    blockyard verify --max-size 4 --reduction slips.py:first

For each one: let verify find the smallest case that fails, say in a sentence what goes wrong there, and mend it.
"""

from dataclasses import replace

import blockyard


def without_the_innermost_separator(problem):
    """The floor forces the last vertex out anyway, so that vertex needs no separator."""
    yard, budget = blockyard.theorem1(problem)
    gone = yard.rows[0][1]
    rows = [[block for block in row if block != gone] for row in yard.rows]
    return yard.replace(rows=rows, retrieve={b: window for b, window in yard.retrieve.items() if b != gone}), budget


def arriving_in_the_order_of_p(problem):
    """A set with no edge rises in p, so its vertices may simply arrive in that order."""
    yard, budget = blockyard.arrivals(problem)
    return yard.replace(store={str(vertex): [t] for t, vertex in enumerate(problem.permutation, 1)}), budget


def counting_the_fillers(problem):
    """A row of 2s + 1 slots has room for q vertices if it holds 2s + 1 − q fillers. No count may be negative."""
    yard, budget = blockyard.theorem1(problem)
    count = (yard.row_capacity - problem.q) % yard.row_capacity
    others = [[f"filler{i}.{j}" for j in range(count)] for i in range(problem.r)]
    return yard.replace(rows=[yard.rows[0], *others]), budget


def reading_row_by_row(problem, plan):
    """The sets are the rows from row 1 on, as long as they hold a vertex."""
    placements, sets = [placement for step in plan.steps for placement in step.place], []
    while vertices := [int(placement.block) for placement in placements if placement.row == len(sets) + 1]:
        sets.append(vertices)
    return sets


def vertex_1_into_row_1(problem, partition):
    """Set k goes to row k. The first set is the one with vertex 1, so that vertex goes to row 1."""
    others = [[vertex for vertex in part if vertex != 1] for part in partition]
    return blockyard.arrivals.to_plan(problem, [[1, *others[0]], *others[1:]])


first = blockyard.Reduction(without_the_innermost_separator)
second = blockyard.Reduction(arriving_in_the_order_of_p)
third = blockyard.Reduction(counting_the_fillers)
fourth = replace(blockyard.arrivals, to_partition=reading_row_by_row)
fifth = replace(blockyard.arrivals, to_plan=vertex_1_into_row_1)
