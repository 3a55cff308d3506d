"""Running a solver on one case, in a process of its own, and judging what it says."""

import sys
from functools import partial
from typing import NamedTuple

from blockyard._conform.cases import Case
from blockyard._processes.pool import Pool, Task
from blockyard._solve.registry import Choice
from blockyard._solve.solve import solve_with
from cpmodels.engine.solver import ModelSolver
from instances.errors import InputError, SolverError
from instances.result import Result
from instances.solving.settings import Settings

_LATE = 1.0  # seconds past its time limit at which a solver has overrun
_MEGABYTES = 4096
_LOADING_SECONDS = 120


class Outcome(NamedTuple):
    """A run has a `fault`, or a `result`. It has neither if it was excused for running out of time or memory."""

    result: Result | None = None
    fault: SolverError | None = None

    @property
    def status(self) -> str:
        """A plan that a model was only handed is not its work."""
        if self.fault:
            return "fault"
        return self.result.status if self.result and not self.result.statistics.get("borrowed_plan") else "unknown"

    def matches(self, case: Case) -> bool:
        """Whether the solver did as well as the case's plan. Then no restriction of its own can be hiding there."""
        return self.status != "unknown" and self.result is not None and self.result.relocations == case.cost


class Trial:
    """One solver under test."""

    def __init__(self, pool: Pool, choice: Choice, settings: Settings) -> None:
        self._pool, self._choice, self._settings = pool, choice, settings

    def handled(self) -> frozenset[str]:
        """Load the solver, and ask which rules it handles."""
        answer = self._pool.call(Task(partial(_handled, self._choice), seconds=_LOADING_SECONDS))
        if isinstance(answer, SolverError):
            raise InputError(f"{self._choice.label} cannot be loaded. {answer}")
        if isinstance(answer, InputError):
            raise answer
        return frozenset(answer)

    def run(self, case: Case, limit: float) -> Outcome:
        """Solve the case's yard within `limit` seconds."""
        work = partial(_run, self._choice, case, limit, self._settings.workers, self._settings.seed)
        result = self._pool.call(Task(work, seconds=2 * limit + 6 if case.is_tiny else limit + 3, megabytes=_MEGABYTES))
        if isinstance(result, SolverError):
            is_excused = result.kind in ("overrun", "out-of-memory") and not case.is_tiny
            return Outcome(fault=None if is_excused else result)
        if isinstance(result, Exception):
            raise result
        fault = _contradiction(result, case.cost)
        return Outcome(fault=fault) if fault else Outcome(result)

    def accepts(self, case: Case, limit: float) -> bool | None:
        """Whether a model, fixed to the case's plan, has it at its cost. None if that cannot be told."""
        work = partial(_accepts, self._choice, case, limit)
        verdict = self._pool.call(Task(work, seconds=limit + 3, megabytes=_MEGABYTES))
        return verdict if isinstance(verdict, bool) else None


def _contradiction(result: Result, cost: int | None) -> SolverError | None:
    if cost is None or (result.lower_bound is not None and result.lower_bound <= cost):
        return None
    truth = f"but there is a valid plan of {cost}."
    if result.status == "infeasible":
        return SolverError(f'It says "infeasible", {truth}', "false-infeasible")
    if result.status == "optimal":
        return SolverError(f"It calls {result.relocations} optimal, {truth}", "false-optimum")
    return SolverError(f"It claims a lower bound of {result.lower_bound}, {truth}", "false-bound")


def _handled(choice: Choice) -> frozenset[str]:
    return choice.handled(choice.load())


def _run(choice: Choice, case: Case, limit: float, workers: int, seed: int) -> Result:
    """In the child. A run that is late after importing something gets a second chance."""
    choice.load()
    for _ in range(2):
        modules = len(sys.modules)
        result = solve_with(case.yard, choice, Settings(limit, workers, seed))
        if result.seconds <= limit + _LATE or not case.is_tiny:
            return result
        if len(sys.modules) == modules:
            break
    raise SolverError(f"It ran for at least {result.seconds:.1f} s under a time limit of {limit:g} s.", "overrun")


def _accepts(choice: Choice, case: Case, limit: float) -> bool | None:
    solver, cost = choice.load(), case.cost
    if not isinstance(solver, ModelSolver) or case.plan is None or cost is None:
        return None
    from cpmodels.engine.fixing import accepts

    return accepts(solver.builder(choice.options), case.yard, case.plan, cost, Settings(limit))
