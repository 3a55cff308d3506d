"""The stays formulation. A stay is one unbroken spell of a block in a row.

A row can be run as a stack exactly when its stays nest or are disjoint, so positions are not needed. `Flows` says how
many stays of each kind there are; here they are dealt out to rows, which see only their counts.
"""

import math
from collections import defaultdict
from collections.abc import Sequence, Set

from ortools.sat.python.cp_model import IntVar, LinearExpr

from cpmodels.engine.formulation import Formulation, Solution, hint_ones
from cpmodels.engine.sizes import require_modest, stays_size
from cpmodels.engine.solver import formulation
from cpmodels.flows import Exit, Flows, Gap, Span, room_throughout, total
from instances.checker import replay
from instances.instance import Instance, Window
from instances.plan import Plan
from instances.solving.answer import Option

# For each row, the (start, end) of the stays that it may hold, and of the gaps between digs for its initial blocks.
Shortlist = Sequence[tuple[Set[tuple[int, int]], Set[tuple[int, int]]]]
# The linear relaxation is nearly tight as it stands. So probing, cuts and further rounds of presolve only cost time,
# and plans are found soonest by two searches that both follow the relaxation.
_PARAMETERS: dict[str, Option] = {
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "max_presolve_iterations": 1,
    "cut_level": 0,
    "subsolvers": "max_lp+reduced_costs",
    "num_full_subsolvers": 2,
}


@formulation
def stays(instance: Instance) -> Formulation:
    """Our formulation: flows of kinds through stays, and counts of stays in each row."""
    require_modest("stays", *stays_size(instance))
    built = Stays(instance)
    return Formulation(built.model, built.read_plan, built.add_hint, _PARAMETERS)


def shortlisted_stays(instance: Instance, shortlist: Shortlist, most: float) -> Formulation:
    """Only the plans that keep to a shortlist and cost at most `most`. Its bound says nothing of the other plans."""
    built = Stays(instance, shortlist)
    for gaps, (_, allowed) in zip(built.gaps, shortlist, strict=True):
        unlisted = [gap.chosen for gap in gaps if gap.start and (gap.start, gap.end) not in allowed]
        built.model.add(total(unlisted) == 0)
    if most < math.inf:
        built.model.add(built.relocations <= int(most))
    return Formulation(built.model, built.read_plan, parameters={**_PARAMETERS, "max_presolve_iterations": 3})


