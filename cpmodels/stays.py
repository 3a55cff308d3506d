"""The stays formulation. A stay is one unbroken spell of a block in a row.

A row can be run as a stack exactly when its stays nest or are disjoint, so positions are not needed. `Flows` says how
many stays of each kind there are; here they are dealt out to rows, which see only their counts.
"""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Container, Sequence, Set
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from cpmodels.engine.formulation import Formulation, Solution, hint_ones
from cpmodels.engine.sizes import is_modest, require_modest, stays_size
from cpmodels.engine.solver import formulation
from instances.checker import replay
from instances.fit import Fit, Room
from instances.instance import Instance
from instances.likeness import Kind, kinds_of
from instances.plan import Plan
from instances.solving.answer import Option
from instances.solving.settings import Settings
from instances.solving.threads import interruptibly

total = LinearExpr.sum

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


def linear_bound(instance: Instance, settings: Settings) -> int:
    """The bound of the linear relaxation of `stays`; 0 if the model is too large."""
    from cpmodels.engine.relaxation import relaxation_bound

    if not is_modest(*stays_size(instance)):
        return 0
    return relaxation_bound(interruptibly(lambda: Stays(instance).model, settings), settings)


def shortlisted_stays(instance: Instance, shortlist: Shortlist, most: float) -> Formulation:
    """Only the plans that keep to a shortlist and cost at most `most`. Its bound says nothing of the other plans."""
    built = Stays(instance, shortlist)
    for gaps, (_, allowed) in zip(built.gaps, shortlist, strict=True):
        unlisted = [gap.chosen for gap in gaps if gap.start and (gap.start, gap.end) not in allowed]
        built.model.add(total(unlisted) == 0)
    if most < math.inf:
        built.model.add(built.relocations <= int(most))
    return Formulation(built.model, built.read_plan, parameters={**_PARAMETERS, "max_presolve_iterations": 3})


class Span(NamedTuple):
    """When a stay is placed and comes out, and whether it ends in a relocation. The horizon is `periods + 1`."""

    start: int
    end: int
    relocated: bool

    def __str__(self) -> str:
        return f"s{self.start}_e{self.end}{'_moved' if self.relocated else ''}"


class Gap(NamedTuple):
    """From `start` until it is next dug in `end`, an initial row has `room` in front of its initial blocks."""

    start: int
    end: int
    room: Room
    chosen: IntVar | int


class Exit(NamedTuple):
    """One way for an initial block to first come out: in `period`, given that the block behind it does in `behind`."""

    period: int
    behind: int
    relocated: bool


