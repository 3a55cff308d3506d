"""The rules of the yard. This replay shares no logic with any solver, and alone counts relocations."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from instances.collector import collector_paused
from instances.document import Document
from instances.errors import InputError, counted, listed
from instances.instance import Instance, Window, notation_of
from instances.plan import Plan, Step
from instances.result import Result

_ONLY_WHEN_FORCED = "only blockers and arrivals may move, unless you give --early-moves"


class InvalidPlan(InputError):
    """A plan breaks a rule. The message names the period, the block and the rule."""


class Verdict(Document):
    """Whether a plan is valid; if so its cost, and if not the rule that it breaks.

    Only a valid certificate has a `certified_bound`. That is None too if it shows that there is no plan.
    """

    valid: bool
    relocations: int | None = None
    message: str | None = None
    certified_bound: int | None = None


class Slot(NamedTuple):
    """A place in the yard. Both count from 1, and position 1 is innermost."""

    row: int
    position: int


class Move(NamedTuple):
    """One block's move. A retrieval has no `target`, and a storage no `source`."""

    period: int
    block: str
    action: Literal["retrieve", "relocate", "store"]
    source: Slot | None
    target: Slot | None


@collector_paused()
def check(instance: Instance, plan: Plan | Result) -> Verdict:
    """Replay a plan, or a result's plan together with the count that it states."""
    try:
        relocations = sum(move.action == "relocate" for move in replay(instance, plan))
    except InvalidPlan as error:
        return Verdict(valid=False, message=str(error))
    fault = _misstatement(plan, relocations) if isinstance(plan, Result) else None
    return Verdict(valid=fault is None, relocations=relocations, message=fault)


def replay(instance: Instance, plan: Plan | Result) -> list[Move]:
    """Every move of a plan: in each period the retrievals, then the placements in order. Raises `InputError`."""
    if not (isinstance(instance, Instance) and isinstance(plan, Plan | Result)):
        given = f"{type(instance).__name__} and {type(plan).__name__}"
        raise InputError(f"The yard and the plan are of the types {given}. Give an Instance, then a Plan or a Result.")
    steps = plan.plan if isinstance(plan, Result) else plan
    if steps is None:
        raise InvalidPlan("The result holds no plan.")
    yard = _Yard(instance)
    moves = [move for step in steps.steps for move in yard.run(step)]
    yard.finish()
    return moves


def replay_start(instance: Instance, steps: Iterable[Step]) -> tuple[list[Move], list[list[str]]]:
    """The moves of the first steps of a plan, and the rows after them. Requests may still be open."""
    yard = _Yard(instance)
    return [move for step in steps for move in yard.run(step)], yard.rows


def _misstatement(result: Result, relocations: int) -> str | None:
    if result.relocations != relocations:
        return f"The result states {result.relocations} relocations, but replaying its plan gives {relocations}."
    if result.lower_bound is not None and result.lower_bound > relocations:
        return f"The result states a lower bound of {result.lower_bound}, above its own plan's {relocations}."
    if result.status != "feasible" and (result.status, result.lower_bound) != ("optimal", relocations):
        return (
            f'The result states "{result.status}" beside a plan of {relocations} and a bound of {result.lower_bound}.'
        )
    return None


