"""How a command ends: signals, one message for an error, and the exit code."""

import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from types import FrameType
from typing import NoReturn

from blockyard._console.output import tell
from blockyard._family import Offspring
from blockyard._plugins import BEFORE_LOADING
from instances.errors import InputError, Notice, SolverError

_SECOND_CHANCE = 2.0  # seconds after a first signal in which another is ignored, so that saving can finish
_ORDERLY_EXIT = 3.0  # seconds


class _Signals:
    """The first Ctrl-C or SIGTERM raises `KeyboardInterrupt`, unless the work is done and only saving is left."""

    def __init__(self) -> None:
        self.number = 0
        self.held = False
        self._since = 0.0

    def __call__(self, number: int, _frame: FrameType | None) -> None:
        if not self.number:
            self.number, self._since = number, time.monotonic()
            if not self.held:
                raise KeyboardInterrupt
        elif time.monotonic() > self._since + _SECOND_CHANCE:
            raise KeyboardInterrupt


_signals = _Signals()
_offspring = Offspring()


def take_charge() -> None:
    """This process is the command, and not a program that calls it. So it answers for all that a plug-in starts."""
    BEFORE_LOADING.append(_offspring.watch)


def hold_signals() -> None:
    """The work is done: let it be saved and printed, whatever signal comes."""
    _signals.held = True


def run(commands: Callable[[], object]) -> int:
    """Run a command to its end, and give its exit code."""
    _signals.number, _signals.held = 0, False
    before = {number: signal.signal(number, _signals) for number in (signal.SIGINT, signal.SIGTERM)}
    code = 0
    try:
        with warnings.catch_warnings(action="always", category=Notice):
            warnings.showwarning = lambda message, *_, **__: tell(f"Notice: {message}")
            commands()
    except SystemExit as end:
        code = end.code if isinstance(end.code, int) else int(end.code is not None)
    except (InputError, SolverError) as error:
        tell(f"Error: {error}")
        code = 2
    except MemoryError:
        tell("Error: the memory ran out. Close other programs, or split the work into parts.")
        code = 2
    except BaseException:
        if not _signals.number:  # an interrupt that strikes inside an import can surface as any exception
            raise
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    return 128 + _signals.number if _signals.number else code


def leave(code: int) -> NoReturn:
    """End all child processes and exit, without waiting for a solver's thread that did not stop when asked."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, AttributeError):
            stream.flush()
    had_children = _offspring.end(was_interrupted=code >= 128)
    if code >= 128 or any(thread.name == "blockyard" for thread in threading.enumerate()):
        os._exit(code)
    if had_children:  # as Python ends, a pool may wait for ever for the processes that were killed
        last_resort = threading.Timer(_ORDERLY_EXIT, _leave_at_once, [code])
        last_resort.daemon = True
        last_resort.start()
    sys.exit(code)


def _leave_at_once(code: int) -> NoReturn:
    _offspring.end(was_interrupted=False)
    os._exit(code)
