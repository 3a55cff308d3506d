"""One run of a campaign, or one linear relaxation: the work in a child process, and what is made of its outcome."""

import time
from functools import partial
from typing import Any

from blockyard._bench.folder import Relaxation, Run
from blockyard._bench.tracking import Tracked
from blockyard._machine import hardware, versions
from blockyard._processes.pool import Task
from blockyard._solve.loading import load_for
from blockyard._solve.registry import Choice
from blockyard._solve.solve import solve_with
from cpmodels.engine.formulation import TooLarge
from cpmodels.engine.solver import ModelSolver
from instances.checker import check
from instances.errors import InputError, SolverError
from instances.instance import Instance
from instances.solving.settings import Settings

_START_AND_STOP = 6.0  # seconds, and a fifth of the limit besides, after which a run that is still there is killed

Facts = dict[str, Any]  # the fields of a `Run` that are known before it is made


def run_task(instance: Instance, solver: Tracked, facts: Facts, key: object) -> Task:
    """The task that makes a run. Libraries are loaded before its clock starts, for every solver alike."""
    prepare = partial(load_for, solver.choice) if solver.choice.built_in else None
    return Task(partial(_run, instance, solver, facts), key, _most_seconds(facts), facts["memory_limit"], prepare)


def vetted_run(outcome: Run | Exception, instance: Instance, facts: Facts, here: bool) -> Run:
    """The plan is replayed again out here, where the solver could not reach the checker."""
    if isinstance(outcome, Run):
        if outcome.result and outcome.result.interrupted:  # half a run must not be saved as a whole one
            raise KeyboardInterrupt
        if not (outcome.result and outcome.result.plan and (fault := check(instance, outcome.result).message)):
            return outcome
        outcome = SolverError(fault, "invalid-plan")
    if not isinstance(outcome, SolverError):
        raise outcome
    machine = {"versions": versions(), "hardware": hardware()} if here else {"versions": {}, "hardware": {}}
    seconds = _most_seconds(facts) if outcome.kind == "overrun" else None  # it was killed then
    return Run(**facts, **machine, failure=outcome.kind, message=str(outcome), seconds=seconds)


def relaxation_task(instance: Instance, choice: Choice, facts: Facts, key: object) -> Task:
    """The task that solves a formulation's linear relaxation, under the limits of a run."""
    work = partial(_relax, instance, choice, facts["time_limit"])
    return Task(work, key, 2 * _most_seconds(facts), facts["memory_limit"])


def vetted_relaxation(outcome: Facts | Exception, facts: Facts) -> Relaxation:
    """A failure is recorded as the reason why there is no value."""
    known = {name: facts[name] for name in ("instance_hash", "solver", "solver_hash", "time_limit")}
    return Relaxation(**known, **({"message": str(outcome)} if isinstance(outcome, Exception) else outcome))


def _most_seconds(facts: Facts) -> float:
    return float(1.2 * facts["time_limit"] + _START_AND_STOP)


def _run(instance: Instance, solver: Tracked, facts: Facts) -> Run:
    facts = {**facts, "versions": versions(), "hardware": hardware()}
    solver.require_unchanged()
    try:
        solver.choice.load()
        result = solve_with(instance, solver.choice, Settings(facts["time_limit"], facts["workers"], facts["seed"]))
    except (SolverError, InputError) as error:
        return Run(**facts, failure=getattr(error, "kind", "crash"), message=str(error))
    finally:
        solver.require_unchanged()
    if result.statistics.get("abandoned"):
        return Run(**facts, failure="overrun", message=result.message, seconds=result.seconds)
    return Run(**facts, result=result)


def _relax(instance: Instance, choice: Choice, seconds: float) -> Facts:
    from cpmodels.engine.relaxation import relaxation_value
    from cpmodels.engine.runner import build_checked

    solver = choice.load()
    assert isinstance(solver, ModelSolver)
    if refusal := choice.refusal(solver, instance):
        return {"message": refusal}
    try:
        model = build_checked(solver.builder(choice.options), instance).model
    except TooLarge as error:
        return {"message": str(error)}
    began = time.perf_counter()
    return {"value": relaxation_value(model, seconds), "seconds": round(time.perf_counter() - began, 4)}
