"""Ending a process with all that it has started."""

import os
import signal
import subprocess
import sys
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from instances.solving.children import apart

# It waits for its input to close, which happens however we end, even by `kill -9`. Then it kills its whole group.
_GUARD = ("/bin/sh", "-c", "trap '' TERM; read line; kill -s KILL 0")
_MARK = "BLOCKYARD_RUN"
_COMPILER = "heuristic.compiled.builder"


@contextmanager
def guarded_group(environment: dict[str, str]) -> Iterator[dict[str, Any]]:
    """The arguments of `Popen` with which neither a process nor its descendants outlive this block, or this process.

    They share a process group. One that leaves the group is still found by a mark in its environment.
    """
    import psutil

    mark, earlier = uuid.uuid4().hex, set(psutil.pids())
    with ExitStack() as stack:
        stack.callback(lambda: _kill_if(set(psutil.pids()) - earlier, lambda p: p.environ().get(_MARK) == mark))
        group = apart()
        if sys.platform != "win32":
            guard = stack.enter_context(subprocess.Popen(_GUARD, stdin=subprocess.PIPE, process_group=0))
            group = {"process_group": guard.pid}
        yield {"env": environment | {_MARK: mark}, **group}


def kill_family(leader: int) -> None:
    """Kill a process that was started `apart`, and its descendants.

    The descendants are listed, because Windows has no group to kill, and elsewhere they may have left it.
    """
    import psutil

    with suppress(psutil.Error):
        descendants = [child.pid for child in psutil.Process(leader).children(recursive=True)]
        _kill_if(descendants, lambda process: not _is_spared(" ".join(process.cmdline())))
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL)


def _is_spared(command: str) -> bool:
    """The next run needs the compiler's work. A guard ends by itself, once it has killed its group."""
    return _COMPILER in command or command == " ".join(_GUARD)


def _kill_if(pids: Iterable[int], is_ours: Callable[[Any], bool]) -> None:
    import psutil

    for pid in pids:
        with suppress(psutil.Error, OSError):
            if is_ours(process := psutil.Process(pid)):
                process.kill()
