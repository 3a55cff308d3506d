"""An instance in numbers. Blocks count from 0, and so do periods, of which only the busy ones are kept.

If the windows hold only the periods 3, 4 and 9, those are the periods 0, 1 and 2 here, and the horizon is 3.
"""

from collections.abc import Iterable, Sequence

from instances.fit import Fit
from instances.instance import Instance, Window, busy_periods
from instances.plan import Plan


class Timetable:
    """`store[b]` and `retrieve[b]` are the windows of block b, and `periods[t]` is the instance's number for period t.

    An initial block has an empty store window. A block that never leaves has the retrieve window (`horizon`,).
    `shapes[b]` is the shape of block b, and `rooms[i]` the room of row i when it is empty.
    """

    def __init__(self, instance: Instance) -> None:
        self.names = instance.blocks
        self.move_limit, self.early_moves = instance.move_limit, instance.early_moves
        self.fit = Fit(instance)
        self.shapes, self.rooms = [self.fit.shape[block] for block in self.names], self.fit.empty
        self.capacity = max(1, *(room.slots for room in self.rooms))  # of the row with most slots
        windows = {*instance.store.values(), *instance.retrieve.values()}
        self.periods = busy_periods(instance)
        self.horizon, self.never = len(self.periods), instance.periods + 1
        index = {period: k for k, period in enumerate(self.periods)}
        renumbered = {window: tuple(index[period] for period in window) for window in windows}
        number = {block: b for b, block in enumerate(self.names)}
        self.rows = [[number[block] for block in row] for row in instance.rows]
        self.store: list[Window] = [renumbered[instance.store[b]] if b in instance.store else () for b in self.names]
        never = (self.horizon,)
        self.retrieve = [renumbered[instance.retrieve[b]] if b in instance.retrieve else never for b in self.names]
        self.fixed = all(len(window) == 1 for window in windows)

    def plan(self, steps: Iterable[tuple[Sequence[int], Sequence[tuple[int, int]]]]) -> Plan:
        """The plan that retrieves these blocks, and places these (block, row from 0), in each period."""
        retrieve, place = {}, {}
        for period, (retrieved, placed) in zip(self.periods, steps, strict=True):
            retrieve[period] = [self.names[block] for block in retrieved]
            place[period] = [(self.names[block], row + 1) for block, row in placed]
        return Plan.from_periods(retrieve, place)


def with_periods_of(instance: Instance, plan: Plan) -> Instance:
    """The instance with each window narrowed to the period that the plan uses."""
    store = {p.block: (step.period,) for step in reversed(plan.steps) for p in step.place if p.block in instance.store}
    retrieve = {block: (step.period,) for step in plan.steps for block in step.retrieve}
    return instance.replace(store=store, retrieve=retrieve)
