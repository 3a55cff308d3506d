"""Tasks run in child processes, each under a limit of time and memory."""

import math
import pickle
import queue
import signal
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Self

from blockyard._processes.worker import Inbox, Worker
from instances.errors import InputError, SolverError

_POLL = 0.05
_WINDOWS_CTRL_C = 0xC000013A  # an exit code


@dataclass(frozen=True)
class Task:
    """A function to call elsewhere. It is killed if it passes `seconds` or `megabytes`. `key` stays with the caller.

    `prepare` is called first, in the same process and under no limit.
    """

    work: Callable[[], Any]
    key: Any = None
    seconds: float = math.inf
    megabytes: float = math.inf
    prepare: Callable[[], None] | None = None


Outcomes = Generator[tuple[Task, Any], None, None]


class Pool:
    """Up to `processes` children with `threads` each. With `fresh`, no child runs a second task.

    A task's outcome is its value, or else the `InputError` or `SolverError` that ended it. Leaving the `with` block
    leaves no child behind.
    """

    def __init__(self, processes: int, threads: int = 1, fresh: bool = False) -> None:
        self._processes, self._threads, self._fresh = processes, threads, fresh
        self._inbox: Inbox = queue.SimpleQueue()
        self._idle: list[Worker] = []
        self._starting: dict[Worker, Task] = {}
        self._busy: dict[Worker, tuple[Task, float]] = {}
        self._next_check = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for worker in (*self._idle, *self._starting, *self._busy):
            worker.kill()

    def call(self, task: Task, abandoned: Callable[[], bool] = lambda: False) -> Any:
        """One task's outcome."""
        return next((outcome for _, outcome in self.run([task], abandoned)), None)

    def run(self, tasks: Iterable[Task], abandoned: Callable[[], bool] = lambda: False) -> Outcomes:
        """Each task with its outcome, as they finish, until nobody wants them any more."""
        waiting = iter(tasks)
        while not abandoned():
            while len(self._busy) + len(self._starting) < self._processes and (task := next(waiting, None)):
                if self._idle:
                    self._begin(self._idle.pop(), task)
                else:
                    self._starting[Worker(self._inbox, self._threads)] = task
            if not self._busy and not self._starting:
                return
            with suppress(queue.Empty):
                yield from self._receive(*self._inbox.get(timeout=_POLL))
            yield from self._enforce_limits()

    def _begin(self, worker: Worker, task: Task) -> None:
        if task.prepare:
            self._starting[worker] = replace(task, prepare=None)
            worker.send(task.prepare)
        else:
            self._busy[worker] = task, time.monotonic() + task.seconds
            worker.send(task.work)

    def _receive(self, worker: Worker, reply: bytes | None) -> Outcomes:
        if worker in self._starting:
            if reply is None:
                raise InputError("A worker process could not start. Check that Blockyard is installed in this Python.")
            self._begin(worker, self._starting.pop(worker))
        elif worker in self._busy:
            task, _ = self._busy[worker]
            code = 0
            if reply is None or self._fresh:
                code = worker.kill()
            else:
                self._idle.append(worker)
            del self._busy[worker]
            if code == _WINDOWS_CTRL_C:  # the user's doing, and no fault of the task
                raise KeyboardInterrupt
            yield task, SolverError(cause_of_death(code)) if reply is None else pickle.loads(reply)
        elif worker in self._idle:
            self._idle.remove(worker)
            worker.kill()

    def _enforce_limits(self) -> Outcomes:
        if time.monotonic() < self._next_check or not self._inbox.empty():
            return
        self._next_check = time.monotonic() + _POLL
        for worker, (task, deadline) in list(self._busy.items()):
            if time.monotonic() > deadline:
                fault = SolverError(f"It was still running after {task.seconds:.1f} s, and was killed.", "overrun")
            elif task.megabytes < math.inf and worker.megabytes() > task.megabytes:
                fault = SolverError(f"It passed the memory limit of {task.megabytes:,.0f} MB.", "out-of-memory")
            else:
                continue
            worker.kill()
            del self._busy[worker]
            yield task, fault


def cause_of_death(code: int) -> str:
    """What a process's exit code means, as a sentence."""
    if code < 0:
        return f"Its process died of the signal {-code} ({signal.strsignal(-code)})."
    return f"Its process exited with code {code}."
