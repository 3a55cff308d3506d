"""The way back from a last layout to the first, and the plan that it stands for."""

from bisect import bisect_right
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from heuristic.layouts.batch import Batch
from heuristic.layouts.profiles import EMPTY_ROW, Ids, Profiles
from heuristic.timetable import Timetable
from instances.plan import Plan

NO_PARENT = -1


class Placement(NamedTuple):
    """A block that leaves in this period goes in, and gives its row this profile."""

    profile: int
    leaves: int


class _Step(NamedTuple):
    first: int  # the number of its first layout
    period: int
    parent: Ids
    new_profile: Ids
    new_leaves: Ids


class Trail:
    """Numbers every layout that is kept, and remembers how it was reached."""

    def __init__(self) -> None:
        self._steps: list[_Step] = []
        self.layouts = self.widest = 0

    def record(self, batch: Batch, period: int) -> Batch:
        """Remember these layouts. In the batch that is returned, each is its own parent, with no placement since."""
        self._steps.append(_Step(self.layouts, period, batch.parent, batch.new_profile, batch.new_leaves))
        numbers = np.arange(self.layouts, self.layouts + batch.size, dtype=np.int32)
        self.layouts += batch.size
        self.widest = max(self.widest, batch.size)
        return batch._replace(parent=numbers, new_profile=np.full_like(numbers, EMPTY_ROW))

    def placements(self, layout: int) -> dict[int, list[Placement]]:
        """The placements of each period that led to this layout, in their order."""
        found: dict[int, list[Placement]] = defaultdict(list)
        while layout != NO_PARENT:
            step = self._steps[bisect_right(self._steps, layout, key=lambda step: step.first) - 1]
            at = layout - step.first
            if step.new_profile[at] != EMPTY_ROW:
                found[step.period].insert(0, Placement(int(step.new_profile[at]), int(step.new_leaves[at])))
            layout = int(step.parent[at])
        return found


def plan_of(placements: dict[int, list[Placement]], yard: Timetable, profiles: Profiles, first: list[int]) -> Plan:
    """Make the placements on the real rows, whose profiles are `first`. Any row and any block that fit will do."""
    profile, rows = first[:], [row[:] for row in yard.rows]
    arriving = defaultdict(list)
    for block, window in enumerate(yard.store):
        if window:
            arriving[window[0]].append(block)
    steps = []
    for period in range(yard.horizon):
        outside = arriving[period]
        for i, row in enumerate(rows):
            while profiles.next_dig[profile[i]] == period:
                profile[i] = int(profiles.behind[profile[i]])
                outside.append(row.pop())
        leaving_in = defaultdict(list)
        for block in outside:
            leaving_in[yard.retrieve[block][0]].append(block)
        placed = []
        for placement in placements[period]:
            i = profile.index(int(profiles.behind[placement.profile]))
            profile[i] = placement.profile
            rows[i].append(leaving_in[placement.leaves].pop())
            placed.append((rows[i][-1], i))
        steps.append((leaving_in[period], placed))
    return yard.plan(steps)
