"""The stays formulation. A stay is one unbroken spell of a block in a row.

A row can be run as a stack exactly when its stays nest or are disjoint, so positions are not needed. `Flows` says how
many stays of each kind there are; here they are dealt out to rows, which see only their counts. Where blocks differ
in length or in their allowed rows, a row counts its stays by shape too.
"""

import math
from collections import defaultdict
from collections.abc import Sequence, Set

from ortools.sat.python.cp_model import IntVar, LinearExpr

from cpmodels.engine.formulation import Formulation, Solution, hint_ones
from cpmodels.engine.sizes import require_modest, stays_size
from cpmodels.engine.solver import formulation
from cpmodels.flows import Exit, Flows, Gap, Span, total
from instances.checker import replay
from instances.fit import Shape, fits
from instances.instance import Instance
from instances.likeness import Kind
from instances.plan import Plan
from instances.solving.answer import Option
from instances.solving.support import supports

# For each row, the (start, end) of the stays that it may hold, and of the gaps between digs for its initial blocks.
Shortlist = Sequence[tuple[Set[tuple[int, int]], Set[tuple[int, int]]]]
# The linear relaxation is nearly tight as it stands. So probing, cuts and further rounds of presolve only cost time,
# and plans are found soonest by two searches that both follow the relaxation. One worker runs just one search, like the
# first of these. The second would not do alone: it is slow to prove the yards of Theorem 1.
_PARAMETERS: dict[str, Option] = {
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "max_presolve_iterations": 1,
    "cut_level": 0,
    "subsolvers": "max_lp+reduced_costs",
    "num_full_subsolvers": 2,
}


@supports("row_lengths", "lengths", "allowed_rows", "early_moves")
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


def room_throughout(gaps: list[Gap], start: int, end: int) -> LinearExpr:
    """The slots that the initial blocks leave free, and never dig under, from period `start` through period `end`."""
    covering = [gap for gap in gaps if gap.start <= start and end < gap.end]
    return LinearExpr.weighted_sum([gap.chosen for gap in covering], [gap.room.slots for gap in covering])


