"""What has happened already, and the smaller instance that is left."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from blockyard._solve.alignment import NO_SUCH_ROW
from instances.checker import InvalidPlan, replay_start
from instances.errors import InputError, shortened
from instances.instance import Instance, Window
from instances.notation import periods_before
from instances.plan import Plan, Step
from instances.result import Change


class Past(NamedTuple):
    """The steps before today, what they cost, and the rest. The rest's period 1 is the schedule's period `skipped` + 1.

    Usually nothing is skipped, since no window of the rest reaches into the past. But an early move needs no window.
    """

    steps: Sequence[Step]
    relocations: int
    rest: Instance
    skipped: int

    def still_to_come(self, steps: Sequence[Step], today: int) -> list[Step]:
        """The steps from today on, in the periods of the rest."""
        return _shifted([step for step in steps if step.period >= today], -self.skipped)

    def in_the_whole(self, change: Change) -> Change:
        """A change to the rest, in the periods of the whole schedule."""
        periods = {key: getattr(change, key) for key in ("period", "old_period")}
        return change.model_copy(update={key: t + self.skipped for key, t in periods.items() if t is not None})

    def followed_by(self, future: Plan) -> Plan:
        """A plan for the whole schedule."""
        return Plan(steps=[*self.steps, *_shifted(future.steps, self.skipped)])


def split_at(revised: Instance, steps: Sequence[Step], today: int) -> Past:
    """Replay the steps before today on the revised schedule. Raises `InputError` if the two contradict each other."""
    done = [step for step in steps if step.period < today and (step.retrieve or step.place or step.period > 0)]
    try:
        _require_known(revised, done)
        moves, rows = replay_start(revised, done)
        served = {(move.action, move.block) for move in moves}
        store, retrieve = (_open_windows(revised, side, served, today) for side in ("store", "retrieve"))
    except InvalidPlan as fault:
        raise InputError(
            f"The revision contradicts the old plan's past, which is all before {revised.when(today)}. {fault} "
            "Correct the revision, or give an earlier --from."
        ) from None
    relocations = sum(move.action == "relocate" for move in moves)
    left = {*store, *(block for row in rows for block in row)}
    lengths, allowed = (
        {b: value for b, value in rule.items() if b in left} for rule in (revised.lengths, revised.allowed_rows)
    )
    rest = revised.replace(rows=rows, store=store, retrieve=retrieve, lengths=lengths, allowed_rows=allowed)
    skipped = max(today - 1, 0) if revised.early_moves else 0
    return Past(done, relocations, without_first_periods(rest, skipped) if skipped else rest, skipped)


def without_first_periods(rest: Instance, count: int) -> Instance:
    """No window may reach into them. Its messages keep the numbers and the dates of the whole schedule."""
    store, retrieve = ({b: [t - count for t in w] for b, w in side.items()} for side in (rest.store, rest.retrieve))
    meta = rest.meta | {"periods_before": periods_before(rest.meta) + count}
    return rest.replace(periods=max(1, rest.periods - count), store=store, retrieve=retrieve, meta=meta)


def _shifted(steps: Sequence[Step], by: int) -> list[Step]:
    return [step.model_copy(update={"period": step.period + by}) for step in steps]


def agree(revised: Instance, steps: Sequence[Step], today: int) -> bool:
    """Whether the steps before today can be the past of the revised schedule."""
    try:
        split_at(revised, steps, today)
    except InputError:
        return False
    return True


def _require_known(revised: Instance, steps: Sequence[Step]) -> None:
    """The checker would refuse these too, but could not name the cause."""
    blocks = set(revised.blocks)
    for step in steps:
        rows = dict.fromkeys(step.retrieve, 1) | {placement.block: placement.row for placement in step.place}
        for block, row in rows.items():
            if block not in blocks:
                cause = "the revision does not have it. It must keep the blocks that have come or gone"
            elif not 1 <= step.period <= revised.periods:
                cause = "none of the revision's windows reaches that period"
            elif row == NO_SUCH_ROW:
                cause = "the revision does not have the row that it went to"
            else:
                continue
            raise InvalidPlan(f"In {_when(revised, step.period)}, block {shortened(block)} was moved, but {cause}.")


def _when(revised: Instance, period: int) -> str:
    """Before the revision's first period, a number would mean nothing to the user."""
    moment = revised.date_of(period)
    return f"the period of {moment}" if moment and period < 1 else revised.when(period)


def _open_windows(revised: Instance, side: str, served: Collection[tuple[str, str]], today: int) -> dict[str, Window]:
    """What is left of the window of each request that is still open."""
    left = {}
    for block, window in getattr(revised, side).items():
        if (side, block) not in served:
            left[block] = tuple(period for period in window if period >= today)
            if not left[block]:
                raise InvalidPlan(
                    f"Block {shortened(block)} is to be {side}d by {revised.when(window[-1])}, but the old plan had "
                    "not done that."
                )
    return left
