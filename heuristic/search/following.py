"""Following an old plan on a revised schedule, as closely as the rules allow."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import islice

from heuristic.search.drafts import draft_slots
from heuristic.two_phase.phase1_periods import Request, Schedule, make_room, windows_of
from instances.fit import Fit, fits
from instances.instance import Instance, busy_periods
from instances.plan import Placement, Plan, Step
from instances.solving.settings import Settings

_MOST_CHOICES = 50  # rows; with sizes this makes the first draft of a search, which must be quick


def follow(instance: Instance, old_steps: Sequence[Step], settings: Settings) -> Plan:
    """A plan for the `loosened` instance, which breaks the other rules only where it sees no way to keep them.

    If the old steps are a valid plan, it is those. The yard must have room for its blocks.
    Only the search for a new row looks at the clock.
    """
    schedule = _nearest_periods(instance, old_steps)
    schedule |= make_room(instance, schedule)
    due: dict[int, dict[str, list[str]]] = defaultdict(lambda: {"store": [], "retrieve": []})
    for (side, block), period in schedule.items():
        due[period][side].append(block)
    yard = _Yard(
        instance, {block: period for (side, block), period in schedule.items() if side == "retrieve"}, settings
    )
    old = {step.period: step for step in old_steps}
    last = max(busy_periods(instance), default=0)  # a move after that serves nothing
    early = [period for period in old if instance.early_moves and 1 <= period <= last]
    steps = (
        yard.step(old.get(period, Step(period=period)), due[period]["retrieve"], due[period]["store"])
        for period in sorted({*due, *early})
    )
    return Plan(steps=[step for step in steps if step.retrieve or step.place])


def _nearest_periods(instance: Instance, old_steps: Sequence[Step]) -> Schedule:
    """The period in each window that is nearest to the old one. A new block comes late and leaves early."""
    old = {Request("store", p.block): step.period for step in reversed(old_steps) for p in step.place}
    old |= {Request("retrieve", block): step.period for step in old_steps for block in step.retrieve}
    schedule = {}
    for request, window in windows_of(instance).items():
        wanted = old.get(request, window[-1] if request.side == "store" else window[0])
        schedule[request] = min((abs(period - wanted), period) for period in window)[1]
    return schedule


class _Yard:
    """Its rows count from 0."""

    def __init__(self, instance: Instance, leaves: Mapping[str, int], settings: Settings) -> None:
        self._settings, self._fit = settings, Fit(instance)
        self._early_moves, self._never = instance.early_moves, instance.periods + 1
        self._leaves = defaultdict(lambda: self._never, leaves)
        self._rows = [list(row) for row in instance.rows]
        self._rooms = [self._fit.room(i, row) for i, row in enumerate(self._rows)]
        self._most_blocks = draft_slots(self._fit)
        self._row_of = {block: i for i, row in enumerate(self._rows) for block in row}
        self._not_yet_in_the_old_plan = set(instance.store)

    def step(self, old: Step, retrieve: list[str], store: list[str]) -> Step:
        """A block goes to its old row if it fits there. The others go where they fit best, the last leaver first."""
        outside = dict.fromkeys([*self._dig_out(retrieve, self._old_relocations(old)), *store])
        placed = []
        for block, row in ((placement.block, placement.row - 1) for placement in old.place):
            if block in outside and 0 <= row < len(self._rows) and fits(self._fit.shape[block], row, self._rooms[row]):
                del outside[block]
                placed.append(self._put(block, row))
        for block in sorted(outside, key=lambda block: -self._leaves[block]):
            placed.append(self._put(block, self._best_row(block)))
        same = sorted(retrieve) == sorted(old.retrieve)
        return Step(period=old.period, retrieve=old.retrieve if same else retrieve, place=placed)

    def _old_relocations(self, old: Step) -> list[str]:
        """Under early moves, a block can be moved when the old plan moved it, whatever has become of the cause."""
        blocks = [placement.block for placement in old.place] if self._early_moves else []
        moved = [block for block in blocks if block in self._row_of and block not in self._not_yet_in_the_old_plan]
        self._not_yet_in_the_old_plan.difference_update(blocks)
        return moved

    def _dig_out(self, retrieve: list[str], moved_early: list[str]) -> list[str]:
        """Returns the blocks that must be placed again."""
        out: dict[str, None] = {}
        for block in (*retrieve, *moved_early):
            while block not in out:
                row = self._row_of[block]
                front = self._rows[row].pop()
                out[front], self._rooms[row] = None, self._rooms[row].plus(self._fit.shape[front])
                del self._row_of[front]
        leaving = set(retrieve)
        return [block for block in out if block not in leaving]

    def _best_row(self, block: str) -> int:
        """The row that is dug soonest after the block leaves; or, if it must be a blocker, as late as can be.

        If it fits nowhere, it takes the allowed row that it overfills least, or else any row that a draft may fill.
        """
        shape = self._fit.shape[block]

        def rank(row: int) -> tuple[bool, bool, int, bool, int]:
            spare = min(map(self._leaves.__getitem__, self._rows[row]), default=self._never) - self._leaves[block]
            room = self._rooms[row]
            return not shape.may_enter(row), room.slots < 1, max(0, shape.length - room.length), spare < 0, abs(spare)

        self._settings.require_time()
        fitting = (row for row, room in enumerate(self._rooms) if fits(shape, row, room))
        rows = list(islice(fitting, None if self._fit.only_slots_count else _MOST_CHOICES))
        return min(rows or (row for row, most in enumerate(self._most_blocks) if len(self._rows[row]) < most), key=rank)

    def _put(self, block: str, row: int) -> Placement:
        self._rows[row].append(block)
        self._row_of[block], self._rooms[row] = row, self._rooms[row].less(self._fit.shape[block])
        return Placement(block=block, row=row + 1)
