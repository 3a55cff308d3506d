"""Following an old plan on a revised schedule, as closely as the rules allow."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from heuristic.two_phase.phase1_periods import Request, Schedule, make_room, windows_of
from instances.instance import Instance
from instances.plan import Placement, Plan, Step
from instances.solving.settings import Settings


def follow(instance: Instance, old_steps: Sequence[Step], settings: Settings) -> Plan:
    """A plan that keeps every rule but perhaps the move limit. If the old steps are such a plan, it is those.

    The yard must have room for its blocks. Only the search for a new row looks at the clock.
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
    return Plan(
        steps=[
            yard.step(old.get(period, Step(period=period)), due[period]["retrieve"], due[period]["store"])
            for period in sorted(due)
        ]
    )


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
    def __init__(self, instance: Instance, leaves: Mapping[str, int], settings: Settings) -> None:
        self._settings = settings
        self._capacity, self._never = instance.row_capacity, instance.periods + 1
        self._leaves = defaultdict(lambda: self._never, leaves)
        self._rows = {number: list(row) for number, row in enumerate(instance.rows, 1)}
        self._row_of = {block: number for number, row in self._rows.items() for block in row}

    def step(self, old: Step, retrieve: list[str], store: list[str]) -> Step:
        """A block goes to its old row if that has room. The others go where they fit best, the last leaver first."""
        outside = dict.fromkeys([*self._dig_out(retrieve), *store])
        placed = []
        for placement in old.place:
            if placement.block in outside and self._has_room(placement.row):
                del outside[placement.block]
                placed.append(self._put(placement.block, placement.row))
        for block in sorted(outside, key=lambda block: -self._leaves[block]):
            placed.append(self._put(block, self._best_row(block)))
        same = sorted(retrieve) == sorted(old.retrieve)
        return Step(period=old.period, retrieve=old.retrieve if same else retrieve, place=placed)

    def _dig_out(self, retrieve: list[str]) -> list[str]:
        """Returns the blockers."""
        out: dict[str, None] = {}
        for block in retrieve:
            while block not in out:
                out[self._rows[self._row_of[block]].pop()] = None
        leaving = set(retrieve)
        return [block for block in out if block not in leaving]

    def _has_room(self, row: int) -> bool:
        return row in self._rows and len(self._rows[row]) < self._capacity

    def _best_row(self, block: str) -> int:
        """The row that is dug soonest after the block leaves; or, if it must be a blocker, as late as can be."""

        def rank(row: int) -> tuple[bool, int]:
            spare = min(map(self._leaves.__getitem__, self._rows[row]), default=self._never) - self._leaves[block]
            return spare < 0, abs(spare)

        self._settings.require_time()
        return min(filter(self._has_room, self._rows), key=rank)

    def _put(self, block: str, row: int) -> Placement:
        self._rows[row].append(block)
        self._row_of[block] = row
        return Placement(block=block, row=row)
