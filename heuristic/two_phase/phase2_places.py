"""Phase 2 of the two-phase heuristic: a place for every blocker and arrival."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from heuristic.two_phase.phase1_periods import Schedule
from heuristic.two_phase.restricted import assign_to_allowed_rows
from instances.errors import listed
from instances.fit import Fit
from instances.instance import Instance


class NoAssignment(Exception):
    """The blocks of one period cannot all be given a row that they are allowed in."""


@dataclass(frozen=True)
class Assignment:
    """One period of Phase 2. Rows count from 1, and `periods + 1` stands for the paper's M.

    `theta` and `free` give each row's earliest retrieval and free slots once the blockers are out, and `costs` gives
    each waiting block's cost in each row. Those three are filled in only for a trace.
    """

    period: int
    retrieved: tuple[str, ...]
    blockers: tuple[str, ...]
    stored: tuple[str, ...]
    placed: tuple[tuple[str, int], ...]
    theta: tuple[int, ...]
    free: tuple[int, ...]
    costs: dict[str, tuple[int, ...]]


def assign_places(instance: Instance, schedule: Schedule, printed: bool, traced: bool) -> Iterator[Assignment]:
    """Phase 2, period by period. With `printed`, θ = y costs 1, as the paper's formula has it."""
    due = dict.fromkeys(instance.blocks, instance.periods + 1)
    requests: dict[int, dict[str, list[str]]] = defaultdict(lambda: {"store": [], "retrieve": []})
    for (side, block), period in schedule.items():
        requests[period][side].append(block)
        if side == "retrieve":
            due[block] = period
    yard = _Yard(instance, due)
    for period in sorted(requests):  # Steps 5 and 9
        retrieved, stored = requests[period]["retrieve"], requests[period]["store"]
        blockers = yard.dig(retrieved, period)  # Step 6
        waiting = sorted(blockers + stored, key=lambda block: -due[block])
        rows = range(len(instance.rows) if traced else 0)
        theta, free = tuple(map(yard.theta, rows)), tuple(map(yard.free, rows))
        costs = {block: tuple(int(t < due[block] + printed) for t in theta) for block in waiting if traced}
        chosen = yard.assign(waiting, [due[block] + printed for block in waiting])  # Step 7
        if chosen is None:
            raise NoAssignment(
                f"The heuristic does not look ahead, and in {instance.when(period)} it finds too few allowed rows with "
                f"room for {listed(waiting)}. Use auto, search or stays."
            )
        for block, row in zip(waiting, chosen, strict=True):  # Step 8: the later leaver goes further in
            yard.put(block, row)
        placed = tuple((block, row + 1) for block, row in zip(waiting, chosen, strict=True))
        yield Assignment(period, tuple(retrieved), tuple(blockers), tuple(stored), placed, theta, free, costs)


class _Yard:
    def __init__(self, instance: Instance, due: dict[str, int]) -> None:
        self.fit, self.never, self.due = Fit(instance), instance.periods + 1, due
        self.slots = [room.slots for room in self.fit.empty]
        # Each block stands with the earliest retrieval at or behind it.
        self.rows: list[list[tuple[str, int]]] = [[] for _ in instance.rows]
        self.row_of: dict[str, int] = {}
        self.open_rows = _Maxima(len(self.rows))  # θ of each row with room, and 0 for a full one
        self.changed = set(range(len(self.rows)))
        for row, blocks in enumerate(instance.rows):
            for block in blocks:
                self.put(block, row)

    def theta(self, row: int) -> int:
        return self.rows[row][-1][1] if self.rows[row] else self.never

    def free(self, row: int) -> int:
        return self.slots[row] - len(self.rows[row])

    def put(self, block: str, row: int) -> None:
        self.rows[row].append((block, min(self.theta(row), self.due[block])))
        self.row_of[block] = row
        self.changed.add(row)

    def dig(self, retrieved: list[str], period: int) -> list[str]:
        out = []
        for row in sorted({self.row_of[block] for block in retrieved}):
            self.changed.add(row)
            while self.theta(row) == period:
                out.append(self.rows[row].pop()[0])
        return [block for block in out if self.due[block] != period]

    def assign(self, blocks: list[str], thresholds: list[int]) -> list[int] | None:
        """A cheapest assignment, where a row costs 1 if its θ is under the block's threshold; None if there is none."""
        chosen = self._assign_to_any_rows(thresholds)
        shapes = [] if self.fit.only_slots_count else [self.fit.shape[block] for block in blocks]
        if all(shape.may_enter(row) for shape, row in zip(shapes, chosen, strict=False)):
            return chosen  # it is the cheapest even among those that need not keep to the allowed rows
        self.changed.update(chosen)
        rows = range(len(self.rows))
        return assign_to_allowed_rows(shapes, thresholds, list(map(self.theta, rows)), list(map(self.free, rows)))

    def _assign_to_any_rows(self, thresholds: list[int]) -> list[int]:
        """The thresholds descend.

        A slot that is free of cost for one block is so for all that follow it. So giving each block in turn any such
        slot leaves the fewest without one, and matches the Hungarian method's cost. Ties go to the lowest row.
        """
        for row in self.changed:
            self.open_rows.set(row, self.theta(row) if self.free(row) else 0)
        self.changed.clear()
        taken: dict[int, int] = defaultdict(int)

        def take(least: int) -> int | None:
            if (row := self.open_rows.first_from(least)) is not None:
                taken[row] += 1
                if taken[row] == self.free(row):
                    self.open_rows.set(row, 0)
            return row

        costless = [take(threshold) for threshold in thresholds]
        chosen = [take(1) if row is None else row for row in costless]
        return [row for row in chosen if row is not None]


class _Maxima:
    """A tree of maxima, which finds the first value from some level up in logarithmic time."""

    def __init__(self, size: int) -> None:
        self.leaves = 1 << (size - 1).bit_length()
        self.tree = [0] * (2 * self.leaves)

    def set(self, index: int, value: int) -> None:
        tree, node = self.tree, self.leaves + index
        while node and tree[node] != value:
            tree[node] = value
            value = max(value, tree[node ^ 1])
            node //= 2

    def first_from(self, least: int) -> int | None:
        tree, node = self.tree, 1
        if tree[node] < least:
            return None
        while node < self.leaves:
            node = 2 * node + (tree[2 * node] < least)
        return node - self.leaves