class Stays(Flows):
    """`held[i][span]` counts the stays in row i. `dug[i][s, e]`: a retrieval in e digs it to something placed by s."""

    def __init__(self, instance: Instance, shortlist: Shortlist | None = None) -> None:
        super().__init__(instance, {span for spans, _ in shortlist for span in spans} if shortlist else None)
        self._shortlist = shortlist
        self.starts = sorted({span.start for span in self.stays})
        self.held: list[dict[Span, IntVar]] = []
        self.dug: list[dict[tuple[int, int], IntVar]] = []
        for number, gaps in enumerate(self.gaps, 1):
            held, most = self._count_stays(number, gaps)
            self.held.append(held)
            self._respect_capacity(held, gaps)
            self.dug.append(self._dig(number, held, most, gaps))
        self._deal_out_stays()

    def _count_stays(self, number: int, gaps: list[Gap]) -> tuple[dict[Span, IntVar], dict[Span, int]]:
        """A stay lies within one gap, so the roomiest gap that could hold it bounds its count."""
        rooms = {(gap.start, gap.end): gap.room for gap in sorted(gaps, key=lambda gap: gap.room)}
        most = {}
        for span, blocks in self.most.items():
            if self._shortlist and span[:2] not in self._shortlist[number - 1][0]:
                continue
            fitting = (room for (start, end), room in rooms.items() if start <= span.start and span.end <= end)
            if room := max(fitting, default=0):
                most[span] = min(room, blocks)
        return {span: self.model.new_int_var(0, most[span], f"held_r{number}_{span}") for span in most}, most

    def _respect_capacity(self, held: dict[Span, IntVar], gaps: list[Gap]) -> None:
        """Σ stays that last from s through e ≤ the room of the gap that does, for each row.

        With s = e this is the row's capacity. With s < e it also keeps stays from outlasting a dig for an initial
        block. The left side grows with s and shrinks with e, so it is enough to look where the right side steps.
        """
        digs = sorted({gap.end for gap in gaps} - {self.horizon})
        steps = {gap.start - 1 for gap in gaps if gap.start > 1}
        pairs = [(s, s) for s in self.starts] + [(s, e) for e in digs for s in sorted({*steps, e - 1}) if s < e]
        for s, e in pairs:
            if lasting := [count for span, count in held.items() if span.start <= s and e < span.end]:
                self.model.add(total(lasting) <= room_throughout(gaps, s, e))

    def _dig(
        self, number: int, held: dict[Span, IntVar], most: dict[Span, int], gaps: list[Gap]
    ) -> dict[tuple[int, int], IntVar]:
        """dug[s, e] = 1 forbids stays placed after s that outlast e, and permits stays from s to be relocated in e."""
        dug = {}
        for e in self.exits:
            outlasting = [(span.start, count) for span, count in held.items() if span.start < e < span.end]
            room = max((gap.room for gap in gaps if gap.start < e < gap.end), default=0)
            deeper: LinearExpr = total([gap.chosen for gap in gaps if gap.start == e])
            for s in self.starts:
                if (leaving := Span(s, e, False)) in held:
                    dug[s, e] = self.model.new_bool_var(f"dug_r{number}_s{s}_e{e}")
                    self.model.add(held[leaving] <= most[leaving] * dug[s, e])
                    self.model.add(deeper <= dug[s, e])
                    self.model.add(dug[s, e] <= deeper + held[leaving])
                    deeper = dug[s, e]
                    if crossing := [count for start, count in outlasting if start > s]:
                        self.model.add(total(crossing) <= room * (1 - deeper))
                if (moved := Span(s, e, True)) in held:
                    self.model.add(held[moved] <= most[moved] * deeper)
        return dug

    def _deal_out_stays(self) -> None:
        """Σ_kinds stays[span] = Σ_rows held[span], for each span."""
        for span, kinds in self.stays.items():
            self.model.add(total(list(kinds.values())) == total([held[span] for held in self.held if span in held]))

    def read_plan(self, solution: Solution) -> Plan:
        """Place each period's stays longest first, and those that end in a retrieval behind those that do not."""
        retrieve: dict[int, list[str]] = defaultdict(list)
        place: dict[int, list[tuple[str, int]]] = defaultdict(list)
        waiting: dict[tuple[Window, int], list[str]] = defaultdict(list)

        def come_out(block: str, period: int, relocated: bool) -> None:
            (waiting[self.kind[block], period] if relocated else retrieve[period]).append(block)

        for block, ways in self.first_exit.items():
            way = next(way for way, chosen in ways.items() if solution.value(chosen))
            come_out(block, way.period, way.relocated)
        for block, periods in self.arrives.items():
            waiting[self.kind[block], next(t for t, chosen in periods.items() if solution.value(chosen))].append(block)
        for span in sorted(self.stays, key=lambda span: (span.start, -span.end, span.relocated)):
            kinds = [kind for kind, count in self.stays[span].items() for _ in range(solution.value(count))]
            holders = [(number, held[span]) for number, held in enumerate(self.held, 1) if kinds and span in held]
            rows = [number for number, count in holders for _ in range(solution.value(count))]
            for kind, row in zip(kinds, rows, strict=True):
                block = waiting[kind, span.start].pop()
                place[span.start].append((block, row))
                come_out(block, span.end, span.relocated)
        retrieve.pop(self.horizon, None)
        return Plan.from_periods(retrieve, place)

    def add_hint(self, plan: Plan) -> None:
        """Give every variable the value that it has in the plan."""
        ones: list[IntVar] = []
        first_out: dict[str, tuple[int, bool]] = {}
        placed: dict[str, tuple[int, int]] = {}
        deepest: dict[tuple[int, int], int] = {}  # for a row and period, when its innermost retrieval was placed

        def come_out(block: str, period: int, relocated: bool) -> None:
            start = 0
            if block in placed:
                start, row = placed.pop(block)
                span = Span(start, period, relocated)
                ones.extend((self.stays[span][self.kind[block]], self.held[row][span]))
            else:
                row, first_out[block] = initial_row[block], (period, relocated)
            if not relocated:
                deepest[row, period] = min(deepest.get((row, period), start), start)

        initial_row = {block: i for i, row in enumerate(self.instance.rows) for block in row}
        for move in replay(self.instance, plan):
            if move.source:
                come_out(move.block, move.period, move.target is not None)
            else:
                ones.append(self.arrives[move.block][move.period])
            if move.target:
                placed[move.block] = move.period, move.target.row - 1
        for block in [*placed, *(block for block in initial_row if block not in first_out)]:
            come_out(block, self.horizon, False)
        for row in self.instance.rows:
            behind = self.horizon
            for block in row:
                period, relocated = first_out[block]
                ones.append(self.first_exit[block][Exit(period, behind, relocated)])
                behind = period
        for i, dug in enumerate(self.dug):
            ones.extend(flag for (s, e), flag in dug.items() if deepest.get((i, e), e) <= s)
        hint_ones(self.model, ones)
