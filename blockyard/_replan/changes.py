"""How two plans differ."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import zip_longest

from instances.plan import Step
from instances.result import Change

_Moves = dict[tuple[str, str], set[tuple[int, int | None]]]  # by block and action: each period, with the row


def changes_between(old: Iterable[Step], new: Iterable[Step], inside: Collection[str]) -> list[Change]:
    """Each move that is added, is dropped, or has another period or row. `inside` are the blocks that are there first.

    A block may have lost some relocations and gained others. Those are paired in order of time, each as one change.
    """
    before, after = _moves(old, inside), _moves(new, inside)
    changes = []
    for block, action in before.keys() | after.keys():
        was, now = before[block, action], after[block, action]
        for gone, come in zip_longest(sorted(was - now), sorted(now - was), fillvalue=(None, None)):
            changes.append(
                Change(block=block, action=action, old_period=gone[0], old_row=gone[1], period=come[0], row=come[1])
            )
    return sorted(changes, key=lambda change: (change.period or change.old_period, change.block, change.action))


def _moves(steps: Iterable[Step], inside: Collection[str]) -> _Moves:
    moves: _Moves = defaultdict(set)
    arrived = set(inside)
    for step in steps:
        for block in step.retrieve:
            moves[block, "retrieve"].add((step.period, None))
        for placement in step.place:
            action = "relocate" if placement.block in arrived else "store"
            moves[placement.block, action].add((step.period, placement.row))
            arrived.add(placement.block)
    return moves
