"""How two plans differ."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import chain, zip_longest
from operator import itemgetter

from instances.plan import Step
from instances.result import Change

_Moves = dict[tuple[str, str], set[tuple[int, int | None]]]  # by block and action: each period, with the row


def changes_between(old: Sequence[Step], new: Sequence[Step], inside: Collection[str]) -> list[Change]:
    """Each move that is added, is dropped, or has another period, row or turn. `inside` are the blocks there at first.

    A block may have lost some relocations and gained others. Those are paired in order of time, each as one change.
    """
    before, after, reordered = _moves(old, inside), _moves(new, inside), _reordered(old, new)
    changes = []
    for block, action in before.keys() | after.keys():
        was, now = before[block, action], after[block, action]
        pairs = [(move, move) for move in was & now if (block, *move) in reordered]
        for (old_period, old_row), (period, row) in chain(
            pairs, zip_longest(sorted(was - now), sorted(now - was), fillvalue=(None, None))
        ):
            changes.append(
                Change(block=block, action=action, old_period=old_period, old_row=old_row, period=period, row=row)
            )
    return sorted(changes, key=lambda change: (change.period or change.old_period, change.block, change.action))


def _moves(steps: Sequence[Step], inside: Collection[str]) -> _Moves:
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


def _reordered(old: Sequence[Step], new: Sequence[Step]) -> set[tuple[str, int, int]]:
    """The (block, period, row) that both plans have, but in another turn among those that go into that row then."""
    was, now = ([(p.block, step.period, p.row) for step in steps for p in step.place] for steps in (old, new))
    common = set(was) & set(now)
    was, now = (sorted(filter(common.__contains__, placed), key=itemgetter(1, 2)) for placed in (was, now))
    return {first for first, second in zip(was, now, strict=False) if first != second}
