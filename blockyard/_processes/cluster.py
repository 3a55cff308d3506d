"""The same tasks on a Dask cluster. Each still runs in a child process, so a crash or a hang harms no Dask worker."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

import cloudpickle

from blockyard._processes.pool import Outcomes, Pool, Task
from blockyard._processes.roster import Roster
from instances.errors import InputError, SolverError

_POLL = 0.5  # seconds between two looks at the workers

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
        try:
            yield from _Dispatcher(dask, client, tasks, threads).outcomes()
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"The cluster at {address} failed ({type(error).__name__}: {error}). The finished runs are saved. "
                "Check that the cluster is up, and run the command again."
            ) from None


class _Sent(NamedTuple):
    task: Task
    worker: str
    is_suspect: bool


class _Dispatcher:
    """Gives each task to one worker that has room for it. Left to itself, Dask would choose any worker.

    A task whose worker dies is a suspect, but the cause may have been another task, or the machine. So it is tried once
    more, after all the others and alone on its worker. If that worker dies too, the task has failed.
    """

    def __init__(self, dask: Any, client: Any, tasks: Iterable[Task], threads: int) -> None:
        self._dask, self._client, self._threads = dask, client, threads
        self._roster = Roster(client, threads)
        self._waiting = iter(tasks)
        self._next = next(self._waiting, None)
        self._suspects: deque[Task] = deque()
        self._sent: dict[Any, _Sent] = {}  # by future

    def outcomes(self) -> Outcomes:
        while self._next or self._suspects or self._sent:
            places = self._roster.places()
            yield from self._collect(places)
            self._hand_out(places)
            if self._sent:
                with suppress(TimeoutError), self._client.as_current():
                    self._dask.wait(list(self._sent), _POLL, "FIRST_COMPLETED")
            elif self._next or self._suspects:
                self._roster.wait(_POLL)

    def _hand_out(self, places: dict[str, int]) -> None:
        for worker, count in places.items():
            busy = sum(sent.worker == worker for sent in self._sent.values())
            while self._next and busy < count:
                self._send(self._next, worker, is_suspect=False)
                self._next, busy = next(self._waiting, None), busy + 1
            if self._suspects and not busy and all(sent.is_suspect for sent in self._sent.values()):
                self._send(self._suspects.popleft(), worker, is_suspect=True)

    def _send(self, task: Task, worker: str, is_suspect: bool) -> None:
        parcel = cloudpickle.dumps((_run_alone, replace(task, key=None), self._threads))
        future = self._client.submit(_opener(), parcel, workers=[worker], pure=False)
        self._sent[future] = _Sent(task, worker, is_suspect)

    def _collect(self, places: dict[str, int]) -> Outcomes:
        for future, sent in list(self._sent.items()):
            if not future.done() and sent.worker in places:
                continue
            del self._sent[future]
            if (reply := self._reply(future, sent.worker in places)) is not None:
                yield sent.task, cloudpickle.loads(reply)
            elif sent.is_suspect:
                yield sent.task, SolverError("The Dask worker that ran it died, and so did a second one.")
            else:
                self._suspects.append(sent.task)

    def _reply(self, future: Any, is_alive: bool) -> bytes | None:
        """None if the worker is lost."""
        with suppress(self._dask.KilledWorker, TimeoutError):
            if is_alive:
                return bytes(future.result(timeout=10))
        future.cancel()
        return None


def _opener() -> Callable[[bytes], bytes]:
    """A nested function travels as code, and the task as bytes. So the scheduler itself needs no Blockyard."""

    def blockyard_task(parcel: bytes) -> bytes:
        import pickle

        function, *arguments = pickle.loads(parcel)
        return pickle.dumps(function(*arguments))

    return blockyard_task


def _run_alone(task: Task, threads: int) -> Any:
    """On a Dask worker: run the task in a child until it ends or is cancelled. Other campaigns may hold cores too."""
    global _threads_in_use
    from distributed import get_worker

    worker: Any = get_worker()
    state = worker.state.tasks[worker.get_current_task()]
    with _threads_changed:
        _threads_changed.wait_for(lambda: _threads_in_use + threads <= worker.state.nthreads)
        _threads_in_use += threads
    try:
        with Pool(1, threads) as pool:
            return pool.call(task, abandoned=lambda: state.state not in ("executing", "resumed"))
    finally:
        with _threads_changed:
            _threads_in_use -= threads
            _threads_changed.notify_all()
