"""The half of the stays formulation that knows no row's contents: how many stays of each kind there are, and when."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Container
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from instances.fit import Fit, Room, Shape
from instances.instance import Instance, dig_periods
from instances.likeness import Kind, kinds_of

total = LinearExpr.sum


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
        self.exits = dig_periods(instance)
        self.first_exit: dict[str, dict[Exit, IntVar]] = {}
        self.gaps: list[list[Gap]] = []
        self.arrives: dict[str, dict[int, IntVar]] = {}
        self.stays: dict[Span, dict[Kind, IntVar]] = defaultdict(dict)
        self.most: dict[Span, Counter[Shape]] = defaultdict(Counter)  # how many blocks could have such a stay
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
        """A path from the inside out: each block comes out with the one behind it, or earlier, as a retrieval.

        Under early moves it may also come out earlier to be relocated.
        """
        gaps, room = [], self.fit.empty[number - 1]
        behind: dict[int, LinearExpr | int] = {self.horizon: 1}
        for depth, block in enumerate(row):
            kind = self.kind[block]
            window = kind.window
            ways = self.first_exit[block] = {}
            out = defaultdict(list)
            for later, comes_out in behind.items():
                options = [Exit(period, later, False) for period in window if period <= later]
                early = self.exits[: bisect_left(self.exits, later)] if self.instance.early_moves else []
                options += [Exit(period, later, True) for period in (*early, later) if period < window[-1]]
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
                    self.most[span][kind.shape] += size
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
