"""Ending a process with all that it has started.

`guarded_group` does it for one run of a program, `kill_family` for a worker, and `Offspring` for a whole command. The
compiler is spared, unless the command is interrupted. So is any process that ends by itself once it has cleaned up.
"""

import os
import signal
import subprocess
import sys
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from instances.solving.children import apart, python_command

# It waits for its input to close, which happens however we end, even by `kill -9`. Then it kills its whole group.
_GUARD = ("/bin/sh", "-c", "trap '' TERM; read line; kill -s KILL 0")
_MARK = "BLOCKYARD_RUN"
_COMMAND_MARK = "BLOCKYARD_COMMAND"
_COMPILER = "heuristic.compiled.builder"
_TRACKER = "multiprocessing.resource_tracker"  # it frees what a pool has left, and then ends by itself
_WATCHING = 0.25  # seconds between two looks
PACKAGES = ("instances", "cpmodels", "heuristic", "reductions", "blockyard")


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


class Offspring:
    """All that a command has started. A process whose parent has ended is still known by a mark in its environment."""

    def __init__(self) -> None:
        self._watcher: subprocess.Popen[bytes] | None = None
        self._mark = uuid.uuid4().hex
        self._strangers: list[int] = []  # a shell may have given us children, as with `> >(tee log)`

    def watch(self) -> None:
        """Call this before a user's code runs. What that starts is then ended even if the command is killed."""
        import psutil

        if self._watcher is None:
            self._strangers = [child.pid for child in psutil.Process().children()]
            code = f"from blockyard._family import outlive; outlive({os.getpid()}, {self._mark!r}, {self._strangers})"
            quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
            self._watcher = subprocess.Popen(python_command(PACKAGES, code), **quiet, **apart())
            os.environ[_COMMAND_MARK] = self._mark

    def end(self, was_interrupted: bool) -> bool:
        """Kill them, and say whether any was left. Our own processes end by themselves, but for an interrupt."""
        if not (self._watcher or was_interrupted):
            return False
        import psutil

        if self._watcher:
            self._watcher.kill()
            self._watcher.wait()
        children = _descendants(psutil.Process(), [] if was_interrupted else self._strangers)
        left = _kill_offspring(children, self._mark, spare_the_compiler=not was_interrupted)
        psutil.wait_procs(left, timeout=0.3)
        return bool(left)


def outlive(command: int, mark: str, strangers: list[int]) -> None:
    """The life of a watcher: note the command's descendants until it is gone, and then kill them."""
    import psutil

    known: set[Any] = set()
    with suppress(psutil.Error):
        parent = psutil.Process(command)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            known = {each for each in (*known, *_descendants(parent, strangers)) if each.is_running()}
            time.sleep(_WATCHING)
    _kill_offspring(known, mark, spare_the_compiler=True)


def _descendants(parent: Any, but_not_under: list[int]) -> list[Any]:
    import psutil

    found = []
    for child in parent.children():
        with suppress(psutil.Error):
            found += [] if child.pid in but_not_under else [child, *child.children(recursive=True)]
    return found


def _kill_offspring(known: Iterable[Any], mark: str, spare_the_compiler: bool) -> list[Any]:
    import psutil

    everyone = psutil.process_iter(["environ"])
    marked = [process for process in everyone if (process.info["environ"] or {}).get(_COMMAND_MARK) == mark]
    killed = []
    for process in {*known, *marked} - {psutil.Process()}:
        with suppress(psutil.Error):
            command = " ".join(process.cmdline())
            if not (_TRACKER in command or (spare_the_compiler and _is_spared(command))):
                process.kill()
                killed.append(process)
    return killed


def _is_spared(command: str) -> bool:
    """The next run needs the compiler's work. A guard ends by itself, once it has killed its group."""
    return _COMPILER in command or command == " ".join(_GUARD)


def _kill_if(pids: Iterable[int], is_ours: Callable[[Any], bool]) -> None:
    import psutil

    for pid in pids:
        with suppress(psutil.Error, OSError):
            if is_ours(process := psutil.Process(pid)):
                process.kill()
