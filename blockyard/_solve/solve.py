"""The one path of every answer: feasibility test, solver, checker, result."""

import copy
import math
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from blockyard._machine import cores, versions
from blockyard._solve.borrowing import Loan
from blockyard._solve.first_run import with_handicap
from blockyard._solve.hint import fitting_plan
from blockyard._solve.registry import Choice, choose
from cpmodels.engine.solver import ModelSolver
from heuristic.two_phase.solver import starting_plan
from instances.crowding import find_crowding
from instances.errors import InputError, SolverError, require_whole, shortened, users_traceback
from instances.feasibility import find_overflow
from instances.instance import Instance, notation_of
from instances.plain import plain_arguments
from instances.plan import Plan
from instances.quoting import command_line
from instances.result import Progress, Result
from instances.solving.answer import Answer, Option
from instances.solving.deferring import in_busy_periods
from instances.solving.incumbent import Incumbent
from instances.solving.settings import OutOfTime, Settings, Solver
from instances.solving.threads import interruptibly

_MOST_DEFAULT_WORKERS = 8
_LEAST_COUNTING = 0.3  # seconds for the test of the move limit, however short the time limit is
_GRACE = 2.0  # seconds, and a tenth of the limit besides, before a user's solver is abandoned


@plain_arguments
def solve(
    instance: Instance,
    solver: str | Solver = "auto",
    *,
    time_limit: float = 60.0,
    workers: int | None = None,
    seed: int = 0,
    options: Mapping[str, Option] | None = None,
    hint: Plan | Result | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    supports: Iterable[str] = (),
) -> Result:
    """Plan a yard. `solver` is a name, `file.py:function`, `model.mzn`, `./program` or a function.

    `hint` is a plan or a result to start from. One that does not fit the yard is left out, with a notice. `workers`
    defaults to the cores, up to 8. `supports` declares the added rules that a program handles.

    An interrupt stops the solver and returns the best so far, with `interrupted` set. Raises `SolverError` if the
    solver crashes, or returns an invalid plan or a bound above its plan.
    """
    settings = make_settings(time_limit, workers, seed)
    if not isinstance(instance, Instance):
        raise InputError(f"The instance is {shortened(repr(instance))}. Get one from read_instance or Instance(...).")
    choice = choose(solver, options, supports)
    start = None if hint is None else fitting_plan(instance, hint)
    return solve_with(instance, choice, replace(settings, hint=start), on_progress)


def make_settings(time_limit: float, workers: int | None, seed: int) -> Settings:
    """Checked settings, whose clock has started."""
    if isinstance(time_limit, bool) or not isinstance(time_limit, int | float) or not 0 <= time_limit < math.inf:
        raise InputError(f"The time limit is {time_limit!r}. Give a number of seconds, 0 or more.")
    workers = min(cores(), _MOST_DEFAULT_WORKERS) if workers is None else workers
    require_whole("The number of workers", workers, 1)
    require_whole("The seed", seed, 0)
    return Settings(time_limit, workers, seed)


def solve_with(
    instance: Instance, choice: Choice, settings: Settings, on_progress: Callable[[Progress], None] | None = None
) -> Result:
    """`solve`, for a solver that has been looked up."""
    history: list[Progress] = []

    def on_change(best: Incumbent) -> None:
        if best.infeasible:
            return
        moment = round(settings.elapsed(), 4)
        history.append(Progress(seconds=moment, relocations=best.relocations, lower_bound=best.lower_bound))
        if on_progress:
            on_progress(history[-1])

    best = Incumbent(instance, on_change)
    obstacle, interrupted = None, False
    try:
        solver = choice.load()
        if obstacle := _obstacle(instance, settings):
            best.offer(Answer(infeasible=True, message=obstacle))
        else:
            consult(instance, choice, solver, settings, best)
    except KeyboardInterrupt:
        interrupted = True
    finally:
        settings.stop()
        best.close()
    claimed = bool(choice.doubt) and not obstacle and (best.infeasible or best.lower_bound > 0)
    result = Result(
        instance=instance.name,
        solver=choice.label,
        status=best.status,
        relocations=best.relocations,
        lower_bound=None if best.infeasible else best.lower_bound,
        seconds=round(settings.elapsed(), 6),
        message=_message(instance, choice, settings, best, interrupted, claimed),
        claimed=claimed,
        interrupted=interrupted,
        settings={
            "time_limit": settings.time_limit,
            "workers": settings.workers,
            "seed": settings.seed,
            "options": dict(choice.options),
            **({"notation": notation} if (notation := notation_of(instance).to_meta()) else {}),
        },
        versions=versions(),
        statistics=best.statistics,
        history=history,
        plan=best.plan,
    )
    return with_handicap(result, settings)


