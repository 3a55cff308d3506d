"""An integer program of your own, stated in Pyomo and solved by HiGHS. It needs: pip install pyomo highspy

blockyard conform my_mip.py:mip
blockyard solve example:walkthrough --solver my_mip.py:mip

A stay is the time that a block spends in one row without moving. A set of stays is a plan if, in each row, they fit, no
two of them cross, and each relocation has a retrieval behind it.
"""

from collections import defaultdict
from itertools import product
from typing import NamedTuple

import pyomo.environ as pyo
from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers import Highs

import blockyard


class Stay(NamedTuple):
    block: str
    row: int
    start: int  # an initial block starts before period 0, and the deeper it is the earlier
    end: int  # for a block that never leaves, the period after the last
    moved: bool  # whether it ends in a relocation


def possible_stays(instance):
    """Each stay that a plan might have, and for each block the starts of which its first stay has one."""
    digs = sorted({t for window in instance.retrieve.values() for t in window})
    rows = range(1, len(instance.rows) + 1)
    firsts = {block: list(product(rows, window)) for block, window in instance.store.items()}
    firsts |= {b: [(i, j - len(row))] for i, row in enumerate(instance.rows, 1) for j, b in enumerate(row)}
    stays = []
    for block, first in firsts.items():
        leaves = instance.retrieve.get(block, [instance.periods + 1])
        moves = [t for t in digs if first[0][1] < t < leaves[-1]]
        ends = [(t, False) for t in leaves] + [(t, True) for t in moves]
        starts = sorted({*first, *product(rows, moves)})
        stays += [Stay(block, row, start, end, moved) for row, start in starts for end, moved in ends if start < end]
    return stays, firsts


def build(instance, settings):
    """x[stay] is 1 if the plan has that stay."""
    stays, firsts = possible_stays(instance)
    model = pyo.ConcreteModel()
    model.x, model.rules = pyo.VarList(domain=pyo.Binary), pyo.ConstraintList()
    x = {stay: model.x.add() for stay in stays}
    by_row, begin, relocated, moves = (defaultdict(list) for _ in range(4))
    for stay in stays:
        by_row[stay.row].append(stay)
        begin[stay.block, stay.start].append(x[stay])
        moves[stay.start].append(x[stay])  # a storage, or a relocation
        (relocated[stay.block, stay.end] if stay.moved else moves[stay.end]).append(x[stay])

    for block, first in firsts.items():  # a block begins a stay when it arrives, and whenever it is relocated
        arrives = {start: model.x.add() for start in sorted({start for _, start in first})}
        model.rules.add(sum(arrives.values()) == 1)
        for start in sorted({start for b, start in begin if b == block}):
            model.rules.add(sum(begin[block, start]) == arrives.get(start, 0) + sum(relocated[block, start]))
    for row in by_row.values():
        settings.require_time()  # this leaves the solver if its time is up
        add_row(model, x, row, instance.row_capacity)
    for period, variables in moves.items():
        if instance.move_limit is not None and 1 <= period <= instance.periods:
            model.rules.add(sum(variables) <= instance.move_limit)
    model.cost = pyo.Objective(expr=sum(x[stay] for stay in stays if stay.moved))
    return model, x


def add_row(model, x, stays, capacity):
    for period in sorted({stay.start for stay in stays}):
        model.rules.add(sum(x[s] for s in stays if s.start <= period < s.end) <= capacity)
    for start, end in sorted({(stay.start, stay.end) for stay in stays}):
        alike = [s for s in stays if (s.start, s.end) == (start, end)]
        if crossing := [x[s] for s in stays if start < s.start < end < s.end]:
            used = model.x.add()
            model.rules.add(sum(x[s] for s in alike) <= capacity * used)
            model.rules.add(sum(crossing) <= capacity * (1 - used))
        if blockers := [x[s] for s in alike if s.moved]:
            behind = [x[s] for s in stays if s.start <= start and s.end == end and not s.moved]
            model.rules.add(sum(blockers) <= capacity * sum(behind))


def read_plan(instance, chosen):
    """Of the blocks that go in together, the one that stays longest goes first, and a blocker after its cause."""
    retrieve, place = defaultdict(list), defaultdict(list)
    for stay in sorted(chosen, key=lambda stay: (-stay.end, stay.moved)):
        if stay.start > 0:
            place[stay.start].append((stay.block, stay.row))
        if not stay.moved and stay.end <= instance.periods:
            retrieve[stay.end].append(stay.block)
    return blockyard.Plan.from_periods(retrieve, place)


def mip(instance, settings):
    if not instance.blocks:
        return blockyard.Answer(blockyard.Plan(steps=[]))
    model, x = build(instance, settings)
    size = {"variables": model.nvariables(), "constraints": model.nconstraints()}
    highs = Highs()
    highs.set_instance(model)  # first, so that its time is not given to HiGHS too
    settings.require_time()
    highs.config.time_limit, highs.config.load_solution = settings.remaining(), False
    # By default HiGHS stops within 0.01 % of the optimum, and uses every core.
    highs.highs_options = {"mip_rel_gap": 0, "threads": settings.workers, "random_seed": settings.seed % 2**31}
    result = highs.solve(model)
    if result.termination_condition == TerminationCondition.infeasible:
        return blockyard.Answer(infeasible=True, statistics=size)
    plan = None
    if result.best_feasible_objective is not None:
        result.solution_loader.load_vars()
        plan = read_plan(instance, [stay for stay in x if x[stay].value > 0.5])
    return blockyard.Answer(plan, result.best_objective_bound, statistics=size)