class Flows:
    """Each kind of block flows through stays until it leaves.

    With `only`, there are no stays but those with these (start, end).
    """

    def __init__(self, instance: Instance, only: Container[tuple[int, int]] | None = None) -> None:
        self.instance, self._only = instance, only
        self.model = CpModel()
        self.horizon = instance.periods + 1
        self.fit, self.kind = Fit(instance), kinds_of(instance)
        self.exits = sorted({period for window in instance.retrieve.values() for period in window})
        self.first_exit: dict[str, dict[Exit, IntVar]] = {}
        self.gaps: list[list[Gap]] = []
        self.arrives: dict[str, dict[int, IntVar]] = {}
        self.stays: dict[Span, dict[Kind, IntVar]] = defaultdict(dict)
        self.most: Counter[Span] = Counter()
        self._waiting: dict[Kind, dict[int, list[IntVar]]] = defaultdict(lambda: defaultdict(list))
        self._moves: dict[int, list[IntVar]] = defaultdict(list)
        self._relocations: list[IntVar] = []
        for number, row in enumerate(instance.rows, 1):
            self._dig_initial_row(number, row)
        self._store_arrivals()
        self._conserve_kinds()
        self._limit_moves()
        self.relocations = total(self._relocations)
        self.model.minimize(self.relocations)

    def _dig_initial_row(self, number: int, row: tuple[str, ...]) -> None:
        """A path from the inside out: each block comes out with the one behind it, or earlier, as a retrieval."""
        gaps, room = [], self.fit.empty[number - 1]
        behind: dict[int, LinearExpr | int] = {self.horizon: 1}
        for depth, block in enumerate(row):
            kind = self.kind[block]
            window = kind.window
            ways = self.first_exit[block] = {}
            out = defaultdict(list)
            for later, comes_out in behind.items():
                options = [Exit(period, later, False) for period in window if period <= later]
                options += [Exit(later, later, True)] if later < window[-1] else []
                for way in options:
                    name = f"out_r{number}_p{depth + 1}_t{way.period}_behind{later}{'_moved' * way.relocated}"
                    ways[way] = self.model.new_bool_var(name)
                    out[way.period].append(ways[way])
                    self._come_out(kind, way.period, way.relocated, ways[way])
                    if way.period < later:
                        gaps.append(Gap(way.period, later, room, ways[way]))
                self.model.add(total([ways[way] for way in options]) == comes_out)
            behind = {period: total(variables) for period, variables in out.items()}
            room = room.less(kind.shape)
        if room.slots:
            last = self.first_exit[row[-1]].items() if row else []
            gaps += [Gap(0, way.period, room, chosen) for way, chosen in last] or [Gap(0, self.horizon, room, 1)]
        self.gaps.append(gaps)

    def _store_arrivals(self) -> None:
        """Σ_t arrives[b, t] = 1 for each block b to be stored."""
        for number, (block, window) in enumerate(self.instance.store.items(), 1):
            self.arrives[block] = {t: self.model.new_bool_var(f"store_a{number}_t{t}") for t in window}
            self.model.add_exactly_one(self.arrives[block].values())
            for period, arrives in self.arrives[block].items():
                self._waiting[self.kind[block]][period].append(arrives)
                self._moves[period].append(arrives)

    def _conserve_kinds(self) -> None:
        """Arrivals + relocated blocks = stays that start, for each kind and period."""
        sizes = Counter(self.kind.values())
        for number, (kind, size) in enumerate(sizes.items(), 1):
            waiting, window = self._waiting[kind], kind.window
            first = min(waiting, default=window[-1])
            digs = self.exits[bisect_right(self.exits, first) : bisect_right(self.exits, window[-1] - 1)]
            for start in sorted({*waiting, *digs}):
                spans = [Span(start, end, False) for end in window if end > start]
                spans += [Span(start, end, True) for end in digs if end > start]
                spans = [span for span in spans if self._only is None or span[:2] in self._only]
                for span in spans:
                    stays = self.stays[span][kind] = self.model.new_int_var(0, size, f"stays_k{number}_{span}")
                    self.most[span] += size
                    self._come_out(kind, span.end, span.relocated, stays)
                self.model.add(total([self.stays[span][kind] for span in spans]) == total(waiting[start]))

    def _come_out(self, kind: Kind, period: int, relocated: bool, count: IntVar) -> None:
        if period < self.horizon:
            self._moves[period].append(count)
        if relocated:
            self._waiting[kind][period].append(count)
            self._relocations.append(count)

    def _limit_moves(self) -> None:
        """Retrievals + storages + relocations ≤ L, in each period."""
        if self.instance.move_limit is not None:
            for moves in self._moves.values():
                self.model.add(total(moves) <= self.instance.move_limit)


def room_throughout(gaps: list[Gap], start: int, end: int) -> LinearExpr:
    """The slots that the initial blocks leave free, and never dig under, from period `start` through period `end`."""
    covering = [gap for gap in gaps if gap.start <= start and end < gap.end]
    return LinearExpr.weighted_sum([gap.chosen for gap in covering], [gap.room.slots for gap in covering])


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
        rooms = {(gap.start, gap.end): gap.room.slots for gap in sorted(gaps, key=lambda gap: gap.room)}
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
            room = max((gap.room.slots for gap in gaps if gap.start < e < gap.end), default=0)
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
