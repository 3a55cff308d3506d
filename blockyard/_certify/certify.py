"""`certify`: find a plan, unless one is given, and then a proof that none is cheaper."""

import math
from collections.abc import Callable, Iterable, Mapping

from blockyard._solve.solve import make_settings, solve
from instances.certificate import Certificate
from instances.checker import check
from instances.errors import InputError
from instances.instance import Instance
from instances.plain import plain_arguments
from instances.plan import Plan
from instances.result import Progress, Result
from instances.solving.answer import Option
from instances.solving.proving import Prover, prove
from instances.solving.settings import Settings, Solver
from instances.solving.support import handled_by, refusal
from instances.solving.support import supports as declares

_SOLVING_SHARE = 0.5  # of the time limit, at most


@plain_arguments
def certify(
    instance: Instance,
    plan: Plan | Result | None = None,
    solver: str | Solver = "auto",
    *,
    time_limit: float = 60.0,
    workers: int | None = None,
    seed: int = 0,
    options: Mapping[str, Option] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    supports: Iterable[str] = (),
) -> Certificate:
    """A plan with a proof that none is cheaper, or a proof that there is none. With no `plan`, the solver finds one.

    If the time runs out, or on an interrupt, the certificate has the best bound that was proved by then.
    """
    settings = make_settings(time_limit, workers, seed)
    if reason := refusal("certify", handled_by(_provers_for), instance):
        raise InputError(reason)
    if plan is None or (isinstance(plan, Result) and plan.plan is None):
        seconds = _SOLVING_SHARE * time_limit
        plan = solve(
            instance,
            solver,
            time_limit=seconds,
            workers=workers,
            seed=seed,
            options=options,
            on_progress=on_progress,
            supports=supports,
        )
        if plan.interrupted:
            settings.stop()
    steps = plan.plan if isinstance(plan, Result) else plan
    verdict = check(instance, steps) if steps else None
    if verdict and not verdict.valid:
        raise InputError(f"The plan is not valid. {verdict.message} Give a valid one, or none.")
    relocations = verdict.relocations if verdict else None

    def on_bound(bound: float) -> None:
        if on_progress and bound < math.inf:
            on_progress(Progress(seconds=settings.elapsed(), relocations=relocations, lower_bound=int(bound)))

    stopped = settings.expired() and isinstance(plan, Result) and plan.interrupted
    goal = math.inf if relocations is None else relocations
    certificate = prove(instance, steps, goal, _provers_for(instance, goal, settings), settings, on_bound)
    if stopped:
        return certificate.model_copy(update={"interrupted": True, "message": "Interrupted before the proof began."})
    return certificate


# The inequalities use each rule. Prices and counting use early moves and the rows' slots, and safely ignore the rest.
@declares("row_lengths", "lengths", "allowed_rows", "early_moves")
def _provers_for(instance: Instance, goal: float, settings: Settings) -> list[Prover]:
    """In the order of their turns. On a small yard the inequalities go first, since every release can check those."""
    from cpmodels.engine.sizes import is_quick, stays_size
    from cpmodels.proving.prove import ByInequalities
    from heuristic.certifying.provers import ByCounting, ByPrices

    inequalities = ByInequalities(instance, goal)
    other = (ByCounting.of(instance) if goal == math.inf else None) or ByPrices(instance, goal, settings)
    variables, _ = stays_size(instance)
    return [inequalities, other] if is_quick(variables) else [other, inequalities]
