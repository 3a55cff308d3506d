"""`conform`: a solver against exhaustive search, on tiny yards."""

import hashlib
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

from blockyard._conform.result import Conformance, Fault
from blockyard._conform.yards import smaller_yards, tiny_yards
from blockyard._processes.pool import Pool, Task
from blockyard._solve.registry import Choice, choose, handles_move_limits
from blockyard._solve.solve import make_settings, solve, solve_with
from instances.errors import InputError, SolverError, require_whole
from instances.files.disk import AnyPath, make_folder
from instances.files.writing import write_instance
from instances.instance import Instance
from instances.quoting import command_line
from instances.result import Result
from instances.solving.settings import Settings, Solver

_CASES = 300
_SECONDS = 7.0  # for the cases, unless their number is given
_SHRINKING_SECONDS = 20.0
_SHORTEST_LIMIT = 0.05
_LATE = 1.0  # seconds past its time limit at which a solver has overrun


def conform(
    solver: str | Solver,
    *,
    cases: int | None = None,
    seed: int = 0,
    time_limit: float = 1.0,
    workers: int = 1,
    instance: Instance | None = None,
    out: AnyPath | None = None,
    on_progress: Callable[[int, int], None] | None = None,
) -> Conformance:
    """Run a solver, in a process of its own, against `exhaustive`. Each kind of fault is shrunk to a smallest yard.

    By default it tries up to 300 yards in about ten seconds; `cases` sets their number, and `instance` gives just one.
    `time_limit` is for each run. The shrunken yards are saved in the folder `out`, if that is given.
    """
    settings, choice = make_settings(time_limit, workers, seed), choose(solver)
    total = 1 if instance else _CASES if cases is None else cases
    require_whole("The number of cases", total, 1)
    folder = None if out is None else make_folder(out)
    with Pool(1, workers) as pool:
        trial = _Trial(pool, choice, settings)
        with suppress(KeyboardInterrupt):
            trial.run([instance] if instance else tiny_yards(seed), total, cases is None, on_progress)
            trial.shrink(0 if instance else _SHRINKING_SECONDS)
            trial.finished = True
    faults = []
    for kind, (yard, message, limit) in trial.found.items():
        yard = yard.replace(name=f"{kind}-{hashlib.sha256(yard.replace(name='').to_json().encode()).hexdigest()[:6]}")
        path = folder / f"{yard.name}.json" if folder else None
        if path:
            write_instance(yard, path)
        words = ["conform", choice.label, "--instance", str(path), "--time-limit", f"{limit:g}"]
        words += ["--seed", str(seed)] * (seed != 0) + ["--workers", str(workers)] * (workers != 1)
        faults.append(Fault(kind=kind, instance=yard, message=message, command=command_line(*words) if path else None))
    return Conformance(
        solver=choice.label,
        cases=trial.outcomes.total(),
        failures=trial.kinds.total(),
        counterexample=faults[0] if faults else None,
        faults=faults,
        kinds=dict(trial.kinds),
        outcomes=dict(trial.outcomes),
        seconds=round(settings.elapsed(), 3),
        interrupted=not trial.finished,
    )


class _Found(NamedTuple):
    yard: Instance
    message: str
    time_limit: float


class _Trial:
    def __init__(self, pool: Pool, choice: Choice, settings: Settings) -> None:
        self._pool, self._choice, self._settings = pool, choice, settings
        self.found: dict[str, _Found] = {}
        self.kinds: Counter[str] = Counter()
        self.outcomes: Counter[str] = Counter()
        self.finished = False

    def run(
        self, yards: Iterable[Instance], total: int, hurried: bool, on_progress: Callable[[int, int], None] | None
    ) -> None:
        takes_limits = self._pool.call(Task(partial(_takes_limits, self._choice), seconds=120))
        if isinstance(takes_limits, SolverError):
            raise InputError(f"{self._choice.label} cannot be loaded. {takes_limits}")
        if isinstance(takes_limits, InputError):
            raise takes_limits
        clock, limit = Settings(_SECONDS), self._settings.time_limit
        for yard in islice((yard for yard in yards if takes_limits or yard.move_limit is None), total):
            outcome = self._judge(yard, limit)
            if isinstance(outcome, SolverError):
                self.kinds[outcome.kind] += 1
                self.found.setdefault(outcome.kind, _Found(yard, str(outcome), limit))
            elif outcome.seconds >= limit > _SHORTEST_LIMIT and outcome.plan:
                limit = max(_SHORTEST_LIMIT, limit / 4)  # an anytime solver uses all that it gets
            elif outcome.seconds >= limit > 4 * _SHORTEST_LIMIT and yard.move_limit is not None:
                limit /= 2
            self.outcomes["fault" if isinstance(outcome, SolverError) else _own_status(outcome)] += 1
            if on_progress:
                on_progress(self.outcomes.total(), total)
            if "overrun" in self.found or (hurried and clock.expired()):
                return
        if not self.outcomes:
            raise InputError(f"{self._choice.label} does not handle move limits. Give a yard without one.")

    def shrink(self, seconds: float) -> None:
        clock = Settings(seconds)
        for kind in self.found:
            while not clock.expired():
                yard, _, limit = self.found[kind]
                outcomes = ((less, self._judge(less, limit)) for less in smaller_yards(yard) if not clock.expired())
                same = ((less, fault) for less, fault in outcomes if getattr(fault, "kind", None) == kind)
                if (smaller := next(same, None)) is None:
                    break
                self.found[kind] = _Found(smaller[0], str(smaller[1]), limit)

    def _judge(self, yard: Instance, limit: float) -> Result | SolverError:
        truth = solve(yard, "exhaustive", time_limit=30)
        if truth.interrupted:
            raise KeyboardInterrupt
        if truth.status not in ("optimal", "infeasible"):
            raise InputError(f"{yard.name} is too large for exhaustive search. Give a smaller yard.")
        work = partial(_run, self._choice, yard, limit, self._settings.workers, self._settings.seed)
        outcome: Result | Exception = self._pool.call(Task(work, seconds=2 * limit + 6, megabytes=4096))
        if isinstance(outcome, SolverError):
            return outcome
        if isinstance(outcome, Exception):
            raise outcome
        return _contradiction(outcome, truth.relocations) or outcome


def _own_status(result: Result) -> str:
    """A plan that a model was only handed is not its work."""
    return "unknown" if result.statistics.get("borrowed_plan") else result.status


def _contradiction(result: Result, optimum: int | None) -> SolverError | None:
    if optimum is None or (result.lower_bound is not None and result.lower_bound <= optimum):
        return None
    truth = f"but exhaustive search finds a plan of {optimum}."
    if result.status == "infeasible":
        return SolverError(f'It says "infeasible", {truth}', "false-infeasible")
    if result.status == "optimal":
        return SolverError(f"It calls {result.relocations} optimal, {truth}", "false-optimum")
    return SolverError(f"It claims a lower bound of {result.lower_bound}, {truth}", "false-bound")


def _takes_limits(choice: Choice) -> bool:
    return handles_move_limits(choice.load())


def _run(choice: Choice, yard: Instance, limit: float, workers: int, seed: int) -> Result:
    """In the child. A run that is late after importing something gets a second chance."""
    choice.load()
    for _ in range(2):
        modules = len(sys.modules)
        result = solve_with(yard, choice, Settings(limit, workers, seed))
        if result.seconds <= limit + _LATE:
            return result
        if len(sys.modules) == modules:
            break
    raise SolverError(f"It ran for at least {result.seconds:.1f} s under a time limit of {limit:g} s.", "overrun")
