"""`bench`: every run in a process of its own, saved as soon as it ends."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from os import PathLike
from typing import Any

from blockyard._bench.folder import Campaign, Entry, Run, enrol, read_campaign, save_run, saved_run
from blockyard._bench.sources import code_hash, digest, gather
from blockyard._machine import cores, hardware, versions
from blockyard._processes.cluster import running
from blockyard._processes.pool import Pool, Task
from blockyard._solve.loading import compile_for, load_for
from blockyard._solve.registry import Choice, choose
from blockyard._solve.solve import make_settings, solve_with
from instances.checker import check
from instances.errors import InputError, SolverError, require_whole
from instances.files.disk import AnyPath, make_folder
from instances.instance import Instance
from instances.solving.settings import Settings, Solver

_START_AND_STOP = 6.0  # seconds, and a fifth of the limit besides, after which a run that is still there is killed
_EMPTY = {"periods": 1, "row_capacity": 1, "rows": [[]]}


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
) -> Campaign:
    """Run every solver on every yard with every seed, and keep the runs in the folder `out`.

    `instances` are yards, files, folders or `suite:NAME`; `reading` holds arguments for `read_instance`. Each run has
    `workers` threads and `memory_limit` megabytes, and `jobs` run at once: by default as many as the cores allow.
    Runs that are in the folder already are not repeated. An interrupt returns the campaign as far as it got.
    """
    seeds = [make_settings(time_limit, workers, seed).seed for seed in dict.fromkeys(seeds)]
    require_whole("The memory limit", memory_limit, 1)
    choices = _choices([solvers] if isinstance(solvers, str) else solvers, workers)
    processes = 1 if scheduler else _processes(workers, jobs)
    yards = gather([instances] if isinstance(instances, str | PathLike) else instances, reading or {})
    hashes = {name: digest(yard.to_json()) for name, yard in yards.items()}
    codes = {label: code_hash(choice) for label, choice in choices.items()}
    shared = {"time_limit": float(time_limit), "memory_limit": memory_limit, "workers": workers}
    planned: list[tuple[Entry, dict[str, Any]]] = []
    for name, seed, label in ((name, seed, label) for name in yards for seed in seeds for label in choices):
        run = {"instance": name, "instance_hash": hashes[name], "solver": label, "seed": seed}
        facts = {**run, **shared, "solver_hash": codes[label]}
        planned.append((Entry(key=digest(json.dumps(facts, sort_keys=True)), **run), facts))
    folder = make_folder(out)
    missing = [(entry, facts) for entry, facts in planned if saved_run(folder, entry) is None]
    needed = [choices[label] for label in dict.fromkeys(entry.solver for entry, _ in missing)]
    _try_out(needed)
    enrol(folder, [entry for entry, _ in planned], ((hashes[name], yard) for name, yard in yards.items()), codes)
    tasks = (_task(entry, facts, yards[entry.instance], choices[entry.solver]) for entry, facts in missing)
    report_progress = on_progress or (lambda done, total: None)
    report_progress(len(planned) - len(missing), len(planned))
    with (
        suppress(KeyboardInterrupt),
        running(tasks, processes=processes, threads=workers, fresh=True, scheduler=scheduler) as outcomes,
    ):
        for choice in needed if scheduler is None else ():
            compile_for(choice)  # now, so that compiling takes no core from a run
        for done, (task, outcome) in enumerate(outcomes, len(planned) - len(missing) + 1):
            entry, facts = task.key
            save_run(folder, entry, _vetted(outcome, yards[entry.instance], facts, here=scheduler is None))
            report_progress(done, len(planned))
    return read_campaign(folder)


def _choices(solvers: Sequence[str | Solver], workers: int) -> dict[str, Choice]:
    choices: dict[str, Choice] = {}
    for choice in map(choose, solvers):
        if choice.label in choices:
            raise InputError(f"The solver {choice.label} is named twice. Name each once.")
        for option in ("num_workers", "num_search_workers"):
            if choice.options.get(option, 1) not in range(1, workers + 1):
                raise InputError(f"{choice.label} would start more threads than --workers {workers}. Raise that.")
        choices[choice.label] = choice
    if not choices:
        raise InputError("There is no solver to run. Name one with --solver.")
    return choices


def _processes(workers: int, jobs: int | None) -> int:
    jobs = max(1, cores() // workers) if jobs is None else jobs
    require_whole("The number of jobs", jobs, 1)
    if jobs * workers > cores():
        raise InputError(
            f"{jobs} x {workers} threads are more than the {cores()} cores here, and would spoil the timings. "
            "Lower --jobs or --workers."
        )
    return jobs


def _try_out(choices: list[Choice]) -> None:
    """A misspelt option or function is bad input, and should not turn into a campaign of failures."""
    with Pool(1) as pool:
        for choice in choices:
            if choice.built_in:
                _load(choice)
            elif isinstance(outcome := pool.call(Task(partial(_load, choice), seconds=120)), InputError):
                raise outcome


def _load(choice: Choice) -> None:
    choice.load()
    if choice.built_in and choice.options and solve_with(Instance(**_EMPTY), choice, Settings(1)).interrupted:
        raise KeyboardInterrupt


def _task(entry: Entry, facts: dict[str, Any], instance: Instance, choice: Choice) -> Task:
    seconds = 1.2 * facts["time_limit"] + _START_AND_STOP
    prepare = partial(load_for, choice) if choice.built_in else None
    return Task(partial(_run, instance, choice, facts), (entry, facts), seconds, facts["memory_limit"], prepare)


def _run(instance: Instance, choice: Choice, facts: dict[str, Any]) -> Run:
    """In the child. Libraries are loaded before the clock starts, for every solver alike."""
    facts = {**facts, "versions": versions(), "hardware": hardware()}
    try:
        choice.load()
        result = solve_with(instance, choice, Settings(facts["time_limit"], facts["workers"], facts["seed"]))
    except (SolverError, InputError) as error:
        return Run(**facts, failure=getattr(error, "kind", "crash"), message=str(error))
    if result.statistics.get("abandoned"):
        return Run(**facts, failure="overrun", message=result.message)
    return Run(**facts, result=result)


def _vetted(outcome: Run | Exception, instance: Instance, facts: dict[str, Any], here: bool) -> Run:
    """The plan is replayed again out here, where the solver could not reach the checker."""
    if isinstance(outcome, Run):
        if not (outcome.result and outcome.result.plan and (fault := check(instance, outcome.result).message)):
            return outcome
        outcome = SolverError(fault, "invalid-plan")
    if not isinstance(outcome, SolverError):
        raise outcome
    machine = {"versions": versions(), "hardware": hardware()} if here else {"versions": {}, "hardware": {}}
    return Run(**facts, **machine, failure=outcome.kind, message=str(outcome))