def _obstacle(instance: Instance, settings: Settings) -> str | None:
    """Why there is no plan, if counting alone shows it: there is too little room, or too few moves are allowed."""
    if overflow := find_overflow(instance):
        return overflow.message
    patient = replace(settings, time_limit=max(settings.time_limit, settings.elapsed() + _LEAST_COUNTING))
    with suppress(OutOfTime):
        if crowding := find_crowding(instance, patient.require_time):
            return crowding.message
    return None


def consult(instance: Instance, choice: Choice, solver: Solver, settings: Settings, best: Incumbent) -> None:
    """Run a solver, and gather in `best` all that it reports and returns."""
    if refusal := choice.refusal(solver, instance):
        best.offer(Answer(message=refusal, statistics={"declined": True}))
        return
    hint = settings.hint and in_busy_periods(instance, settings.hint)
    settings = replace(settings, options=dict(choice.options), hint=hint, _listener=best.offer)
    loan = None
    try:
        best.offer(Answer(settings.hint))
        wants_a_start = isinstance(solver, ModelSolver) and solver.runner_options(choice.options).get("hint", True)
        if wants_a_start and settings.hint is None and (start := starting_plan(instance, settings).plan):
            loan = Loan(instance, start, best)
            settings = replace(settings, hint=start, _listener=loan.offer)
        try:
            keeps_time = choice.built_in or choice.is_a_process
            best.offer(solver(instance, settings) if keeps_time else _guarded(solver, instance, settings))
        finally:
            if loan:
                loan.close()
    except OutOfTime:
        pass
    except SolverError as error:
        raise SolverError(f"The solver {choice.label} is at fault. {error}", error.kind) from None


def _guarded(solver: Solver, instance: Instance, settings: Settings) -> Answer:
    """A user's solver gets a copy, so that it cannot change what its plan is checked against, and is not waited for."""
    own = instance.model_copy(update={name: copy.copy(getattr(instance, name)) for name in ("store", "retrieve")})
    grace = _GRACE + settings.time_limit / 10
    deadline = time.perf_counter() + settings.remaining() + grace
    try:
        return interruptibly(lambda: solver(own, settings), settings, grace)
    except OutOfTime:
        if time.perf_counter() < deadline:
            raise
        message = f"The solver was still running {grace:.1f} s past its time limit, and was abandoned."
        return Answer(message=message, statistics={"abandoned": True})
    except SolverError:
        raise
    except (Exception, SystemExit) as error:
        raise SolverError(f"It raised an exception.\n{users_traceback(error)}") from None


def _why_infeasible(instance: Instance, choice: Choice) -> str:
    if instance.lengths or instance.allowed_rows:
        limit = f", or raise the move limit of {instance.move_limit}" * (instance.move_limit is not None)
        return (
            f"{choice.label} proves that there is no plan, but cannot name one period as the cause. The blocks cannot "
            f"be moved so that they always fit their rows. Add room, or widen the windows{limit}."
        )
    cause = f"keeps to the move limit of {instance.move_limit}" if instance.move_limit is not None else "exists"
    return f"The yard has room throughout, but {choice.label} finds that no plan {cause}."


def _message(
    instance: Instance, choice: Choice, settings: Settings, best: Incumbent, interrupted: bool, claimed: bool
) -> str | None:
    message = best.message
    if interrupted:
        message = "Interrupted. This is the best so far."
    elif best.infeasible and not message:
        message = _why_infeasible(instance, choice)
    elif best.status == "unknown" and not message:
        if settings.elapsed() < settings.time_limit:
            message = "The solver returned neither a plan nor a proof that there is none."
        else:
            message = f"No plan and no proof within {round(settings.time_limit, 2):g} s. Raise the time limit."
    if claimed:
        what = '"infeasible"' if best.infeasible else "lower bound"
        way_out = "Drop it, or use certify." if choice.built_in else f"Test it: {command_line('conform', choice.label)}"
        warning = f"The {what} is claimed {choice.doubt}, and no replay can check it. {way_out}"
        message = f"{message or ''} {warning}".strip()
    return message
