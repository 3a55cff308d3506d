"""The model of my_model.mzn in CPMpy. It needs: pip install cpmpy

blockyard solve example:two-rows --solver my_cpmpy.py:model
blockyard conform "my_cpmpy.py:model[solver=ortools]"
"""

from itertools import combinations

import cpmpy as cp
from cpmpy.solvers.solver_interface import ExitStatus

import blockyard


def constraints(yard, row, position, relocated):
    """Block b ends period t in row[b, t] at position[b, t]. Both are 0 while it is outside."""
    blocks, never = yard.blocks, yard.periods + 1
    start = {b: (i, j) for i, held in enumerate(yard.rows, 1) for j, b in enumerate(held, 1)}
    comes, goes = ({b: cp.intvar(0, never) for b in blocks} for _ in range(2))
    for b in blocks:
        yield (row[b, 0] == start.get(b, (0, 0))[0]) & (position[b, 0] == start.get(b, (0, 0))[1])
        yield cp.InDomain(comes[b], list(yard.store.get(b, [0])))
        yield cp.InDomain(goes[b], list(yard.retrieve.get(b, [never])))
    for t in range(1, never):
        for b, c in combinations(blocks, 2):  # no two blocks share a slot
            yield (row[b, t] == 0) | (row[b, t] != row[c, t]) | (position[b, t] != position[c, t])
        for b in blocks:
            yield (row[b, t] > 0) == ((comes[b] <= t) & (t < goes[b]))
            yield (row[b, t] > 0) == (position[b, t] > 0)
            yield position[b, t] <= 1 + cp.sum([row[c, t] == row[b, t] for c in blocks if c != b])  # no gap behind it
            retrievals_behind = [
                (goes[c] == t) & (row[c, t - 1] == row[b, t - 1]) & (position[c, t - 1] < position[b, t - 1])
                for c in blocks
                if c != b and t in yard.retrieve.get(c, ())
            ]
            yield relocated[b, t] == ((t < goes[b]) & cp.any(retrievals_behind))
            is_untouched = (comes[b] < t) & (t < goes[b]) & ~relocated[b, t]
            yield is_untouched.implies((row[b, t] == row[b, t - 1]) & (position[b, t] == position[b, t - 1]))
        if yard.move_limit is not None:
            yield cp.sum([(comes[b] == t) | (goes[b] == t) | relocated[b, t] for b in blocks]) <= yard.move_limit


def model(instance, settings):
    """The option `solver` names any solver that CPMpy has."""
    name, times = settings.options.get("solver", "ortools"), range(instance.periods + 1)
    row = {(b, t): cp.intvar(0, len(instance.rows)) for b in instance.blocks for t in times}
    position = {key: cp.intvar(0, instance.row_capacity) for key in row}
    relocated = {(b, t): cp.boolvar() for b, t in row if t}
    solver = cp.SolverLookup.get(name)
    for constraint in constraints(instance, row, position, relocated):
        settings.require_time()  # building a large model takes long
        solver.add(constraint)
    if relocated:
        solver.minimize(cp.sum(list(relocated.values())))
    own = {"num_workers": settings.workers, "random_seed": settings.seed % 2**31} if name == "ortools" else {}
    if not solver.solve(time_limit=max(0.01, settings.remaining()), **own):
        return blockyard.Answer(infeasible=solver.status().exitstatus == ExitStatus.UNSATISFIABLE)
    layouts = [{b: (row[b, t].value(), position[b, t].value()) for b in instance.blocks} for t in times]
    bound = solver.objective_value() if solver.status().exitstatus == ExitStatus.OPTIMAL else 0
    return blockyard.Answer(blockyard.Plan.from_layouts(instance, layouts), bound)
