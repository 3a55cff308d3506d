"""Putting off the early moves of idle periods, since the solvers look only at the busy ones."""

from bisect import bisect_left
from collections import defaultdict

from instances.checker import Slot, replay
from instances.instance import Instance, busy_periods
from instances.plan import Plan


def in_busy_periods(instance: Instance, plan: Plan) -> Plan:
    """A valid plan, with each early move of an idle period made in the next busy one. It costs no more than before.

    A block that has moved stands in front of all that have not. So one period can take all those out, and put each
    where the plan has it by then. The moves after the last busy period serve nothing, and are dropped.
    """
    periods = busy_periods(instance) if instance.early_moves else None
    if periods is None or {step.period for step in plan.steps if step.place} <= set(periods):
        return plan
    retrieve = {step.period: step.retrieve for step in plan.steps}
    slots: dict[int, dict[str, Slot | None]] = defaultdict(dict)
    for move in replay(instance, plan):
        if move.period <= max(periods, default=0):
            slots[periods[bisect_left(periods, move.period)]][move.block] = move.target
    placed = {t: sorted((slot, block) for block, slot in last.items() if slot) for t, last in slots.items()}
    return Plan.from_periods(retrieve, {t: [(block, slot.row) for slot, block in ps] for t, ps in placed.items()})
