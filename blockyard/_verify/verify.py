"""`verify`: one case or a sweep, on this machine's cores or on a cluster."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import cloudpickle

from blockyard._machine import cores
from blockyard._processes.cluster import running
from blockyard._processes.pool import Task
from blockyard._solve.registry import Choice, choose
from blockyard._solve.solve import consult, make_settings
from blockyard._verify import sweep as sweeps
from blockyard._verify.registry import Construction, ReductionChoice, choose_reduction
from blockyard._verify.result import Counterexample, Verification
from blockyard._verify.sweep import Item, Sweep
from blockyard._verify.tally import COUNTS, COVERAGE, Tally
from instances.errors import InputError, notify
from instances.feasibility import find_overflow
from instances.instance import Instance
from instances.plain import plain_arguments
from instances.quoting import command_line
from instances.solving.answer import Answer
from instances.solving.incumbent import Incumbent
from instances.solving.settings import Settings, Solver
from reductions.mes_source import MES
from reductions.verifier import Case, examine, shrink

_FEW_CASES = 500  # so few stay in this process, where a reduction need not be one that can be sent to another
_SHRINKING_SECONDS = 40.0


@plain_arguments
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
    case: str | None = None,
) -> Verification:
    """Hold a reduction against one case, every case up to `max_size`, or `random` planted cases of the given `size`.

    One case of MES is a `permutation` with `q` and `r`. One of any source is a `case` such as "3:17", the 17th of size
    3. `solver` decides the yards, and must agree with `cross_check` if that is given. `time_limit` is for one decision.
    `on_progress` gets the cases done and their total. An interrupt returns the counts so far, with `interrupted` set.
    """
    settings = make_settings(time_limit, cores() if workers is None else workers, seed)
    if sum(given is not None for given in (permutation, max_size, random, case)) != 1:
        raise InputError("Give exactly one of --permutation (with -q and -r), --max-size, --random and --case.")
    if size is not None and random is None:
        raise InputError("--size goes with --random. Add that, or drop --size.")
    if (q is not None or r is not None) and permutation is None and random is None:
        raise InputError(f"{'--case names' if case else '--max-size covers every'} q and r. Drop -q and -r.")
    choice, solvers = choose_reduction(reduction), _solvers(solver, cross_check)
    source = choice.load().source
    if permutation is not None:
        sweep = sweeps.one_case(source, permutation, q, r)
    elif random is not None:
        sweep = sweeps.planted(source, random, size, q, r, seed)
    else:
        sweep = sweeps.numbered_case(source, case) if max_size is None else sweeps.all_cases(source, max_size)  # type: ignore[arg-type]
    is_single = sweep.total == 1
    trial = _Trial(choice, solvers, time_limit, settings.workers if is_single else 1, seed, keep=is_single)
    is_quick = sweep.total <= _FEW_CASES and max_size is not None and [c.label for c in solvers] == ["exhaustive"]
    tally, shown, interrupted = Tally(), None, False
    try:
        if scheduler is None and (is_single or is_quick or settings.workers == 1):
            parts: Iterator[Tally] = (trial.run([item]) for item in sweep.items)
        else:
            parts = _spread(trial, sweep, random is not None, min(settings.workers, cores()), scheduler)
        for part in parts:
            tally.absorb(part)
            shown = tally.kept and tally.kept[1]
            if on_progress:
                on_progress(tally.total("cases"), sweep.total)
        if shown and shown.kind:
            again = partial(trial.examiner(_SHRINKING_SECONDS / 8), tries=sweeps.MOST_TRIES)
            shown = shrink(shown, source, again, Settings(_SHRINKING_SECONDS))
    except KeyboardInterrupt:
        interrupted = True
    place = case or (sweeps.place_of(tally.kept[0]) if tally.kept else "")
    return Verification(
        reduction=choice.label,
        **{name: tally.total(name) for name in COUNTS},
        counterexample=trial.counterexample(shown, None if source is MES else place) if shown and shown.kind else None,
        solvers=[choice.label for choice in solvers],
        sizes={s: {name: counts[name] for name in COUNTS} for s, counts in sorted(tally.sizes.items())},
        sorts=dict(sorted(tally.sorts.items())),
        kinds=dict(sorted(tally.kinds.items())),
        certificates={name: tally.total(name) for name in ("forward", "backward")},
        seconds=round(settings.elapsed(), 3),
        interrupted=interrupted,
        source=source.name,
        edge_cases={name: tally.edges[name] for name in COUNTS},
        coverage={name: tally.coverage[name] for name in COVERAGE},
        case=shown,
    )


def _solvers(solver: str | Solver, cross_check: str | Solver | None) -> tuple[Choice, ...]:
    solvers = tuple(choose(named) for named in (solver, cross_check) if named is not None)
    if len({(choice.label, id(choice.source) if callable(choice.source) else 0) for choice in solvers}) < len(solvers):
        raise InputError(f"--cross-check names {solvers[0].label} again. Name another solver, such as stays.")
    for choice in solvers:
        if choice.doubt:
            notify(f'Each "no plan" of {choice.label} is claimed {choice.doubt}, and no replay can check it.')
    return solvers


@dataclass(frozen=True)
class _Trial:
    reduction: ReductionChoice
    solvers: tuple[Choice, ...]
    time_limit: float
    workers: int
    seed: int
    keep: bool

    def run(self, items: Iterable[Item]) -> Tally:
        tally, examine_one = Tally(), self.examiner(self.time_limit)
        for item in items:
            tally.add(item, examine_one(item.problem, item.tries), self.keep)
        return tally

    def run_packed(self, items: bytes) -> bytes:
        """In another process. A case may be of a class from the reduction's own file, so that is loaded first."""
        self.reduction.load()
        return bytes(cloudpickle.dumps(self.run(cloudpickle.loads(items))))

    def examiner(self, seconds: float) -> Callable[..., Case]:
        seconds = min(seconds, self.time_limit)
        deciders = [(choice.label, partial(self._decide, choice, choice.load(), seconds)) for choice in self.solvers]
        return partial(examine, reduction=self.reduction.load(), deciders=deciders, time_limit=seconds, seed=self.seed)

    def counterexample(self, case: Case, place: str | None) -> Counterexample:
        """A case of MES is named by itself. Any other is named by the `place` of the case that it was shrunk from."""
        problem = case.problem
        fields: dict[str, Any] = {} if place else vars(problem)
        words = ["--case", place] if place else ["--permutation", ",".join(map(str, problem.permutation))]
        words += [] if place else ["-q", str(problem.q), "-r", str(problem.r)]
        words += ["--reduction", self.reduction.label, *["--seed", str(self.seed)] * (self.seed != 0)]
        for flag, choice in zip(("--solver", "--cross-check"), self.solvers, strict=False):
            words += [flag, choice.label] if (flag, choice.label) != ("--solver", "exhaustive") else []
        command = command_line("verify", *words)
        return Counterexample(**fields, problem=str(problem), kind=case.kind, message=case.message, command=command)

    def _decide(self, choice: Choice, solver: Solver, seconds: float, instance: Instance, budget: int) -> Answer:
        if find_overflow(instance):
            return Answer(infeasible=True)
        best = Incumbent(instance, lambda _: None)
        consult(instance, choice, solver, Settings(seconds, self.workers, self.seed, budget=budget), best)
        return best.answer()


def _spread(trial: _Trial, sweep: Sweep, large: bool, processes: int, scheduler: str | None) -> Iterator[Tally]:
    """Batches are small enough to keep the cores evenly loaded, and on a cluster large enough to pay for a process."""
    size = min(max(1 if large else 20, sweep.total // 40), (1 if large else 200) * (20 if scheduler else 1))
    batches = iter(lambda: [*islice(sweep.items, size)], [])
    tasks = (Task(partial(trial.run_packed, _packed(batch)), batch[0].problem) for batch in batches)
    with running(tasks, processes=processes, scheduler=scheduler) as outcomes:
        for task, outcome in outcomes:
            if isinstance(outcome, Exception):
                raise type(outcome)(f"In the cases from {task.key} on: {outcome}")
            yield cloudpickle.loads(outcome)


def _packed(batch: list[Item]) -> bytes:
    try:
        return bytes(cloudpickle.dumps(batch))
    except Exception as error:
        raise InputError(f"A case cannot be sent to another process ({error}). Give --workers 1.") from None
