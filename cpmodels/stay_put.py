"""The stay-put bound: keep as many blocks unmoved as the rows allow; every other block is relocated at least once.

Two blocks cross if a arrives, then b arrives, then a leaves, then b leaves. They cannot both stay unmoved in one row.
The model chooses each block's periods and row. A plan gives it a solution, and does so for any part of the blocks too.
The bound of a part counts only blocks of that part. So the bounds of parts that share no block add up, and a long
schedule can be cut into stretches.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice, permutations
from typing import NamedTuple

import networkx as nx
from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr

from cpmodels.engine.runner import optimise
from cpmodels.engine.sizes import is_modest
from instances.checker import replay
from instances.fit import Fit, Shape, fits
from instances.instance import Instance, Window
from instances.solving.answer import Answer, Option
from instances.solving.settings import OutOfTime, Settings
from instances.solving.support import supports

_FIRST_STRETCH = 32  # blocks; each round doubles it
_LONGEST_STRETCH = 512
_FIRST_SECONDS = 0.5  # for a stretch of the first round; each round gives four times as much
_MOST_CLIQUES = 3000
_PARAMETERS: dict[str, Option] = {"optimize_with_core": True, "linearization_level": 0, "cp_model_probing_level": 0}


class _Block(NamedTuple):
    """An initial block has a `row`. It counts as arriving before period 1: the further in, the earlier."""

    name: str
    arrives: Window
    leaves: Window
    row: int | None
    shape: Shape


class _Stretch(NamedTuple):
    """A slice of the blocks, in their order by time."""

    first: int
    stop: int


# It uses the lengths and the allowed rows. A block that is moved early is simply one that does not stay put.
@supports("row_lengths", "lengths", "allowed_rows", "early_moves")
def stay_put_bound(instance: Instance, settings: Settings) -> int:
    """The best sum over disjoint stretches that CP-SAT proves in the time. Each improvement is reported."""
    fit = Fit(instance)
    blocks = _in_order_of_time(instance, fit)
    moves = replay(instance, settings.hint) if settings.hint else None
    moved = set(instance.blocks) if moves is None else {move.block for move in moves if move.action == "relocate"}
    proved: dict[_Stretch, int] = {}
    with suppress(OutOfTime):
        for stretch, seconds in _stretches(len(blocks)):
            settings.require_time()
            part, known = blocks[stretch.first : stretch.stop], _best_sum(proved, stretch)
            if known < sum(block.name in moved for block in part):  # or else the hint shows that it cannot gain
                proved[stretch] = _bound_of(fit, part, known, settings.stage(seconds))
                settings.report(Answer(lower_bound=_best_sum(proved, _Stretch(0, len(blocks)))))
    return _best_sum(proved, _Stretch(0, len(blocks)))


def _in_order_of_time(instance: Instance, fit: Fit) -> list[_Block]:
    """The initial blocks row by row. Then the others by the middle of their stay, since those that cross are near."""
    never = (instance.periods + 1,)
    initial = [
        _Block(name, (position - len(row),), instance.retrieve.get(name, never), number, fit.shape[name])
        for number, row in enumerate(instance.rows)
        for position, name in enumerate(row)
    ]
    arriving = [
        _Block(name, window, instance.retrieve.get(name, never), None, fit.shape[name])
        for name, window in instance.store.items()
    ]
    return initial + sorted(arriving, key=lambda block: block.arrives[-1] + block.leaves[0])


def _stretches(blocks: int) -> Iterator[tuple[_Stretch, float]]:
    """Overlapping stretches from short to long, each with its seconds. One that holds all blocks gets all the time."""
    size, seconds = _FIRST_STRETCH, _FIRST_SECONDS
    while size < blocks and size <= _LONGEST_STRETCH:
        for first in range(0, blocks - size // 2, size // 2):
            yield _Stretch(first, min(first + size, blocks)), seconds
        size, seconds = 2 * size, 4 * seconds
    if size <= _LONGEST_STRETCH:
        yield _Stretch(0, blocks), float("inf")


def _best_sum(proved: dict[_Stretch, int], within: _Stretch) -> int:
    """The largest sum of bounds over stretches that lie within this one and share no block."""
    sums = {within.first: 0}  # by the index at which the last stretch stops
    for stretch in sorted((stretch for stretch in proved if proved[stretch]), key=lambda stretch: stretch.stop):
        if within.first <= stretch.first and stretch.stop <= within.stop:
            before = max(total for stop, total in sums.items() if stop <= stretch.first)
            sums[stretch.stop] = max(sums.get(stretch.stop, 0), before + proved[stretch])
    return max(sums.values())


def _bound_of(fit: Fit, blocks: Sequence[_Block], known: int, settings: Settings) -> int:
    """The bound of one part; 0 if its model is too large. The search stops if it shows that `known` is the best."""
    if not is_modest(len(blocks) * len(fit.empty), len(blocks) ** 2 * len(fit.empty)):
        return 0
    # The bound of a part is passed on only within a sum, so nothing is reported from here.
    alone = settings.stage(options=_PARAMETERS, lower_bound=known, budget=None, _listener=None)
    with suppress(OutOfTime):
        return optimise(_StayPut(fit, blocks, alone).model, lambda _: None, alone).lower_bound
    return 0


def _may_cross(a: _Block, b: _Block) -> bool:
    return a.arrives[0] < b.arrives[-1] and b.arrives[0] < a.leaves[-1] and a.leaves[0] < b.leaves[-1]


def _must_cross(a: _Block, b: _Block) -> bool:
    return a.arrives[-1] < b.arrives[0] and b.arrives[-1] < a.leaves[0] and a.leaves[-1] < b.leaves[0]


class _StayPut:
    """`unmoved[b][i]` is 1 if block b stays in row i until it leaves, and `moved[b]` if it does so in no row."""

    def __init__(self, fit: Fit, blocks: Sequence[_Block], settings: Settings) -> None:
        self.model, self._rooms, self._blocks, self._settings = CpModel(), fit.empty, blocks, settings
        self._unmoved: dict[_Block, dict[int, IntVar]] = {}
        self._moved: dict[_Block, IntVar] = {}
        for block in blocks:
            fitting = (row for row, room in enumerate(fit.empty) if fits(block.shape, row, room))
            rows = fitting if block.row is None else [block.row]
            self._unmoved[block] = {row: self.model.new_bool_var("") for row in rows}
            self._moved[block] = self.model.new_bool_var("")
            self.model.add_exactly_one(self._moved[block], *self._unmoved[block].values())
        self._arrives = {block: self._period_in(block.arrives) for block in blocks}
        self._leaves = {block: self._period_in(block.leaves) for block in blocks}
        for a, b in permutations(blocks, 2):
            if _may_cross(a, b) and (None in (a.row, b.row) or a.row == b.row):
                settings.require_time()
                self._keep_apart_if_crossing(a, b)
        self._count_cliques()
        self._respect_capacity()
        self.model.minimize(LinearExpr.sum(list(self._moved.values())))

    def _period_in(self, window: Window) -> IntVar:
        return self.model.new_int_var_from_domain(Domain.from_values(window), "")

    def _keep_apart_if_crossing(self, a: _Block, b: _Block) -> None:
        """In each row, a is moved, or b is, or one of the three steps of a crossing is not forward in time."""
        steps = [
            (self._arrives[a], a.arrives, self._arrives[b], b.arrives),
            (self._arrives[b], b.arrives, self._leaves[a], a.leaves),
            (self._leaves[a], a.leaves, self._leaves[b], b.leaves),
        ]
        ways_out = []
        for first, first_window, second, second_window in steps:
            if second_window[0] <= first_window[-1]:
                ways_out.append(self.model.new_bool_var(""))
                self.model.add(second <= first).only_enforce_if(ways_out[-1])
        for row in self._unmoved[a].keys() & self._unmoved[b].keys():
            self.model.add_bool_or(~self._unmoved[a][row], ~self._unmoved[b][row], *ways_out)

    def _count_cliques(self) -> None:
        """Of blocks that must all cross each other, each row keeps at most one. That is implied, but slow to find."""
        pairs = [(a, b) for a, b in combinations(self._blocks, 2) if _must_cross(a, b) or _must_cross(b, a)]
        rows = len(self._rooms)
        for clique in islice(nx.find_cliques(nx.Graph(pairs)), _MOST_CLIQUES):
            self._settings.require_time()
            if len(clique) > rows:
                self.model.add(LinearExpr.sum([self._moved[block] for block in clique]) >= len(clique) - rows)

    def _respect_capacity(self) -> None:
        """No row keeps more than its slots or its length allow, of the blocks that must be inside at once."""
        for period in {block.arrives[-1] for block in self._blocks}:
            self._settings.require_time()
            kept: dict[int, list[tuple[IntVar, int]]] = defaultdict(list)
            for block in (block for block in self._blocks if block.arrives[-1] <= period < block.leaves[0]):
                for row, unmoved in self._unmoved[block].items():
                    kept[row].append((unmoved, block.shape.length))
            for row, pairs in kept.items():
                (unmoved_ones, lengths), room = zip(*pairs, strict=True), self._rooms[row]
                if len(pairs) > room.slots:
                    self.model.add(LinearExpr.sum(unmoved_ones) <= room.slots)
                if sum(lengths) > room.length and max(lengths) > 1:  # or else the slots say it all
                    self.model.add(LinearExpr.weighted_sum(unmoved_ones, lengths) <= room.length)
