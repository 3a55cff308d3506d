"""The rules that a draft of the search must keep. It may break the others, at a cost."""

from instances.fit import Fit
from instances.instance import Instance

_SPARE_SLOTS = 3


def draft_slots(fit: Fit) -> list[int]:
    """The most blocks that a draft of the search puts into each row. Unless only slots count, it may overfill it."""
    return [room.slots if fit.only_slots_count else room.slots + _SPARE_SLOTS for room in fit.empty]


def loosened(instance: Instance) -> Instance:
    """The instance without the rules that a draft may break. It has a plan if the test for room finds no fault."""
    changes: dict[str, object] = {"move_limit": None}
    if instance.lengths or instance.allowed_rows:
        slots = tuple(draft_slots(Fit(instance)))
        changes |= {"lengths": {}, "allowed_rows": {}, "row_lengths": slots, "row_capacity": max(slots)}
    return instance.model_copy(update=changes)