class Stays(Flows):
    """`held[i][span]` counts the stays in row i. `dug[i][s, e]`: it is dug in e down to something placed by s.

    If there are several shapes, `shaped[i][span][shape]` counts those of one shape. Otherwise that is `held` itself.
    """

    def __init__(self, instance: Instance, shortlist: Shortlist | None = None) -> None:
        super().__init__(instance, {span for spans, _ in shortlist for span in spans} if shortlist else None)
        self._shortlist = shortlist
        self._shape_number = {shape: number for number, shape in enumerate(self.fit.shapes, 1)}
        self.starts = sorted({span.start for span in self.stays})
        self.held: list[dict[Span, IntVar]] = []
        self.shaped: list[dict[Span, dict[Shape, IntVar]]] = []
        self.dug: list[dict[tuple[int, int], IntVar]] = []
        for number, gaps in enumerate(self.gaps, 1):
            held, most = self._count_stays(number, gaps)
            self.held.append(held)
            self.shaped.append(self._count_shapes(number, held, gaps))
            self._respect_capacity(held, gaps)
            if self.fit.lengths_differ:
                self._respect_length(self.shaped[-1], gaps)
            self.dug.append(self._dig(number, held, most, gaps))
        self._deal_out_stays()

    def _count_stays(self, number: int, gaps: list[Gap]) -> tuple[dict[Span, IntVar], dict[Span, int]]:
        """A stay lies within one gap, so the roomiest gap that could hold it bounds its count."""
        rooms = {(gap.start, gap.end): gap.room.slots for gap in sorted(gaps, key=lambda gap: gap.room)}
        most = {}
        for span, shapes in self.most.items():
            blocks = sum(
                count for shape, count in shapes.items() if fits(shape, number - 1, self.fit.empty[number - 1])
            )
            if self._shortlist and span[:2] not in self._shortlist[number - 1][0]:
                continue
            fitting = (room for (start, end), room in rooms.items() if start <= span.start and span.end <= end)
            if blocks and (room := max(fitting, default=0)):
                most[span] = min(room, blocks)
        return {span: self.model.new_int_var(0, most[span], f"held_r{number}_{span}") for span in most}, most

    def _count_shapes(self, number: int, held: dict[Span, IntVar], gaps: list[Gap]) -> dict[Span, dict[Shape, IntVar]]:
        """Σ_shapes shaped[span] = held[span]. A shape is left out if it fits into no gap that could hold the span."""
        if len(self.fit.shapes) == 1:
            return {span: {self.fit.shapes[0]: count} for span, count in held.items()}
        shaped: dict[Span, dict[Shape, IntVar]] = {}
        for span, count in held.items():
            # The further in a gap begins, the more slots it has, and the more length too.
            room = max(gap.room for gap in gaps if gap.start <= span.start and span.end <= gap.end)
            shaped[span] = {
                shape: self.model.new_int_var(
                    0,
                    min(blocks, room.slots, room.length // shape.length),
                    f"shaped_r{number}_{span}_h{self._shape_number[shape]}",
                )
                for shape, blocks in self.most[span].items()
                if fits(shape, number - 1, room)
            }
            self.model.add(total(list(shaped[span].values())) == count)
        return shaped

    def _respect_length(self, shaped: dict[Span, dict[Shape, IntVar]], gaps: list[Gap]) -> None:
        """Σ lengths of the stays in the row ≤ the free length of its gap, in each period in which a stay can start."""
        for s in self.starts:
            inside = [pair for span, counts in shaped.items() if span.start <= s < span.end for pair in counts.items()]
            if inside:
                taken = LinearExpr.weighted_sum([count for _, count in inside], [shape.length for shape, _ in inside])
                now = [gap for gap in gaps if gap.start <= s < gap.end]
                self.model.add(taken <= LinearExpr.weighted_sum([g.chosen for g in now], [g.room.length for g in now]))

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
        """dug[s, e] = 1 forbids stays placed after s that outlast e, and permits stays from s to be relocated in e.

        A retrieval digs. Under early moves, so does a relocation.
        """
        dug, early = {}, self.instance.early_moves
        for e in self.exits:
            outlasting = [(span.start, count) for span, count in held.items() if span.start < e < span.end]
            room = max((gap.room.slots for gap in gaps if gap.start < e < gap.end), default=0)
            deeper: LinearExpr = total([gap.chosen for gap in gaps if gap.start == e])
            for s in self.starts:
                leaving, moved = Span(s, e, False), Span(s, e, True)
                if digging := [span for span in ((leaving, moved) if early else (leaving,)) if span in held]:
                    dug[s, e] = self.model.new_bool_var(f"dug_r{number}_s{s}_e{e}")
                    for span in digging:
                        self.model.add(held[span] <= most[span] * dug[s, e])
                    self.model.add(deeper <= dug[s, e])
                    self.model.add(dug[s, e] <= deeper + total([held[span] for span in digging]))
                    deeper = dug[s, e]
                    if crossing := [count for start, count in outlasting if start > s]:
                        self.model.add(total(crossing) <= room * (1 - deeper))
                if moved in held and not early:
                    self.model.add(held[moved] <= most[moved] * deeper)
        return dug

    def _deal_out_stays(self) -> None:
        """Σ_kinds stays[span] = Σ_rows shaped[span], for each span and shape."""
        for span, kinds in self.stays.items():
            by_shape = defaultdict(list)
            for kind, count in kinds.items():
                by_shape[kind.shape].append(count)
            for shape, counts in by_shape.items():
                self.model.add(total(counts) == total([count for _, count in self._holders(span, shape)]))

    def _holders(self, span: Span, shape: Shape) -> list[tuple[int, IntVar]]:
        """Each row, counted from 1, that may hold such stays, with their number there."""
        return [(number, row[span][shape]) for number, row in enumerate(self.shaped, 1) if shape in row.get(span, ())]

    def read_plan(self, solution: Solution) -> Plan:
        """Place each period's stays longest first, and those that end in a retrieval behind those that do not."""
        retrieve: dict[int, list[str]] = defaultdict(list)
        place: dict[int, list[tuple[str, int]]] = defaultdict(list)
        waiting: dict[tuple[Kind, int], list[str]] = defaultdict(list)

        def come_out(block: str, period: int, relocated: bool) -> None:
            (waiting[self.kind[block], period] if relocated else retrieve[period]).append(block)

        for block, ways in self.first_exit.items():
            way = next(way for way, chosen in ways.items() if solution.value(chosen))
            come_out(block, way.period, way.relocated)
        for block, periods in self.arrives.items():
            waiting[self.kind[block], next(t for t, chosen in periods.items() if solution.value(chosen))].append(block)
        for span in sorted(self.stays, key=lambda span: (span.start, -span.end, span.relocated)):
            kinds = [kind for kind, count in self.stays[span].items() for _ in range(solution.value(count))]
            rows = {
                shape: iter([row for row, count in self._holders(span, shape) for _ in range(solution.value(count))])
                for shape in {kind.shape for kind in kinds}
            }
            for kind in kinds:
                block = waiting[kind, span.start].pop()
                place[span.start].append((block, next(rows[kind.shape])))
                come_out(block, span.end, span.relocated)
        retrieve.pop(self.horizon, None)
        return Plan.from_periods(retrieve, place)

    def add_hint(self, plan: Plan) -> None:
        """Give every variable the value that it has in the plan."""
        ones: list[IntVar] = []
        first_out: dict[str, tuple[int, bool]] = {}
        placed: dict[str, tuple[int, int]] = {}
        deepest: dict[
            tuple[int, int], int
        ] = {}  # for a row and period, when the innermost block that dug it was placed

        def come_out(block: str, period: int, relocated: bool) -> None:
            start = 0
            if block in placed:
                start, row = placed.pop(block)
                span = Span(start, period, relocated)
                ones.extend((self.stays[span][self.kind[block]], self.held[row][span]))
                if len(self.fit.shapes) > 1:
                    ones.append(self.shaped[row][span][self.kind[block].shape])
            else:
                row, first_out[block] = initial_row[block], (period, relocated)
            if not relocated or self.instance.early_moves:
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
