"""Lining an old plan up with a revised schedule, whose periods and rows may have other numbers."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from instances.errors import InputError, notify
from instances.instance import Instance, notation_of
from instances.notation import Notation, length_text
from instances.plan import Placement, Plan, Step
from instances.result import Result, notation_in

NO_SUCH_ROW = 0


def lined_up(old: Plan | Result, revised: Instance, has_its_past: Callable[[list[Step]], bool]) -> list[Step]:
    """The old plan's steps, in the numbers of the revised schedule. Some periods may then be 0 or less.

    `has_its_past` tells whether such steps agree with the revision. It is asked only if the old plan has no dates.
    """
    plan = old.plan if isinstance(old, Result) else old
    if plan is None:
        raise InputError("The old result holds no plan. Give one that does, or plan afresh with solve.")
    new = notation_of(revised)
    was = notation_in(old) if isinstance(old, Result) else replace(new, start=None)
    row = _row_numbers(was, revised)

    if new.start and not was.start:
        return _moved(plan, _likeliest_shift(plan, revised, lambda shift: has_its_past(_moved(plan, shift, row))), row)
    return _moved(plan, _shift(was, new), row)


def in_the_terms_of(instance: Instance, given: Plan | Result) -> Plan | Result:
    """A result knows the names of its rows. If the yard has those in another order, the plan is renumbered."""
    if not (isinstance(given, Result) and given.plan and has_other_order(instance, given)):
        return given
    row = _row_numbers(notation_in(given), instance)
    return given.model_copy(update={"plan": Plan(steps=_moved(given.plan, 0, row))})


def has_other_order(instance: Instance, result: Result) -> bool:
    """Whether the yard's rows have the names of the result's, but not their numbers."""
    was, new = notation_in(result).row_names, notation_of(instance).row_names
    return was != new and sorted(was) == sorted(new)


def _moved(plan: Plan, shift: int, row: Callable[[int], int]) -> list[Step]:
    return [
        Step(
            period=step.period + shift,
            retrieve=step.retrieve,
            place=[Placement(block=placement.block, row=row(placement.row)) for placement in step.place],
        )
        for step in plan.steps
    ]


def _shift(was: Notation, new: Notation) -> int:
    """What to add to an old period."""
    if was.start is None or new.start is None:
        if was.start:
            raise InputError("The old plan has dates, but the revised schedule has none. Give it dates too.")
        return was.first_period - new.first_period
    if was.period_length != new.period_length:
        length = length_text(was.period_length)
        raise InputError(f"The old plan has periods of {length}. Read the revision with --period-length {length} too.")
    if (was.start - new.start) % new.period_length:
        raise InputError(
            f"The old plan's periods begin on {was.time_text(1)}, and the revision's on {new.time_text(1)}, so they "
            "cannot be lined up. Keep the earliest date of the old schedule in the revised one."
        )
    return new.period_at(was.start) - 1


def _likeliest_shift(plan: Plan, revised: Instance, has_its_past: Callable[[int], bool]) -> int:
    """A bare plan has no dates. Most requests are not revised, so take the shift that keeps most in their windows."""
    stored = {p.block: step.period for step in reversed(plan.steps) for p in step.place}
    retrieved = {block: step.period for step in plan.steps for block in step.retrieve}
    served = [
        (periods[block], window)
        for periods, windows in ((stored, revised.store), (retrieved, revised.retrieve))
        for block, window in windows.items()
        if block in periods
    ]
    votes = Counter(period - old for old, window in served for period in window)
    shift = max(votes, key=lambda shift: (votes[shift], -abs(shift)), default=0)
    if shift and not has_its_past(shift) and has_its_past(0):  # most requests have slipped together
        shift = 0
    notify(
        f"The old plan holds no dates. Its period 1 is taken to be {notation_of(revised).time_text(1 + shift)}, which "
        f"fits {votes[shift]:,} of its {len(served):,} requests. A result that solve saves now does hold its dates."
    )
    return shift


def _row_numbers(was: Notation, revised: Instance) -> Callable[[int], int]:
    """Rows are matched by name, or by the file's own number. A result that has no names counted its rows from 1."""
    new = notation_of(revised)
    number = {new.row(row): row for row in range(1, len(revised.rows) + 1)}
    if not was.row_names and "1" not in number:  # the rows have been given names since
        return lambda row: row
    return lambda row: number.get(was.row(row), NO_SUCH_ROW)
