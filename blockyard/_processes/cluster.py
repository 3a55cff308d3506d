"""The same tasks on a Dask cluster. Each still runs in a child process, so no crash or hang can harm a Dask worker."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import islice
from typing import Any

from blockyard._machine import cores
from blockyard._processes.pool import Outcomes, Pool, Task
from instances.errors import InputError, notify

_threads_in_use = 0
_threads_changed = threading.Condition()


@contextmanager
def running(
    tasks: Iterable[Task], *, processes: int, threads: int = 1, fresh: bool = False, scheduler: str | None = None
) -> Iterator[Outcomes]:
    """Each task with its outcome, from this machine or from the scheduler's workers."""
    if scheduler is None:
        with Pool(processes, threads, fresh) as pool:
            yield pool.run(tasks)
    else:
        with closing(_on_cluster(tasks, threads, scheduler)) as outcomes:
            yield outcomes


def _on_cluster(tasks: Iterable[Task], threads: int, address: str) -> Outcomes:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask. In Blockyard's folder, run: pip install '.[cluster]'") from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at {address} ({error}). Check it.") from None
    with client:
        if not client.nthreads():
            notify(f"The scheduler at {address} has no workers yet. Waiting for them.")
        waiting = iter(tasks)
        submitted: dict[Any, Task] = {}
        finished = dask.as_completed(loop=client.loop)
        while True:
            for task in islice(waiting, max(0, 2 * sum(client.nthreads().values()) + 8 - len(submitted))):
                future = client.submit(_run_alone, replace(task, key=None), threads, pure=False)
                submitted[future] = task
                finished.add(future)
            if not submitted:
                return
            future = next(finished)
            try:
                outcome = future.result()
            except Exception as error:
                raise _lost(address, error) from None
            yield submitted.pop(future), outcome


def _lost(address: str, error: Exception) -> InputError:
    return InputError(
        f"The cluster at {address} failed ({type(error).__name__}: {error}). Check that it is up and that every "
        "machine has this version of Blockyard, and run the command again."
    )


def _run_alone(task: Task, threads: int) -> Any:
    """On a Dask worker: wait for enough free cores, then run the task in a child until it ends or is cancelled."""
    global _threads_in_use
    from distributed import get_worker

    worker: Any = get_worker()
    state = worker.state.tasks[worker.get_current_task()]
    room = min(cores(), worker.state.nthreads)
    if threads > room:
        return InputError(f"A Dask worker has {room} threads, but a run needs {threads}. Lower --workers.")
    with _threads_changed:
        _threads_changed.wait_for(lambda: _threads_in_use + threads <= room)
        _threads_in_use += threads
    try:
        with Pool(1, threads) as pool:
            return pool.call(task, abandoned=lambda: state.state not in ("executing", "resumed"))
    finally:
        with _threads_changed:
            _threads_in_use -= threads
            _threads_changed.notify_all()
