"""`verify`: one case or a sweep, on this machine's cores or on a cluster."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from blockyard._machine import cores
from blockyard._processes.cluster import running
from blockyard._processes.pool import Task
from blockyard._solve.registry import Choice, choose
from blockyard._solve.solve import consult, make_settings
from blockyard._verify.registry import Construction, ReductionChoice, choose_reduction
from blockyard._verify.result import Counterexample, Verification
from instances.errors import InputError, notify, require_whole
from instances.feasibility import find_overflow
from instances.instance import Instance
from instances.quoting import command_line
from instances.solving.answer import Answer
from instances.solving.incumbent import Incumbent
from instances.solving.settings import Settings, Solver
from reductions.mes import Problem
from reductions.sweeps import all_cases, count_cases, planted_cases
from reductions.verifier import Case, examine, shrink

_MOST_CASES = 5_000_000  # size 8 is under it; size 9 would take most of a day on two cores
_FEW_CASES = 500  # these are done before a child process has started
_SHRINKING_SECONDS = 40.0
_COUNTS = ("cases", "yes", "no", "undecided", "failures")


def verify(
    permutation: Sequence[int] | str | None = None,
    q: int | None = None,
    r: int | None = None,
    *,
    max_size: int | None = None,
    random: int | None = None,
    size: int | Sequence[int] | None = None,
    seed: int = 0,
    reduction: str | Construction = "theorem1",
    solver: str | Solver = "exhaustive",
    cross_check: str | Solver | None = None,
    time_limit: float = 60.0,
    workers: int | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[int, int], None] | None = None,
) -> Verification:
    """Hold a reduction against one case, every case up to `max_size`, or `random` planted cases of the given `size`.

    `solver` decides the yards, and must agree with `cross_check` if that is given. `time_limit` is for each decision.
    `on_progress` gets the cases done and their total. An interrupt returns the counts so far, with `interrupted` set.
    """
    settings = make_settings(time_limit, cores() if workers is None else workers, seed)
    problems, total = _problems(permutation, q, r, max_size, random, size, seed)
    solvers = tuple(choose(named) for named in (solver, cross_check) if named is not None)
    if len({(choice.label, id(choice.source) if callable(choice.source) else 0) for choice in solvers}) < len(solvers):
        raise InputError(f"--cross-check names {solvers[0].label} again. Name another solver, such as stays.")
    for choice in solvers:
        if choice.doubt:
            notify(f'Each "no plan" of {choice.label} is claimed {choice.doubt}, and no replay can check it.')
    trial = _Trial(choose_reduction(reduction), solvers, time_limit, settings.workers if total == 1 else 1, seed)
    tally, interrupted = _Tally(), False
    try:
        quick = total <= _FEW_CASES and max_size is not None and [c.label for c in solvers] == ["exhaustive"]
        if scheduler is None and (total == 1 or quick or settings.workers == 1):
            parts: Iterator[_Tally] = (trial.run([problem], keep=total == 1) for problem in problems)
        else:
            trial.reduction.load()
            parts = _spread(trial, problems, total, random is not None, min(settings.workers, cores()), scheduler)
        for part in parts:
            tally.absorb(part)
            if on_progress:
                on_progress(tally.total("cases"), total)
        if tally.case and tally.case.kind:
            tally.case = shrink(tally.case, trial.examiner(_SHRINKING_SECONDS / 8), Settings(_SHRINKING_SECONDS))
    except KeyboardInterrupt:
        interrupted = True
    return Verification(
        reduction=trial.reduction.label,
        **{name: tally.total(name) for name in _COUNTS},
        counterexample=_counterexample(tally.case, trial),
        solvers=[choice.label for choice in solvers],
        sizes={s: {name: counts[name] for name in _COUNTS} for s, counts in sorted(tally.sizes.items())},
        sorts=dict(sorted(tally.sorts.items())),
        kinds=dict(sorted(tally.kinds.items())),
        certificates={name: tally.total(name) for name in ("forward", "backward")},
        seconds=round(settings.elapsed(), 3),
        interrupted=interrupted,
        case=tally.case,
    )


@dataclass
class _Tally:
    sizes: dict[int, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    sorts: Counter[str] = field(default_factory=Counter)
    kinds: Counter[str] = field(default_factory=Counter)
    case: Case | None = None  # the first failure in the order of a sweep, or else the single case

    def total(self, name: str) -> int:
        return sum(counts[name] for counts in self.sizes.values())

    def add(self, case: Case, keep: bool) -> None:
        facts = {
            "cases": True,
            "yes": case.mes and case.mes.partition,
            "no": case.mes and not case.mes.partition,
            "undecided": case.undecided,
            "failures": case.kind,
            "forward": case.forward,
            "backward": case.backward,
        }
        self.sizes[case.problem.s].update(name for name, fact in facts.items() if fact)
        self.sorts.update([case.mes.sort] if case.mes else [])
        self.kinds.update([case.kind] if case.kind else [])
        if keep or case.kind:
            self._prefer(case)

    def absorb(self, other: "_Tally") -> None:
        for s, counts in other.sizes.items():
            self.sizes[s].update(counts)
        self.sorts.update(other.sorts)
        self.kinds.update(other.kinds)
        if other.case:
            self._prefer(other.case)

    def _prefer(self, case: Case) -> None:
        pair = (self.case or case, case)
        self.case = min(pair, key=lambda c: (c.problem.s, c.problem.permutation, c.problem.q, c.problem.r))


@dataclass(frozen=True)
class _Trial:
    reduction: ReductionChoice
    solvers: tuple[Choice, ...]
    time_limit: float
    workers: int
    seed: int

    def run(self, problems: Iterable[Problem], keep: bool = False) -> _Tally:
        tally = _Tally()
        for case in map(self.examiner(self.time_limit), problems):
            tally.add(case, keep)
        return tally

    def examiner(self, seconds: float) -> Callable[[Problem], Case]:
        seconds = min(seconds, self.time_limit)
        deciders = [(choice.label, partial(self._decide, choice, choice.load(), seconds)) for choice in self.solvers]
        return partial(examine, reduction=self.reduction.load(), deciders=deciders, time_limit=seconds)

    def _decide(self, choice: Choice, solver: Solver, seconds: float, instance: Instance, budget: int) -> Answer:
        if find_overflow(instance):
            return Answer(infeasible=True)
        best = Incumbent(instance, lambda _: None)
        consult(instance, choice, solver, Settings(seconds, self.workers, self.seed, budget=budget), best)
        return best.answer()


def _spread(
    trial: _Trial, problems: Iterator[Problem], total: int, large: bool, processes: int, scheduler: str | None
) -> Iterator[_Tally]:
    """Batches are small enough to keep the cores evenly loaded, and on a cluster large enough to pay for a process."""
    size = min(max(1 if large else 20, total // 40), (1 if large else 100) * (20 if scheduler else 1))
    tasks = (
        Task(partial(trial.run, batch, total == 1), batch) for batch in iter(lambda: [*islice(problems, size)], [])
    )
    with running(tasks, processes=processes, scheduler=scheduler) as outcomes:
        for task, outcome in outcomes:
            if isinstance(outcome, Exception):
                raise type(outcome)(f"In the cases from {task.key[0]} on: {outcome}")
            yield outcome


def _problems(
    permutation: Sequence[int] | str | None,
    q: int | None,
    r: int | None,
    max_size: int | None,
    random: int | None,
    size: int | Sequence[int] | None,
    seed: int,
) -> tuple[Iterator[Problem], int]:
    if sum(given is not None for given in (permutation, max_size, random)) != 1:
        raise InputError("Give exactly one of --permutation (with -q and -r), --max-size and --random.")
    if size is not None and random is None:
        raise InputError("--size goes with --random. Add that, or drop --size.")
    if permutation is not None:
        if q is None or r is None:
            raise InputError("--permutation needs both -q, the most vertices in a set, and -r, the most sets.")
        return iter([Problem(permutation, q, r)]), 1  # type: ignore[arg-type]
    if max_size is not None:
        if q is not None or r is not None:
            raise InputError("--max-size covers every q and r. Drop -q and -r.")
        return all_cases(max_size), _sweep_size(max_size)
    sizes = [18] if size is None else [size] if isinstance(size, int) else size
    for name, value in (("--random", random), ("--size", min(sizes, default=0)), ("q", 6 if q is None else q)):
        require_whole(name, value, 1)
    require_whole("r", 1 if r is None else r, 1)
    if max(sizes) > 1000:
        raise InputError(f"--size is {max(sizes):,}, past the limit of 1,000 for random cases. Give a smaller one.")
    return planted_cases(random or 0, sizes, q or 6, r, seed), _finishable(random or 0)


def _sweep_size(max_size: int) -> int:
    require_whole("--max-size", max_size, 1)
    if max_size > 30:
        digits = (math.lgamma(min(max_size, 10**15) + 1) + 2 * math.log(max_size)) / math.log(10)
        raise InputError(f"A sweep to that size has over 10^{int(digits)} cases. Keep to size 8, or use --random.")
    return _finishable(count_cases(max_size))


def _finishable(cases: int) -> int:
    if cases > _MOST_CASES:
        raise InputError(
            f"The sweep has {cases:,} cases, past the limit of {_MOST_CASES:,}. "
            "Keep --max-size to 8, and try larger sizes with --random 100 --size S."
        )
    return cases


def _counterexample(case: Case | None, trial: _Trial) -> Counterexample | None:
    if case is None or case.kind is None:
        return None
    problem = case.problem
    words = ["verify", "--permutation", ",".join(map(str, problem.permutation))]
    words += ["-q", str(problem.q), "-r", str(problem.r), "--reduction", trial.reduction.label]
    for flag, choice in zip(("--solver", "--cross-check"), trial.solvers, strict=False):
        words += [flag, choice.label] if (flag, choice.label) != ("--solver", "exhaustive") else []
    return Counterexample(**vars(problem), kind=case.kind, message=case.message, command=command_line(*words))
