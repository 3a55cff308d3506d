"""The two-phase heuristic of Son, Suh and Ha (2014): fix the periods, then the places."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from heuristic.two_phase.phase1_periods import Round, Schedule, fix_periods, make_room
from heuristic.two_phase.phase2_places import Assignment, NoAssignment, assign_places
from instances.collector import collector_paused
from instances.errors import InputError, counted, listed
from instances.feasibility import find_overflow
from instances.instance import Instance
from instances.plan import Plan
from instances.solving.answer import Answer
from instances.solving.settings import Settings, require_known_options
from instances.solving.support import handled_by, handles, refusal, supports

# Even the shortest time limit leaves it this long, which is enough for some ten thousand blocks.
_LEAST_SECONDS = 0.3


@dataclass(frozen=True)
class Trace:
    """The heuristic's working: Phase 1's rounds, any requests shifted to make room, and Phase 2's assignments."""

    rounds: tuple[Round, ...]
    shifted: Schedule
    schedule: Schedule
    assignments: tuple[Assignment, ...]


# With lengths, Step 7 would be bin packing and no longer an assignment. It makes no early move, and need not.
@supports("row_lengths", "allowed_rows", "early_moves")
@collector_paused()
def two_phase(instance: Instance, settings: Settings) -> Answer:
    """The heuristic as published. The option `cost=printed` charges for θ = y, as the paper's formula does."""
    require_known_options("two-phase", settings.options, ["cost"])
    printed = _is_printed(settings.options.get("cost", "strict"))
    settings = replace(settings, time_limit=max(settings.time_limit, settings.elapsed() + _LEAST_SECONDS))
    _, shifted, schedule = _phase_1(instance)
    try:
        assignments = list(_in_time(assign_places(instance, schedule, printed, traced=False), settings))
    except NoAssignment as stuck:
        return Answer(message=str(stuck))
    for step in assignments:
        moves = len(step.retrieved) + len(step.placed)
        if instance.move_limit is not None and moves > instance.move_limit:
            return Answer(
                message=f"The heuristic ignores move limits, and its plan has {moves} moves in "
                f"{instance.when(step.period)}, past the limit of {instance.move_limit}. Use auto, search or stays."
            )
    plan = Plan.from_periods({a.period: a.retrieved for a in assignments}, {a.period: a.placed for a in assignments})
    if not shifted:
        return Answer(plan)
    shifts = listed(f"{side} {block} in {instance.when(period)}" for (side, block), period in shifted.items())
    message = f"Phase 1 overfilled the yard, so we shifted {counted(len(shifted), 'request')}: {shifts}."
    return Answer(plan, message=message, statistics={"shifted": len(shifted)})


def starting_plan(instance: Instance, settings: Settings) -> Answer:
    """The heuristic's plan, if it has one, for another solver to start from."""
    return Answer(two_phase(instance, replace(settings, options={})).plan if handles(two_phase, instance) else None)


def trace_two_phase(instance: Instance, cost: str = "strict") -> Trace:
    """Run the two-phase heuristic and keep its working. `cost` is `strict` or `printed`."""
    printed = _is_printed(cost)
    if reason := refusal("two-phase", handled_by(two_phase), instance):
        raise InputError(reason)
    if overflow := find_overflow(instance):
        raise InputError(overflow.message)
    rounds, shifted, schedule = _phase_1(instance)
    try:
        return Trace(rounds, shifted, schedule, tuple(assign_places(instance, schedule, printed, traced=True)))
    except NoAssignment as stuck:
        raise InputError(str(stuck)) from None


def _phase_1(instance: Instance) -> tuple[tuple[Round, ...], Schedule, Schedule]:
    rounds = tuple(fix_periods(instance))
    schedule = {request: period for period, served in rounds for request in served}
    shifted = make_room(instance, schedule)
    return rounds, shifted, schedule | shifted


def _in_time(assignments: Iterable[Assignment], settings: Settings) -> Iterator[Assignment]:
    for assignment in assignments:
        settings.require_time()
        yield assignment


def _is_printed(cost: object) -> bool:
    if cost not in ("strict", "printed"):
        raise InputError(f'two-phase has no cost "{cost}". Choose from strict, printed.')
    return cost == "printed"
