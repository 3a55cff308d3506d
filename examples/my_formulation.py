"""A formulation of your own: each block has a row and a position in each period. Test it, then time it:

blockyard conform my_formulation.py:positions
blockyard bench example:walkthrough --solver "my_formulation.py:positions[cuts=false]" --solver stays --out campaign
"""

from ortools.sat.python.cp_model import CpModel

import blockyard


@blockyard.formulation
def positions(instance, cuts=True):
    """at[b, t, i, j] says that block b ends period t in row i at position j. Period 0 is the start."""
    model = CpModel()
    blocks, periods = instance.blocks, range(1, instance.periods + 1)
    slots = [(i, j) for i in range(len(instance.rows)) for j in range(instance.row_capacity)]
    initial = {block: (i, j) for i, row in enumerate(instance.rows) for j, block in enumerate(row)}
    at = {(b, 0, *slot): int(initial.get(b) == slot) for b in blocks for slot in slots}
    at |= {(b, t, i, j): model.new_bool_var(f"at_{b}_{t}_{i}_{j}") for b in blocks for t in periods for i, j in slots}
    stored, retrieved = {}, {}
    for chosen, name, windows in ((stored, "stored", instance.store), (retrieved, "retrieved", instance.retrieve)):
        for b, window in windows.items():
            chosen |= {(b, t): model.new_bool_var(f"{name}_{b}_{t}") for t in window}
            model.add_exactly_one(chosen[b, t] for t in window)
    moved = {(b, t): model.new_bool_var(f"moved_{b}_{t}") for b in blocks for t in periods}

    for t in periods:
        # dug[i, j]: a block is retrieved from this slot, or from one behind it.
        dug = {(i, j): model.new_bool_var(f"dug_{t}_{i}_{j}") for i, j in slots}
        for b in blocks:
            before, after = (sum(at[b, when, i, j] for i, j in slots) for when in (t - 1, t))
            model.add(after == before + stored.get((b, t), 0) - retrieved.get((b, t), 0))
            model.add(moved[b, t] + retrieved.get((b, t), 0) <= before)
        for i, j in slots:
            behind = dug.get((i, j - 1), 0)
            held = sum(at[b, t, i, j] for b in blocks)
            model.add(held <= (sum(at[b, t, i, j - 1] for b in blocks) if j else 1))
            model.add(behind <= dug[i, j])
            model.add(dug[i, j] <= behind + sum(at[b, t - 1, i, j] for b in blocks))
            for b in blocks:
                here, leaves = at[b, t - 1, i, j], retrieved.get((b, t), 0)
                model.add(moved[b, t] + leaves >= here + dug[i, j] - 1)  # what is dug comes out,
                model.add(at[b, t, i, j] >= here - dug[i, j])  # the rest stays,
                model.add(dug[i, j] >= here + leaves - 1)  # a retrieval digs,
                model.add(dug[i, j] <= behind + leaves + 1 - here)  # and nothing else does.
                model.add(moved[b, t] <= dug[i, j] + 1 - here)
        if instance.move_limit is not None:
            moves = (kind.get((b, t), 0) for b in blocks for kind in (stored, retrieved, moved))
            model.add(sum(moves) <= instance.move_limit)
    if cuts:  # a block must be relocated if one behind it must leave before it may
        for b, (i, j) in initial.items():
            due = [instance.retrieve[behind][-1] for behind in instance.rows[i][:j] if behind in instance.retrieve]
            if due and min(due) < instance.retrieve.get(b, [instance.periods + 1])[0]:
                model.add(sum(moved[b, t] for t in range(1, min(due) + 1)) >= 1)
    model.minimize(sum(moved.values()))

    def read_plan(solution):
        def did(kind, b, t):
            return solution.value(kind.get((b, t), 0))

        retrieve = {t: [b for b in blocks if did(retrieved, b, t)] for t in periods}
        outside = {t: [b for b in blocks if did(stored, b, t) or did(moved, b, t)] for t in periods}
        place = {
            t: [(b, i + 1) for i, j in slots for b in outside[t] if solution.value(at[b, t, i, j])] for t in periods
        }
        return blockyard.Plan.from_periods(retrieve, place)

    return blockyard.Formulation(model, read_plan)
