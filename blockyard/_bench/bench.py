"""`bench`: every run in a process of its own, saved as soon as it ends."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from blockyard._bench import folder as saved
from blockyard._bench.folder import Campaign, Entry
from blockyard._bench.running import Facts, relaxation_task, run_task, vetted_relaxation, vetted_run
from blockyard._bench.sources import gather
from blockyard._bench.tracking import Tracked, digest, files_of
from blockyard._machine import cores
from blockyard._processes.cluster import running
from blockyard._processes.pool import Pool, Task
from blockyard._solve.loading import compile_for
from blockyard._solve.registry import Choice, choose
from blockyard._solve.solve import make_settings, solve_with
from cpmodels.engine.solver import ModelSolver
from instances.errors import InputError, listed, notify, require_whole
from instances.files.disk import AnyPath, make_folder
from instances.instance import Instance
from instances.plain import plain_arguments
from instances.solving.settings import Settings, Solver
from instances.solving.support import known_rules

_EMPTY = {"periods": 1, "row_capacity": 1, "rows": [[]]}
_LOADING_SECONDS = 120


@plain_arguments
def bench(
    instances: Iterable[AnyPath | Instance] | AnyPath,
    solvers: Sequence[str | Solver],
    out: AnyPath,
    *,
    seeds: Iterable[int] = (0,),
    time_limit: float = 60.0,
    memory_limit: int = 4096,
    workers: int = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    reading: Mapping[str, Any] | None = None,
    on_progress: Callable[[int, int], None] | None = None,
    afresh: Sequence[str | Solver] = (),
    relaxation: bool = False,
    depends_on: Iterable[AnyPath] = (),
    supports: Iterable[str] = (),
    reuse_processes: bool = False,
) -> Campaign:
    """Run every solver on every yard with every seed, and keep the runs in the folder `out`.

    `instances` are yards, files, folders or `suite:NAME`; `reading` holds arguments for `read_instance`. Each run has
    `workers` threads and `memory_limit` megabytes, and `jobs` run at once: by default as many as the cores allow.
    Runs that are in the folder already are not repeated, except those of the solvers in `afresh`. Each solver that is
    not built in counts as changed when a file in `depends_on` has. With `relaxation`, each formulation's linear
    relaxation is solved too. `supports` declares the added rules that the programs handle. With `reuse_processes`, one
    process makes many runs, which saves loading the solver for each. An interrupt returns the campaign as far as it
    got.
    """
    seeds = [make_settings(time_limit, workers, seed).seed for seed in dict.fromkeys(seeds)]
    require_whole("The memory limit", memory_limit, 1)
    choices = _choices([solvers] if isinstance(solvers, str) else solvers, workers, known_rules(supports, "--supports"))
    stale = _labels([afresh] if isinstance(afresh, str) else afresh, choices)
    processes = 1 if scheduler else _processes(workers, jobs)
    yards = gather([instances] if isinstance(instances, str | PathLike) else instances, reading or {})
    looks = _look_at(choices)
    files = [depends_on] if isinstance(depends_on, str | PathLike) else depends_on
    shared = tuple(sorted(Path(file).absolute() for file in files))
    tracked = {k: Tracked.now(c, () if c.built_in else looks[k].files + shared) for k, c in choices.items()}
    limits = {"time_limit": float(time_limit), "memory_limit": memory_limit, "workers": workers}
    planned = list(_plan(yards, seeds, tracked, limits))

    folder = make_folder(out)
    saved.set_aside(folder, stale)
    copies = {job.entry.instance_hash: yards[job.entry.instance] for job in planned}
    saved.enrol(folder, [job.entry for job in planned], copies.items(), {k: s.hash for k, s in tracked.items()})
    missing = [job for job in planned if saved.saved_run(folder, job.entry) is None]
    relaxed = [job for job in planned if relaxation and job.entry.seed == seeds[0] and looks[job.entry.solver].is_model]
    to_do = missing + [job._replace(is_relaxation=True) for job in relaxed if _lacks_relaxation(folder, job)]

    total = len(planned) + len(relaxed)
    report_progress = on_progress or (lambda done, total: None)
    report_progress(total - len(to_do), total)
    tasks = (_task(job, yards[job.entry.instance], tracked[job.entry.solver]) for job in to_do)
    with (
        suppress(KeyboardInterrupt),
        running(
            tasks, processes=processes, threads=workers, fresh=not reuse_processes, scheduler=scheduler
        ) as outcomes,
    ):
        for label in {job.entry.solver for job in missing if scheduler is None}:
            compile_for(choices[label])  # now, so that compiling takes no core from a run
        for done, (task, outcome) in enumerate(outcomes, total - len(to_do) + 1):
            entry, facts, is_relaxation = task.key
            if is_relaxation:
                saved.save_relaxation(folder, vetted_relaxation(outcome, facts))
            else:
                saved.save_run(folder, entry, vetted_run(outcome, yards[entry.instance], facts, scheduler is None))
            report_progress(done, total)
    return replace(saved.read_campaign(folder), reused=len(planned) - len(missing))


class _Job(NamedTuple):
    """A run; or the linear relaxation of that run's solver on its yard."""

    entry: Entry
    facts: Facts
    is_relaxation: bool = False


