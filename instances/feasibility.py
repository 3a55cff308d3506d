"""Whether the yard has room at all."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate

from instances.errors import counted, listed
from instances.instance import Instance
from instances.packing import Overflow, find_unpackable


def blocks_inside(initial: int, store: Iterable[Sequence[int]], retrieve: Iterable[Sequence[int]]) -> dict[int, int]:
    """The fewest blocks that are inside at the end of a period, for each period in which that number may change."""
    change = Counter(window[-1] for window in store)
    change.subtract(window[0] for window in retrieve)
    periods = sorted(change)
    return {
        period: initial + total
        for period, total in zip(periods, accumulate(map(change.__getitem__, periods)), strict=True)
    }


def find_overflow(instance: Instance) -> Overflow | None:
    """Why the instance has no plan, or None if there is room throughout.

    Retrieving every block as early, and storing it as late, as it may makes every period's count least at once, and
    a blocker can always go back in. So None means that a plan exists, unless there is a move limit, or the blocks have
    lengths or allowed rows.
    """
    if (instance.lengths or instance.allowed_rows) and (overflow := find_unpackable(instance)):
        return overflow
    slots = instance.slots
    initial = sum(map(len, instance.rows))
    for period, inside in blocks_inside(initial, instance.store.values(), instance.retrieve.values()).items():
        if inside > slots:
            blocks = tuple(
                block
                for block in instance.blocks
                if instance.store.get(block, (0,))[-1] <= period < instance.retrieve.get(block, (period + 1,))[0]
            )
            message = (
                f"In {instance.when(period)}, {inside:,} blocks must be inside, but the yard has "
                f"{counted(slots, 'slot')}: {listed(blocks)}. Add room, or widen their windows."
            )
            return Overflow(period, blocks, message)
    return None
