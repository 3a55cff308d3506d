"""A plain exact search for tiny yards. It shares nothing with the models, which are all tested against it.

It asks "is there a plan within k relocations?" for rising k, trying every choice that the rules allow. Four things
keep it quick, and none can lose a plan:

- Rows hold kinds rather than blocks, since blocks of one kind can take each other's place.
- Two layouts that differ only by an exchange of rows that are alike have the same future.
- A block is doomed if one behind it must leave before it may. Each doomed block costs at least one more relocation.
- A state that failed, when no try had yet got past some period, failed by then. Until then a row from which nothing may
  leave is never dug, so only its room and its earliest deadline matter. States that agree in those fail alike. Under
  early moves any row may be dug, so this is not used.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple, TypeVar

from instances.errors import require_whole
from instances.fit import Fit, Room, fits
from instances.instance import Instance, busy_periods
from instances.likeness import first_like_rows, kinds_of
from instances.plan import Plan
from instances.solving.answer import Answer
from instances.solving.settings import Settings, require_known_options
from instances.solving.support import supports

_Row = tuple[int, ...]
_Item = TypeVar("_Item")
# Forgetting failed states costs time and never a plan. The cap keeps the memory to a few hundred megabytes.
_REMEMBERED_ROWS = 12_000_000
# Early moves can spend any budget. So after this many budgets have failed, we ask whether there is a plan at all.
_PATIENCE = 4


class _State(NamedTuple):
    begun: int  # the number of busy periods begun
    rows: tuple[_Row, ...]
    waiting: _Row  # the kinds outside, to be placed before the next period begins
    expected: tuple[str, ...]  # the blocks not yet stored
    slack: float  # the budget, less the relocations made and the blocks doomed
    taken: tuple[tuple[int, int], ...] = ()  # what led here: the (row, position) retrieved,
    placed: tuple[int, int] | None = None  # or the (kind, row) placed


class _Dug(NamedTuple):
    """A yard between the two halves of a period."""

    rows: tuple[_Row, ...]
    blockers: list[int]
    slack: float


class _Summary(NamedTuple):
    doomed: int  # how many of a row's blocks are
    may_leave: int  # the first period in which one of them may leave,
    must_leave: int  # and the first in which one must
    length: int  # of all its blocks


@supports("row_lengths", "lengths", "allowed_rows", "early_moves")
def exhaustive(instance: Instance, settings: Settings) -> Answer:
    """Find the optimum. With a budget (the option `budget=k`), only decide whether some plan is within it."""
    require_known_options("exhaustive", settings.options, ["budget"])
    budget = settings.options.get("budget", settings.budget)
    search = _Search(instance, settings)
    bound = sum(map(search.doomed, search.start))
    if budget is not None:
        require_whole("The budget of exhaustive", budget, 0)
    doubt_from = bound + _PATIENCE if instance.early_moves and budget is None else None
    trial = bound if budget is None else int(budget)
    while trial >= bound:
        settings.report(Answer(lower_bound=bound))
        if (plan := search.within(trial)) is not None:
            return Answer(plan, bound)
        if not search.budget_mattered or (trial == doubt_from and search.within(math.inf) is None):
            return Answer(infeasible=True)
        bound = trial + 1
        if budget is None:
            trial = bound
    return Answer(lower_bound=bound, message=f"No plan is within the budget of {budget}.")


@lru_cache(maxsize=4096)
def _quiet(must: int, height: int, length: int) -> _Row:
    """Stands for a row that is not dug. No kind is negative, so it equals no real row; states share the one copy."""
    return -must, height, length


class _Search:
    def __init__(self, instance: Instance, settings: Settings) -> None:
        self.instance, self.settings = instance, settings
        fit, kinds = Fit(instance), kinds_of(instance)
        number = {kind: k for k, kind in enumerate(sorted(set(kinds.values())))}
        self.kind = {block: number[kind] for block, kind in kinds.items()}
        self.windows, self.shapes = [kind.window for kind in number], [kind.shape for kind in number]
        self.empty, self.slots = fit.empty, instance.slots
        self.only_slots_count = fit.only_slots_count
        self.like_rows = first_like_rows(fit)
        self.rows_differ = any(self.like_rows)
        self.start = tuple(tuple(self.kind[block] for block in row) for row in instance.rows)
        self.periods = busy_periods(instance)
        self.budget_mattered = False
        self._summary = lru_cache(_REMEMBERED_ROWS // 100)(self._summarise)

    def doomed(self, row: _Row) -> int:
        return self._summary(row).doomed

    def within(self, budget: float) -> Plan | None:
        """Depth first, on a stack of our own, since a long horizon would overflow Python's."""
        self.budget_mattered = False
        failed: dict[object, float] = {}
        furthest = 0
        path = [_State(0, self.start, (), tuple(self.instance.store), budget - sum(map(self.doomed, self.start)))]
        choices: list[Iterator[_State]] = []
        while path:
            state = path[-1]
            if len(choices) < len(path):
                self.settings.require_time()
                if state.begun == len(self.periods) and not state.waiting:
                    return self._name_blocks(path)
                furthest = max(furthest, state.begun)
                choices.append(self._placements(state) if state.waiting else self._openings(state))
            following = next(choices[-1], None)
            if following is None:
                if len(failed) * (len(self.start) + 2) > _REMEMBERED_ROWS:
                    failed.clear()
                failed[self._essence(state, furthest)] = state.slack
                del path[-1], choices[-1]
            elif failed.get(self._essence(following, furthest), -1) < following.slack:
                path.append(following)
        return None

    def _essence(self, state: _State, furthest: int) -> object:
        """All of a state that can matter until the busy period `furthest`, counted from 0, has been tried."""
        rows: Iterable[_Row] = state.rows
        if not self.instance.early_moves:
            period = self.periods[min(furthest, len(self.periods) - 1)]
            summaries = zip(rows, map(self._summary, rows), strict=True)
            rows = [
                _quiet(must, len(row), length) if may > period else row for row, (_, may, must, length) in summaries
            ]
        layout = sorted(zip(self.like_rows, rows, strict=True)) if self.rows_differ else sorted(rows)
        return state.begun, tuple(layout), state.waiting, state.expected

    def _summarise(self, row: _Row) -> _Summary:
        doomed, may, must = 0, self.instance.periods + 1, self.instance.periods + 1
        for kind in row:
            window = self.windows[kind]
            doomed += must < window[0]
            may, must = min(may, window[0]), min(must, window[-1])
        return _Summary(doomed, may, must, sum(self.shapes[kind].length for kind in row))

    def _affordable(self, slack: float) -> bool:
        self.budget_mattered |= slack < 0
        return slack >= 0

    def _openings(self, state: _State) -> Iterator[_State]:
        """Every choice of blocks to retrieve and to store in the next busy period."""
        period, store = self.periods[state.begun], self.instance.store
        leavers = [
            ((i, j), self.windows[kind][-1] == period)
            for i, row in enumerate(state.rows)
            if self._summary(row).may_leave <= period
            for j, kind in enumerate(row)
            if period in self.windows[kind]
        ]
        comers = [(block, store[block][-1] == period) for block in state.expected if period in store[block]]
        for taken in self._subsets(leavers):
            dug = self._dug(state, taken)
            for rows, blockers, slack in self._dug_early(dug, 0) if self.instance.early_moves else (dug,):
                if not self._affordable(slack):
                    continue
                room = self.slots - sum(map(len, rows)) - len(blockers)
                if self.instance.move_limit is not None:
                    room = min(room, self.instance.move_limit - len(taken) - len(blockers))
                for stored in self._subsets(comers):
                    if len(stored) <= room:
                        waiting = tuple(sorted(blockers + [self.kind[block] for block in stored]))
                        expected = tuple(block for block in state.expected if block not in stored)
                        yield _State(state.begun + 1, rows, waiting, expected, slack, taken)

    def _dug(self, state: _State, taken: tuple[tuple[int, int], ...]) -> _Dug:
        """The yard once the blocks in these places are out, with their blockers."""
        rows, slack = list(state.rows), state.slack
        blockers: list[int] = []
        for i in {i for i, _ in taken}:
            row, depth = rows[i], min(j for k, j in taken if k == i)
            blockers += [row[j] for j in range(depth, len(row)) if (i, j) not in taken]
            rows[i] = row[:depth]
            slack += self.doomed(row) - self.doomed(rows[i])
        return _Dug(tuple(rows), blockers, slack - len(blockers))

    def _dug_early(self, dug: _Dug, first_row: int) -> Iterator[_Dug]:
        """The yard as it is, and after every choice of early moves from this row on. More never gives slack back."""
        self.settings.require_time()
        yield dug
        limit = self.instance.move_limit
        if dug.slack < 0 or (limit is not None and len(dug.blockers) >= limit):
            return
        for i in range(first_row, len(dug.rows)):
            if row := dug.rows[i]:
                rows = (*dug.rows[:i], row[:-1], *dug.rows[i + 1 :])
                slack = dug.slack - 1 + self.doomed(row) - self.doomed(row[:-1])
                yield from self._dug_early(_Dug(rows, [*dug.blockers, row[-1]], slack), i)

    def _subsets(self, options: Sequence[tuple[_Item, bool]]) -> Iterable[tuple[_Item, ...]]:
        """Every subset that has the items marked as due, the largest first."""
        due = tuple([item for item, must in options if must])
        if len(due) == len(options):  # so it is wherever the periods are fixed
            return (due,)
        return self._with_more(due, [item for item, must in options if not must])

    def _with_more(self, due: tuple[_Item, ...], free: list[_Item]) -> Iterator[tuple[_Item, ...]]:
        for size in range(len(free), -1, -1):
            for chosen in combinations(free, size):
                self.settings.require_time()
                yield due + chosen

    def _placements(self, state: _State) -> Iterator[_State]:
        """Every waiting kind into every row with room. No order is assumed: sorting is not always best."""
        rows, waiting = state.rows, state.waiting
        tightest_first = sorted(range(len(rows)), key=lambda i: self._summary(rows[i]).must_leave)
        for kind in sorted(set(waiting), reverse=True):
            at = waiting.index(kind)
            rest = waiting[:at] + waiting[at + 1 :]
            for i in tightest_first:
                row = rows[i]
                if len(row) < self.empty[i].slots and (self.only_slots_count or self._fits(kind, i, row)):
                    slack = state.slack - (self._summary(row).must_leave < self.windows[kind][0])
                    if self._affordable(slack):
                        grown = (*rows[:i], (*row, kind), *rows[i + 1 :])
                        yield _State(state.begun, grown, rest, state.expected, slack, placed=(kind, i))

    def _fits(self, kind: int, i: int, row: _Row) -> bool:
        slots, length = self.empty[i]
        return fits(self.shapes[kind], i, Room(slots - len(row), length - self._summary(row).length))

    def _name_blocks(self, path: list[_State]) -> Plan:
        rows = [list(row) for row in self.instance.rows]
        retrieve: dict[int, list[str]] = {}
        place: dict[int, list[tuple[str, int]]] = {}
        outside: list[str] = []
        for before, state in pairwise(path):
            period = self.periods[state.begun - 1]
            if state.placed:
                kind, i = state.placed
                block = next(block for block in outside if self.kind[block] == kind)
                outside.remove(block)
                rows[i].append(block)
                place.setdefault(period, []).append((block, i + 1))
                continue
            retrieve[period] = [rows[i][j] for i, j in state.taken]
            outside = [block for block in before.expected if block not in state.expected]
            for i, depth in enumerate(map(len, state.rows)):
                outside += [block for block in rows[i][depth:] if block not in retrieve[period]]
                del rows[i][depth:]
        return Plan.from_periods(retrieve, place)
