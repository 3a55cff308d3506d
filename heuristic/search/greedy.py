"""From a few choices to a whole plan: a quick best-fit run through the turns, which the annealer repeats."""

from bisect import bisect_left, insort
from collections.abc import Callable
from typing import Any, NamedTuple

from heuristic.timetable import Timetable

# A row is known by its front block: (block, the turn in which the row is next dug, free slots, the row behind it,
# the first turn in which something can leave it). Runs share what they have in common, so copying a yard is cheap.
Row = tuple[int, int, int, Any, int]
# What a breach of the capacity or the move limit costs, in relocations. It lets the annealer pass through such runs.
_BREACH = 3
_MOST_KEPT = 5_000_000


class Moment(NamedTuple):
    """A run as a turn begins, and the moves of the turn before. A very large run keeps rows for its first turn only."""

    rows: list[Row]
    stored: bytearray
    cost: int
    breaches: int
    retrieved: list[int]
    placed: list[tuple[int, int]]


class Greedy:
    """The choices, and the rule that completes them.

    `due[b]` is the turn by which block b leaves; it leaves sooner if that costs nothing. From `ready[b]` on, it is
    stored as soon as a row takes it free of cost. A block goes to the row that is dug soonest after it has left, which
    keeps the quieter rows for later leavers, or else to the row dug last. `detours[b, turn]` overrides that rule.
    """

    def __init__(self, yard: Timetable, due: list[int], ready: list[int]) -> None:
        self.yard, self.due, self.ready = yard, due, ready
        self.detours: dict[tuple[int, int], int] = {}
        self._earliest = [window[0] for window in yard.retrieve]
        self._arriving: list[list[int]] = [[] for _ in range(yard.horizon)]
        for block, window in enumerate(yard.store):
            for turn in window:
                self._arriving[turn].append(block)
        self.keeps_rows = (len(yard.rows) + len(yard.names) // 8) * yard.horizon <= _MOST_KEPT

    def rank(self, row: Row) -> int:
        """The order of open rows: by their next dig, then by their room. Adding a row's number makes it unique."""
        return (row[1] * (self.yard.capacity + 1) + row[2]) * len(self.yard.rows)

    def start(self) -> Moment:
        """The yard before the first turn."""
        rows, costs = zip(*map(self.initial_row, range(len(self.yard.rows))), strict=True)
        return Moment(list(rows), bytearray(len(self.yard.names)), sum(costs), 0, [], [])

    def initial_row(self, number: int) -> tuple[Row, int]:
        """An initial row under the present choices, and how many of its blocks cannot leave when it is dug."""
        row: Row = (-1, self.yard.horizon, self.yard.capacity, None, self.yard.horizon)
        cost = 0
        for block in self.yard.rows[number]:
            dug, earliest = min(row[1], self.due[block]), self._earliest[block]
            cost += dug < earliest
            row = (block, dug, row[2] - 1, row, min(dug, earliest))
        return row, cost

    def run(self, past: list[Moment], most: float, watch: Callable[[], None]) -> list[Moment] | None:
        """Go on from the last of `past` to the end, or give up once the cost is sure to pass `most`.

        This is the annealer's inner loop, so it is one function on local names, with `rank` written out.
        """
        yard, due, ready, detours, earliest = self.yard, self.due, self.ready, self.detours, self._earliest
        leave, store, n = yard.retrieve, yard.store, len(yard.rows)
        level = n * (yard.capacity + 1)
        limited = yard.move_limit is not None
        limit = len(due) if yard.move_limit is None else yard.move_limit
        rows, stored, cost, breaches, _, _ = past[-1]
        rows, stored = rows[:], stored[:]
        ranks = sorted(row[1] * level + row[2] * n + i for i, row in enumerate(rows) if row[2])
        for turn in range(len(past) - 1, yard.horizon):
            waiting, retrieved, placed = [], [], []
            for i, row in enumerate(rows):
                if row[4] <= turn:
                    if row[2]:
                        del ranks[bisect_left(ranks, row[1] * level + row[2] * n + i)]
                    while row[1] == turn or (row[4] <= turn and not limited and turn in leave[row[0]]):
                        if turn in leave[row[0]]:
                            retrieved.append(row[0])
                        else:
                            waiting.append(row[0])
                            cost += turn > earliest[row[0]]  # a hole in its window; the others paid when placed
                        row = row[3]
                    rows[i] = row
                    if row[2]:
                        insort(ranks, row[1] * level + row[2] * n + i)
            willing: list[int] = []
            for block in self._arriving[turn]:
                if ready[block] <= turn and not stored[block]:
                    (waiting if store[block][-1] == turn else willing).append(block)
            waiting.sort(key=due.__getitem__, reverse=True)
            moves = len(retrieved) + len(waiting)
            for blocks in (waiting, willing):
                for block in blocks:
                    if not ranks:
                        breaches += blocks is waiting
                        continue
                    dug, may = due[block], earliest[block]
                    detour = detours.get((block, turn))
                    if detour is not None:
                        at = min(bisect_left(ranks, detour), len(ranks) - 1)
                    else:  # the roomiest row that is dug just as the block leaves, or else the next dug after
                        at = bisect_left(ranks, (dug + 1) * level)
                        at -= at == len(ranks) or (at > 0 and ranks[at - 1] >= dug * level)
                    if blocks is willing:
                        if moves >= limit or (ranks[at] < may * level and detour is None):
                            continue
                        moves += 1
                        stored[block] = 1
                    i = ranks.pop(at) % n
                    row = rows[i]
                    if row[1] < dug:
                        dug = row[1]
                        if dug < may:
                            may = dug
                            cost += 1
                    rows[i] = (block, dug, row[2] - 1, row, may)
                    placed.append((block, i))
                    if row[2] > 1:
                        insort(ranks, dug * level + (row[2] - 1) * n + i)
            if moves > limit:
                breaches += moves - limit
            if cost + _BREACH * breaches > most:
                return None
            if self.keeps_rows:
                past.append(Moment(rows[:], stored[:], cost, breaches, retrieved, placed))
            else:
                watch()
                past.append(Moment(rows, stored, cost, breaches, retrieved, placed))
        return past


def score(run: list[Moment]) -> int:
    """A run's relocations, with its breaches priced in."""
    return run[-1].cost + _BREACH * run[-1].breaches
