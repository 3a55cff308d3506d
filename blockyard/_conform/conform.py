"""`conform`: a solver's claims, held against yards whose best plans are known."""

import hashlib
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from blockyard._conform.cases import GIVEN, LARGE, RANDOM, Case, demanding_cases, solved
from blockyard._conform.cases import cases as all_cases
from blockyard._conform.pace import Pace
from blockyard._conform.result import Conformance, Coverage, Fault
from blockyard._conform.trial import Outcome, Trial
from blockyard._conform.yards import smaller_yards
from blockyard._processes.pool import Pool
from blockyard._solve.registry import Choice, choose
from blockyard._solve.solve import make_settings
from instances.errors import InputError, notify, require_whole
from instances.files.disk import AnyPath, make_folder
from instances.files.writing import write_instance
from instances.instance import RULES, Instance
from instances.plain import plain_arguments
from instances.quoting import command_line
from instances.solving.settings import Settings, Solver
from instances.solving.support import MOVE_LIMIT, refusal, unhandled

_CASES = 400
# Unless the number of cases is given, each part ends so many seconds after the start of the whole.
_END_AFTER_A_FAULT, _END_OF_CASES, _END_OF_SECOND_LOOKS, _END_OF_SHRINKING = 7.0, 20.0, 23.0, 26.0
_SHRINKING_SECONDS = 20.0
_SECOND_LOOK = 3  # times the time limit
_REFERENCE_SECONDS = 2.0  # for our own plan of a smaller yard


@plain_arguments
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
    supports: Iterable[str] = (),
) -> Conformance:
    """Run a solver, in a process of its own, on yards whose optima are known. Each kind of fault is shrunk.

    By default it tries up to 400 yards within 30 seconds; `cases` sets their number, and `instance` gives just one.
    `time_limit` is for each run. The shrunken yards are saved in the folder `out`, if that is given. Each added
    rule that the solver declares is tested too; `supports` declares them for a program.
    """
    settings, choice = make_settings(time_limit, workers, seed), choose(solver, supports=supports)
    total = 1 if instance else _CASES if cases is None else cases
    require_whole("The number of cases", total, 1)
    folder, interrupted = None if out is None else make_folder(out), True
    handled = frozenset([MOVE_LIMIT])
    with Pool(1, workers) as pool:
        trial = Trial(pool, choice, settings)
        test = _Test(trial, time_limit, hurried=cases is None and instance is None)
        with suppress(KeyboardInterrupt):
            handled = trial.handled()
            if "lengths" in handled and "row_lengths" not in handled:
                notify("A yard with lengths has row_lengths too, so none is tried. Declare row_lengths as well.")
            if instance and (reason := refusal(choice.label, handled, instance, "Give a yard without that.")):
                raise InputError(reason)
            stream = [solved(GIVEN, instance)] if instance else all_cases(seed, handled)
            fitting = (case for case in stream if not unhandled(handled, case.yard))
            test.run(islice(fitting, total), lambda done: on_progress(done, total) if on_progress else None)
            test.look_again()
            if not instance:
                test.shrink()
            interrupted = False
    faults = [_fault(kind, found, folder, choice, settings) for kind, found in test.found.items()]
    kinds = Counter(outcome.fault.kind for _, outcome in test.runs if outcome.fault)
    return Conformance(
        solver=choice.label,
        cases=len(test.runs),
        failures=kinds.total(),
        counterexample=faults[0] if faults else None,
        faults=faults,
        kinds=dict(kinds),
        outcomes=dict(Counter(outcome.status for _, outcome in test.runs)),
        seconds=round(settings.elapsed(), 3),
        interrupted=interrupted,
        coverage=test.coverage(),
        largest=_largest([case for case, outcome in test.runs if outcome.matches(case)]),
        rules={rule: sum(rule in case.yard.rules for case, _ in test.runs) for rule in RULES if rule in handled},
        unreached=0 if instance else _unreached(test, handled),
    )


class _Found(NamedTuple):
    case: Case
    message: str
    time_limit: float