class _Yard:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.period = 0
        self.rows = [list(row) for row in instance.rows]
        self.slot = {block: Slot(i, j) for i, row in enumerate(self.rows, 1) for j, block in enumerate(row, 1)}
        self.expected = dict(instance.store)
        self.has_sizes = bool(instance.row_lengths or instance.allowed_rows)

    def run(self, step: Step) -> list[Move]:
        if not 1 <= step.period <= self.instance.periods:
            raise InvalidPlan(f"Period {step.period} is outside the horizon 1..{self.instance.periods}.")
        if step.period <= self.period:
            raise InvalidPlan(f"Period {step.period} follows period {self.period}, but steps must rise by period.")
        self.period = step.period
        outside = self._take_out(step)
        moves = [Move(step.period, block, "retrieve", outside.pop(block), None) for block in step.retrieve]
        moves += self._put_in(step, outside)
        if outside:
            raise self._broken(next(iter(outside)), "is a blocker and is not placed again, but nothing stays outside")
        limit = self.instance.move_limit
        if limit is not None and len(moves) > limit:
            rule = f"is past the move limit: the period has {counted(len(moves), 'move')}, and the limit is {limit}"
            raise self._broken(moves[limit].block, rule)
        return moves

    def finish(self) -> None:
        for side, block, window in (
            *(("stored", block, window) for block, window in self.expected.items()),
            *(("retrieved", block, window) for block, window in self.instance.retrieve.items() if block in self.slot),
        ):
            self.period = window[-1]
            raise self._broken(block, f"is still not {side} when its window ends, but every request must be served")

    def _take_out(self, step: Step) -> dict[str, Slot]:
        """The first half: the retrieved blocks come out, and those that are moved early, with all in front of them."""
        seen = set()
        for block in step.retrieve:
            if block in seen:
                raise self._broken(block, "is retrieved twice")
            seen.add(block)
            if block not in self.slot:
                raise self._broken(block, "is retrieved, but is not in the yard")
            window = self.instance.retrieve.get(block)
            if window is None:
                raise self._broken(block, "is retrieved, but has no retrieval request")
            if step.period not in window:
                raise self._broken(block, f"is retrieved outside its window ({self._listed(window)})")
        outside: dict[str, Slot] = {}
        early = [p.block for p in step.place if p.block in self.slot] if self.instance.early_moves else []
        for block in (*step.retrieve, *early):
            while block not in outside:
                front = self.rows[self.slot[block].row - 1].pop()
                outside[front] = self.slot.pop(front)
        return outside

    def _put_in(self, step: Step, blockers: dict[str, Slot]) -> Iterator[Move]:
        """The second half: blockers and arrivals go in, each to a row with room."""
        for placement in step.place:
            block, number = placement.block, placement.row
            source = blockers.pop(block, None)
            if source is None:
                self._admit(block)
            if not 1 <= number <= len(self.rows):
                raise self._broken(block, f"goes to row {number}, but the rows are 1..{len(self.rows)}")
            row = self.rows[number - 1]
            if (self.has_sizes or len(row) == self.instance.row_capacity) and (fault := self._why_not(block, number)):
                raise self._broken(block, f"goes to row {notation_of(self.instance).row(number)}, {fault}")
            row.append(block)
            self.slot[block] = Slot(number, len(row))
            yield Move(step.period, block, "relocate" if source else "store", source, self.slot[block])

    def _why_not(self, block: str, number: int) -> str | None:
        """Why the block cannot be put into this row now."""
        instance, row = self.instance, self.rows[number - 1]
        if block in instance.allowed_rows and number not in instance.allowed_rows[block]:
            allowed = listed(map(notation_of(instance).row, instance.allowed_rows[block]))
            return f"which is not one of its allowed rows ({allowed or 'it has none'})"
        taken = sum(map(self._length_of, row)) if instance.lengths else len(row)
        free = instance.row_lengths[number - 1] - taken if instance.row_lengths else None
        too_short = free is not None and free < self._length_of(block)
        if too_short and instance.lengths:
            size = notation_of(instance).size_text
            return f"which has a length of {size(free or 0)} free, but it needs {size(self._length_of(block))}"
        if too_short or len(row) == instance.row_capacity:
            return f"which is full at its capacity of {len(row)}"
        return None

    def _length_of(self, block: str) -> int:
        return self.instance.lengths.get(block, 1)

    def _admit(self, block: str) -> None:
        if block in self.slot and self.instance.early_moves:
            raise self._broken(block, "is placed twice")
        if block in self.slot:
            raise self._broken(block, f"is placed, but is in the yard already; {_ONLY_WHEN_FORCED}")
        if block not in self.expected:
            raise self._broken(block, "is placed, but is neither a blocker nor waiting to be stored")
        window = self.expected.pop(block)
        if self.period not in window:
            raise self._broken(block, f"is stored outside its window ({self._listed(window)})")

    def _listed(self, window: Window) -> str:
        notation = notation_of(self.instance)
        return listed(map(notation.brief, window))

    def _broken(self, block: str, rule: str) -> InvalidPlan:
        return InvalidPlan(f"In {self.instance.when(self.period)}, block {block} {rule}.")