def _plan(yards: dict[str, Instance], seeds: list[int], solvers: dict[str, Tracked], limits: Facts) -> Iterator[_Job]:
    for name, yard in yards.items():
        instance = {"instance": name, "instance_hash": digest(yard.to_json())}
        for seed, label in ((seed, label) for seed in seeds for label in solvers):
            run = {**instance, "solver": label, "seed": seed}
            facts = {**run, **limits, "solver_hash": solvers[label].hash}
            yield _Job(Entry(key=digest(json.dumps(facts, sort_keys=True)), **run), facts)


def _task(job: _Job, yard: Instance, solver: Tracked) -> Task:
    if job.is_relaxation:
        return relaxation_task(yard, solver.choice, job.facts, job)
    return run_task(yard, solver, job.facts, job)


def _lacks_relaxation(folder: Path, job: _Job) -> bool:
    """One that failed is tried again if there is more time now."""
    known = saved.saved_relaxation(folder, job.entry.instance_hash, job.entry.solver, job.facts["solver_hash"])
    return known is None or (known.value is None and known.time_limit < job.facts["time_limit"])


def _choices(solvers: Sequence[str | Solver], workers: int, supports: frozenset[str]) -> dict[str, Choice]:
    choices: dict[str, Choice] = {}
    for choice in (choose(solver, supports=supports) for solver in solvers):
        if choice.label in choices:
            raise InputError(f"The solver {choice.label} is named twice. Name each once.")
        for option in ("num_workers", "num_search_workers"):
            if choice.options.get(option, 1) not in range(1, workers + 1):
                raise InputError(f"{choice.label} would start more threads than --workers {workers}. Raise that.")
        if "random_seed" in choice.options:
            notify(f"{choice.label} sets CP-SAT's seed itself, so --seed does not change its search.")
        choices[choice.label] = choice
    if not choices:
        raise InputError("There is no solver to run. Name one with --solver.")
    return choices


def _labels(afresh: Sequence[str | Solver], choices: dict[str, Choice]) -> set[str]:
    labels = {solver if isinstance(solver, str) else choose(solver).label for solver in afresh}
    if unknown := sorted(labels - choices.keys()):
        raise InputError(f"--afresh names {unknown[0]}, but --solver does not. Choose from {listed(choices)}.")
    return labels


def _processes(workers: int, jobs: int | None) -> int:
    jobs = max(1, cores() // workers) if jobs is None else jobs
    require_whole("The number of jobs", jobs, 1)
    if jobs * workers > cores():
        raise InputError(
            f"{jobs} x {workers} threads are more than the {cores()} cores here, and would spoil the timings. "
            "Lower --jobs or --workers."
        )
    return jobs


class _Look(NamedTuple):
    """What only a loaded solver can tell."""

    files: tuple[Path, ...] = ()
    is_model: bool = False


def _look_at(choices: dict[str, Choice]) -> dict[str, _Look]:
    """Load each solver once. A misspelt option or function is bad input, and should not turn into failed runs."""
    looks = {}
    with Pool(1) as pool:
        for label, choice in choices.items():
            look = _load(choice) if choice.built_in else pool.call(Task(partial(_load, choice), None, _LOADING_SECONDS))
            if isinstance(look, InputError):
                raise look
            looks[label] = look if isinstance(look, _Look) else _Look()  # one that dies as it loads fails in each run
    return looks


def _load(choice: Choice) -> _Look:
    if choice.built_in and choice.options and solve_with(Instance(**_EMPTY), choice, Settings(1)).interrupted:
        raise KeyboardInterrupt
    return _Look(files_of(choice), isinstance(choice.load(), ModelSolver))
