"""A plan as the states that the checker's replay passes through. Pages and figures draw these and know no rules."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from instances.checker import Move, Slot, replay
from instances.handling import moved_early
from instances.instance import Instance, length_of
from instances.plan import Plan
from instances.result import Result

STAYING = "#e4e6e9"
INK = "#1b1f24"


@dataclass(frozen=True)
class Story:
    """A plan's moves by period. With no plan there are none, and blocks leave at the end of their windows."""

    instance: Instance
    moves: dict[int, list[Move]]
    leaves: dict[str, int]
    early: set[tuple[int, str]]  # the period and the block of each early move

    @classmethod
    def of(cls, instance: Instance, plan: Plan | Result | None) -> "Story":
        """Raises `InputError` if the plan is invalid."""
        moves = defaultdict(list)
        leaves = {block: window[-1] for block, window in instance.retrieve.items()}
        for move in replay(instance, plan) if plan else ():
            moves[move.period].append(move)
            if move.action == "retrieve":
                leaves[move.block] = move.period
        early = moved_early(move for of_period in moves.values() for move in of_period)
        return cls(instance, dict(moves), leaves, early)

    def layout(self, period: int) -> dict[str, Slot]:
        """Where each block stands at the end of a period; period 0 is the start."""
        slots = {block: Slot(i, j) for i, row in enumerate(self.instance.rows, 1) for j, block in enumerate(row, 1)}
        for move in (move for when, moves in self.moves.items() if when <= period for move in moves):
            if move.target:
                slots[move.block] = move.target
            else:
                del slots[move.block]
        return slots

    def relocated(self, period: int) -> list[str]:
        """The blockers of a period."""
        return [move.block for move in self.moves.get(period, ()) if move.action == "relocate"]

    def fills(self, periods: Sequence[int]) -> list[float]:
        """How full the yard is at the end of each of these rising periods, from 0 to 1: by length, or else by slots."""
        instance, shares = self.instance, []
        whole = sum(instance.row_lengths or ()) if instance.lengths else instance.slots
        taken = sum(length_of(instance, block) for row in instance.rows for block in row)
        to_come = sorted(self.moves, reverse=True)
        for period in periods:
            while to_come and to_come[-1] <= period:
                for move in self.moves[to_come.pop()]:
                    taken += (bool(move.target) - bool(move.source)) * length_of(instance, move.block)
            shares.append(taken / whole)
        return shares

    def first_to_leave_behind(self, move: Move) -> str | None:
        """Of the blocks behind one that is placed, the first to leave, if that leaves before it does."""
        assert move.target is not None
        layout, (row, position) = self.layout(move.period), move.target
        leavers = [
            b for b, slot in layout.items() if slot.row == row and slot.position <= position and b in self.leaves
        ]
        first = min(leavers, key=self.leaves.__getitem__, default=move.block)
        return None if first == move.block else first

    def relocations(self, period: int) -> int:
        """The relocations up to the end of a period."""
        return sum(len(self.relocated(when)) for when in self.moves if when <= period)
