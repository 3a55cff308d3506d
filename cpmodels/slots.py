"""The textbook formulation: blocks flow through (row, position, period) nodes.

It stands in for the network-flow model of Ha, Son, Cho and Choi (2013), which we have not seen.
"""

from collections import defaultdict
from itertools import pairwise, product
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cpmodels.engine.formulation import Formulation, Solution, hint_ones
from cpmodels.engine.sizes import require_modest, slots_size
from cpmodels.engine.solver import formulation
from instances.checker import Slot, replay
from instances.fit import Fit
from instances.instance import Instance, busy_periods
from instances.likeness import Kind, kinds_of
from instances.plan import Plan
from instances.solving.support import supports

total = LinearExpr.sum


class Node(NamedTuple):
    """A slot in a period."""

    slot: Slot
    period: int


# For each node, a 0-1 variable for each kind that can take the arc.
Arcs = dict[Node, dict[Kind, IntVar]]


@supports("row_lengths", "lengths", "allowed_rows", "early_moves")
@formulation
def slots(instance: Instance) -> Formulation:
    """In each period a block is kept, retrieved or relocated; blockers and arrivals are placed in slots."""
    require_modest("slots", *slots_size(instance))
    built = Slots(instance)
    # With a variable for each slot and kind, probing costs more than it gains. It does better with CP-SAT's other
    # defaults than with those of stays.
    return Formulation(built.model, built.read_plan, built.add_hint, {"cp_model_probing_level": 0})