class _Test:
    """All the runs of one solver. `found` has a case for each kind of fault."""

    def __init__(self, trial: Trial, time_limit: float, hurried: bool) -> None:
        self._trial, self._time_limit, self._hurried = trial, time_limit, hurried
        self._clock, self._pace = Settings(math.inf), Pace(time_limit)
        self._accepted: dict[int, bool | None] = {}  # by the number of the run
        self.runs: list[tuple[Case, Outcome]] = []
        self.found: dict[str, _Found] = {}

    def run(self, cases: Iterable[Case], on_progress: Callable[[int], None]) -> None:
        for case in cases:
            outcome = self._judge(case, self._pace.limit_for(case))
            self._pace.note(case, outcome)
            self.runs.append((case, outcome))
            on_progress(len(self.runs))
            if "overrun" in self.found or self._is_past(_END_AFTER_A_FAULT if self.found else _END_OF_CASES):
                return

    def look_again(self) -> None:
        """Fix a model to each plan, and give a solver that proves things more time where it fell short.

        A sound model may refuse a valid plan, as when it breaks a symmetry. So only a false claim is a fault.
        """
        proves = any(outcome.status == "optimal" and case.cost for case, outcome in self.runs)
        short = [not outcome.matches(case) and case.need != GIVEN for case, outcome in self.runs]
        for number in sorted(range(len(self.runs)), key=lambda number: not short[number]):
            if self.found or self._is_past(_END_OF_SECOND_LOOKS):
                return
            case, _ = self.runs[number]
            accepted = self._accepted[number] = self._trial.accepts(case, self._time_limit)
            is_worth_it = accepted is False or (accepted is None and proves and case.need not in (LARGE, RANDOM))
            if short[number] and is_worth_it:
                self.runs[number] = case, self._judge(case, _SECOND_LOOK * self._time_limit)

    def shrink(self) -> None:
        left = _END_OF_SHRINKING - self._clock.elapsed() if self._hurried else math.inf
        clock = Settings(min(_SHRINKING_SECONDS, left))
        for kind in self.found:
            while smaller := self._smaller(kind, clock):
                self.found[kind] = smaller

    def coverage(self) -> list[Coverage]:
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for number, (case, outcome) in enumerate(self.runs):
            matched, accepted = outcome.matches(case), self._accepted.get(number)
            facts = {"yards": True, "matched": matched, "accepted": accepted, "refused": accepted is False}
            facts["doubtful"] = accepted is False and not matched and not outcome.fault
            counts[case.need].update(name for name, fact in facts.items() if fact)
        return [Coverage(need=need, **count) for need, count in counts.items()]

    def _judge(self, case: Case, limit: float) -> Outcome:
        outcome = self._trial.run(case, limit)
        if outcome.fault:
            self.found.setdefault(outcome.fault.kind, _Found(case, str(outcome.fault), limit))
        return outcome

    def _smaller(self, kind: str, clock: Settings) -> _Found | None:
        case, _, limit = self.found[kind]
        for yard in smaller_yards(case.yard):
            if clock.expired():
                break
            with suppress(InputError):
                less = solved(case.need, yard, _REFERENCE_SECONDS)
                if (fault := self._trial.run(less, limit).fault) and fault.kind == kind:
                    return _Found(less, str(fault), limit)
        return None

    def _is_past(self, seconds: float) -> bool:
        return self._hurried and self._clock.elapsed() > seconds


def _unreached(test: _Test, handled: frozenset[str]) -> int:
    shipped = (case for case in demanding_cases() if case.need != LARGE)
    wanted = [case.yard for case in shipped if not unhandled(handled, case.yard)]
    tried = [case.yard for case, _ in test.runs]
    return sum(yard not in tried for yard in wanted)


def _largest(cases: list[Case]) -> dict[str, int]:
    sizes = [(len(yard.blocks), len(yard.rows), yard.row_capacity, yard.periods) for _, yard, _ in cases]
    return dict(zip(("blocks", "rows", "row_capacity", "periods"), map(max, zip(*sizes, strict=True)), strict=False))


def _fault(kind: str, found: _Found, folder: Path | None, choice: Choice, settings: Settings) -> Fault:
    """This saves the yard, if there is a folder."""
    nameless = found.case.yard.replace(name="")
    yard = nameless.replace(name=f"{kind}-{hashlib.sha256(nameless.to_json().encode()).hexdigest()[:6]}")
    command = None
    if folder:
        write_instance(yard, path := folder / f"{yard.name}.json")
        words = ["conform", choice.label, "--instance", str(path), "--time-limit", f"{found.time_limit:g}"]
        words += ["--supports", ",".join(sorted(choice.supports))] * bool(choice.supports)
        words += ["--seed", str(settings.seed)] * (settings.seed != 0)
        command = command_line(*words, *["--workers", str(settings.workers)] * (settings.workers != 1))
    return Fault(kind=kind, instance=yard, message=found.message, command=command, plan=found.case.plan)
