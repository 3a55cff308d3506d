"""A child process that runs functions for its parent, and can be killed whatever it is doing."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

import cloudpickle

from blockyard._family import PACKAGES, kill_family
from instances.errors import InputError, SolverError, users_traceback
from instances.solving.children import apart, python_command

_START = "from blockyard._processes.worker import serve; serve()"
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")

Inbox = queue.SimpleQueue[tuple["Worker", bytes | None]]


class Worker:
    """The parent's handle on a child. Each reply arrives in `inbox`, and None arrives when the child has gone."""

    def __init__(self, inbox: Inbox, threads: int) -> None:
        import psutil

        self._process = psutil.Popen(
            python_command(PACKAGES, _START),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **dict.fromkeys(_THREAD_LIMITS, str(threads))},
            **apart(),
        )
        threading.Thread(target=self._listen, args=(inbox, self._process.stdout), daemon=True).start()

    def send(self, work: Callable[[], Any]) -> None:
        """Have the child call `work`."""
        try:
            payload = cloudpickle.dumps(work)
        except Exception as error:
            raise InputError(
                f"The function cannot be sent to another process ({error}). Name it as file.py:function instead."
            ) from None
        with suppress(OSError):  # a dead child is noticed by the listener
            pickle.dump(payload, self._process.stdin)
            self._process.stdin.flush()

    def megabytes(self) -> float:
        """The resident memory of the child and of any that it has started."""
        import psutil

        with suppress(psutil.Error):
            family = [self._process, *self._process.children(recursive=True)]
            return float(sum(process.memory_info().rss for process in family) / 2**20)
        return 0.0

    def kill(self) -> int:
        """End the child and any that it has started, and return its exit code."""
        kill_family(self._process.pid)
        with suppress(OSError):
            self._process.stdin.close()
        return int(self._process.wait() or 0)

    def _listen(self, inbox: Inbox, replies: IO[bytes]) -> None:
        with replies, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                inbox.put((self, pickle.load(replies)))
        inbox.put((self, None))


def serve() -> None:
    """The child's life: call what is sent, and die as soon as the parent does, even by `kill -9`."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    pending: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # whatever a user's code prints must not land among the replies

    def listen() -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                pending.put(pickle.load(requests))
        kill_family(os.getpid())

    threading.Thread(target=listen, daemon=True).start()
    reply = b""  # the first, empty reply says that the child is ready
    while True:
        sys.stdout.flush()
        with suppress(BrokenPipeError):  # the parent has gone, and `listen` is about to notice
            pickle.dump(reply, replies)
            replies.flush()
        try:
            reply = pickle.dumps(pickle.loads(pending.get())())
        except (InputError, SolverError) as error:
            reply = pickle.dumps(error)
        except BaseException as error:
            reply = pickle.dumps(SolverError(f"The run raised an exception.\n{users_traceback(error)}"))
