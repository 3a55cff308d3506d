"""The stay-put bound: keep as many blocks unmoved as the rows allow; every other block is relocated at least once.

Two blocks cross if one is surely placed first, and surely leaves first while the other is inside. They cannot both
stay unmoved in one row. Nor can more blocks than a row has slots, if all are surely inside at once.
"""

from itertools import combinations

import networkx as nx
from ortools.sat.python.cp_model import CpModel, LinearExpr

from cpmodels.engine.runner import optimise
from cpmodels.engine.sizes import is_modest
from instances.instance import Instance
from instances.solving.settings import Settings

_MOST_BLOCKS = 1000
_MOST_CLIQUES = 3000


def stay_put_bound(instance: Instance, settings: Settings) -> int:
    """The best bound that CP-SAT proves on this relaxation in the time; 0 if the yard is too large for it."""
    blocks, rows = instance.blocks, range(len(instance.rows))
    if len(blocks) > _MOST_BLOCKS or not is_modest(len(blocks) * len(rows), len(blocks) ** 2 * len(rows)):
        return 0
    initial = {block: (i, j) for i, row in enumerate(instance.rows) for j, block in enumerate(row)}
    store = {block: instance.store.get(block, (0,)) for block in blocks}
    leave = {block: instance.retrieve.get(block, (instance.periods + 1,)) for block in blocks}

    def behind(a: str, b: str) -> bool:
        if a in initial and b in initial:
            return initial[a][0] == initial[b][0] and initial[a] < initial[b]
        return store[a][-1] < store[b][0]

    def blocked_by(a: str, b: str) -> bool:
        return behind(a, b) and store[b][-1] < leave[a][0] and leave[a][-1] < leave[b][0]

    crossings = nx.Graph([(a, b) for a, b in combinations(blocks, 2) if blocked_by(a, b) or blocked_by(b, a)])
    cliques = [clique for _, clique in zip(range(_MOST_CLIQUES + 1), nx.find_cliques(crossings), strict=False)]
    model = CpModel()
    unmoved = [{b: model.new_bool_var("") for b in blocks if b not in initial or initial[b][0] == i} for i in rows]
    for block in instance.store:
        model.add_at_most_one(row[block] for row in unmoved)
    for row in unmoved:
        settings.require_time()
        for clique in cliques if len(cliques) <= _MOST_CLIQUES else crossings.edges:
            model.add_at_most_one(row[block] for block in clique if block in row)
        for period in {window[-1] for window in instance.store.values()}:
            inside = [stays for block, stays in row.items() if store[block][-1] <= period < leave[block][0]]
            model.add(LinearExpr.sum(inside) <= instance.row_capacity)
    model.minimize(len(blocks) - LinearExpr.sum([stays for row in unmoved for stays in row.values()]))
    return optimise(model, lambda _: None, settings).lower_bound
