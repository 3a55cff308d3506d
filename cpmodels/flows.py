"""The half of the stays formulation that knows no row but the initial ones: who comes out when, and for how long."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Container
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from instances.instance import Instance, Window

total = LinearExpr.sum


class Span(NamedTuple):
    """When a stay is placed and comes out, and whether it ends in a relocation. The horizon is `periods + 1`."""

    start: int
    end: int
    relocated: bool

    def __str__(self) -> str:
        return f"s{self.start}_e{self.end}{'_moved' if self.relocated else ''}"


class Gap(NamedTuple):
    """From `start` until it is next dug in `end`, an initial row has `room` slots in front of its initial blocks."""

    start: int
    end: int
    room: int
    chosen: IntVar | int


class Exit(NamedTuple):
    """One way for an initial block to first come out: in `period`, given that the block behind it does in `behind`."""

    period: int
    behind: int
    relocated: bool


class Flows:
    """Blocks with the same retrieve window form a kind, and each kind flows through stays until it leaves.

    With `only`, there are no stays but those with these (start, end).
    """

    def __init__(self, instance: Instance, only: Container[tuple[int, int]] | None = None) -> None:
        self.instance, self._only = instance, only
        self.model = CpModel()
        self.horizon = instance.periods + 1
        self.kind = {block: instance.retrieve.get(block, (self.horizon,)) for block in instance.blocks}
        self.exits = sorted({period for window in instance.retrieve.values() for period in window})
        self.first_exit: dict[str, dict[Exit, IntVar]] = {}
        self.gaps: list[list[Gap]] = []
        self.arrives: dict[str, dict[int, IntVar]] = {}
        self.stays: dict[Span, dict[Window, IntVar]] = defaultdict(dict)
        self.most: Counter[Span] = Counter()
        self._waiting: dict[Window, dict[int, list[IntVar]]] = defaultdict(lambda: defaultdict(list))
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
        gaps = []
        behind: dict[int, LinearExpr | int] = {self.horizon: 1}
        for depth, block in enumerate(row):
            window = self.kind[block]
            ways = self.first_exit[block] = {}
            out = defaultdict(list)
            for later, comes_out in behind.items():
                options = [Exit(period, later, False) for period in window if period <= later]
                options += [Exit(later, later, True)] if later < window[-1] else []
                for way in options:
                    name = f"out_r{number}_p{depth + 1}_t{way.period}_behind{later}{'_moved' * way.relocated}"
                    ways[way] = self.model.new_bool_var(name)
                    out[way.period].append(ways[way])
                    self._come_out(window, way.period, way.relocated, ways[way])
                    if way.period < later:
                        gaps.append(Gap(way.period, later, self.instance.row_capacity - depth, ways[way]))
                self.model.add(total([ways[way] for way in options]) == comes_out)
            behind = {period: total(variables) for period, variables in out.items()}
        room = self.instance.row_capacity - len(row)
        if room:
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
            waiting = self._waiting[kind]
            first = min(waiting, default=kind[-1])
            digs = self.exits[bisect_right(self.exits, first) : bisect_right(self.exits, kind[-1] - 1)]
            for start in sorted({*waiting, *digs}):
                spans = [Span(start, end, False) for end in kind if end > start]
                spans += [Span(start, end, True) for end in digs if end > start]
                spans = [span for span in spans if self._only is None or span[:2] in self._only]
                for span in spans:
                    stays = self.stays[span][kind] = self.model.new_int_var(0, size, f"stays_k{number}_{span}")
                    self.most[span] += size
                    self._come_out(kind, span.end, span.relocated, stays)
                self.model.add(total([self.stays[span][kind] for span in spans]) == total(waiting[start]))

    def _come_out(self, kind: Window, period: int, relocated: bool, count: IntVar) -> None:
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
    return LinearExpr.weighted_sum([gap.chosen for gap in covering], [gap.room for gap in covering])
