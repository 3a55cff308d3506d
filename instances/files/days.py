"""The part of a plan that `--from` and `--until` ask for."""

from datetime import date
from typing import NamedTuple

from instances.errors import InputError
from instances.files.windows import periods_named
from instances.instance import Instance, notation_of

When = int | str | date  # a period in the file's own numbers, a date, or a date with a time


class Days(NamedTuple):
    """The periods from `first` through `last`. None leaves that end open."""

    first: int | None = None
    last: int | None = None

    @classmethod
    def named(cls, instance: Instance, from_: When | None, until: When | None) -> "Days":
        """A date as `until` includes the whole of its day."""
        first = None if from_ is None else periods_named(instance, str(from_), "--from").start
        last = None if until is None else periods_named(instance, str(until), "--until")[-1]
        if first is not None and last is not None and last < first:
            raise InputError(f"--until is {until}, which is before --from {from_}. Swap them.")
        if (first or 1) > instance.periods or (last is not None and last < 1):
            flag = f"--from {from_} is after" if (first or 1) > instance.periods else f"--until {until} is before"
            span = f"{instance.when(1)} to {instance.when(instance.periods)}"
            raise InputError(f"{flag} the schedule, which runs from {span}. Give a time within it.")
        return cls(first, last)

    def holds(self, period: int) -> bool:
        """Whether a period is one of these."""
        return (self.first is None or self.first <= period) and (self.last is None or period <= self.last)

    def text(self, instance: Instance) -> str:
        """` from period 3 until period 4`, to follow a noun; nothing if both ends are open."""
        notation = notation_of(instance)
        if self.last is None:
            return "" if self.first is None else f" from {notation.when(max(1, self.first))} on"
        start = "" if self.first is None else f" from {notation.when(max(1, self.first))}"
        return f"{start} until {notation.when(self.last)}"


ALL_DAYS = Days()