class Slots:
    """Blocks of one kind can take each other's place, so one flow serves them all."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.model = instance, CpModel()
        self.fit, self.kind = Fit(instance), kinds_of(instance)
        self.kinds = sorted(set(self.kind.values()))
        self.periods = busy_periods(instance)
        self.slots = [Slot(i + 1, j + 1) for i, room in enumerate(self.fit.empty) for j in range(room.slots)]
        self.initial = {Slot(i, j): block for i, row in enumerate(instance.rows, 1) for j, block in enumerate(row, 1)}
        self.kept: Arcs = defaultdict(dict)
        self.retrieved: Arcs = defaultdict(dict)
        self.relocated: Arcs = defaultdict(dict)
        self.placed: Arcs = defaultdict(dict)
        self.stored: dict[str, dict[int, IntVar]] = {}
        self._store_each_arrival_once()
        self._flow_through_slots()
        self._place_what_is_outside()
        self._work_from_the_open_end()
        if not self.fit.only_slots_count:
            self._keep_to_the_rows()
        self._limit_moves()
        self.model.minimize(total([arc for arcs in self.relocated.values() for arc in arcs.values()]))

    def _store_each_arrival_once(self) -> None:
        """Σ_t stored[b, t] = 1, over the periods t of b's store window."""
        for number, (block, window) in enumerate(self.instance.store.items(), 1):
            self.stored[block] = {t: self.model.new_bool_var(f"stored_a{number}_t{t}") for t in window}
            self.model.add_exactly_one(self.stored[block].values())

    def _flow_through_slots(self) -> None:
        """kept + placed in one period = kept + retrieved + relocated in the next, for each slot and kind.

        Only in its window is a kind retrieved, and from its last period on it is neither kept nor placed.
        """
        for slot, (number, kind) in product(self.slots, enumerate(self.kinds, 1)):
            held: LinearExpr | int = int(slot in self.initial and self.kind[self.initial[slot]] == kind)
            for period in (t for t in self.periods if t <= kind.window[-1]):
                node, name = Node(slot, period), f"k{number}_r{slot.row}_p{slot.position}_t{period}"
                if period in kind.window:
                    self.retrieved[node][kind] = self.model.new_bool_var(f"retrieved_{name}")
                if period == kind.window[-1]:
                    self.model.add(self.retrieved[node][kind] == held)
                    break
                kept = self.kept[node][kind] = self.model.new_bool_var(f"kept_{name}")
                relocated = self.relocated[node][kind] = self.model.new_bool_var(f"relocated_{name}")
                placed = self.placed[node][kind] = self.model.new_bool_var(f"placed_{name}")
                self.model.add(kept + relocated + self.retrieved[node].get(kind, 0) == held)
                held = kept + placed

    def _place_what_is_outside(self) -> None:
        """Σ_slots placed = Σ_slots relocated + arrivals, for each kind and period."""
        for kind, period in product(self.kinds, self.periods):
            if period < kind.window[-1]:
                nodes = [Node(slot, period) for slot in self.slots]
                arrivals = [when[period] for b, when in self.stored.items() if self.kind[b] == kind and period in when]
                outside = [self.relocated[node][kind] for node in nodes] + arrivals
                self.model.add(total([self.placed[node][kind] for node in nodes]) == total(outside))

    def _work_from_the_open_end(self) -> None:
        """A slot holds one block, and only if the slot behind it does. Its block is kept only if the one behind is
        kept. Without early moves, it is relocated only if the one behind comes out.
        """
        needs_a_cause = not self.instance.early_moves
        for period in self.periods:
            for slot in self.slots:
                node = Node(slot, period)
                self.model.add_at_most_one([*self.kept[node].values(), *self.placed[node].values()])
                if slot.position == 1 and needs_a_cause:
                    self.model.add(_count(node, self.relocated) == 0)
            for behind, node in pairwise(Node(slot, period) for slot in self.slots):
                if node.slot.position > 1:
                    self.model.add(_count(node, self.kept, self.placed) <= _count(behind, self.kept, self.placed))
                    self.model.add(_count(node, self.kept) <= _count(behind, self.kept))
                if node.slot.position > 1 and needs_a_cause:
                    self.model.add(_count(node, self.relocated) <= _count(behind, self.retrieved, self.relocated))

    def _keep_to_the_rows(self) -> None:
        """placed = 0 where a kind is not allowed; and Σ length · (kept + placed) ≤ the row's length, in each period."""
        taken = defaultdict(list)
        for node, arcs in self.placed.items():
            for kind, placed in arcs.items():
                if not kind.shape.may_enter(node.slot.row - 1):
                    self.model.add(placed == 0)
                taken[node.slot.row, node.period].append(kind.shape.length * (self.kept[node][kind] + placed))
        for (row, _), lengths in taken.items():
            self.model.add(total(lengths) <= self.fit.empty[row - 1].length)

    def _limit_moves(self) -> None:
        """Σ_slots retrieved + placed ≤ L, for each period. What is placed is an arrival or a relocation."""
        if self.instance.move_limit is not None:
            for period in self.periods:
                moves = [_count(Node(slot, period), self.retrieved, self.placed) for slot in self.slots]
                self.model.add(total(moves) <= self.instance.move_limit)

    def read_plan(self, solution: Solution) -> Plan:
        """Follow the flows period by period, giving each placement any waiting block of its kind."""
        yard = dict(self.initial)
        retrieve: dict[int, list[str]] = defaultdict(list)
        place: dict[int, list[tuple[str, int]]] = defaultdict(list)
        for period in self.periods:
            outside = [b for b, when in self.stored.items() if period in when and solution.value(when[period])]
            for slot, block in list(yard.items()):
                for arcs, out in ((self.retrieved, retrieve[period]), (self.relocated, outside)):
                    if solution.value(arcs[Node(slot, period)].get(self.kind[block], 0)):
                        out.append(yard.pop(slot))
            for slot in self.slots:
                arcs_in = self.placed[Node(slot, period)]
                if fitting := [b for b in outside if slot not in yard and solution.value(arcs_in[self.kind[b]])]:
                    yard[slot] = fitting[0]
                    outside.remove(yard[slot])
                    place[period].append((yard[slot], slot.row))
        return Plan.from_periods(retrieve, place)

    def add_hint(self, plan: Plan) -> None:
        """Give every variable the value that it has in the plan."""
        yard, moves, ones = dict(self.initial), replay(self.instance, plan), []
        for period in self.periods:
            now = [move for move in moves if move.period == period]
            for _, block, _, source, target in now:
                if source:
                    arcs = self.relocated if target else self.retrieved
                    ones.append(arcs[Node(source, period)][self.kind[yard.pop(source)]])
                else:
                    ones.append(self.stored[block][period])
            ones += [self.kept[Node(slot, period)][self.kind[block]] for slot, block in yard.items()]
            for _, block, _, _, target in now:
                if target:
                    yard[target] = block
                    ones.append(self.placed[Node(target, period)][self.kind[block]])
        hint_ones(self.model, ones)


def _count(node: Node, *families: Arcs) -> LinearExpr:
    """The flow on these arcs at a node, over all kinds."""
    return total([arc for arcs in families for arc in arcs[node].values()])
