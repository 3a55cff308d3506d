"""Work in a second thread, so that the first stays free to watch the clock and take an interrupt."""

import ctypes
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from importlib import import_module
from typing import TypeVar

from instances.solving.settings import OutOfTime, Settings

_Value = TypeVar("_Value")


def in_background(work: Callable[[], _Value], *, daemon: bool) -> tuple[Future[_Value], threading.Thread]:
    """Start `work`. Unlike an executor's thread, a daemon does not hold up the program's exit."""
    outcome: Future[_Value] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            if not outcome.done():
                outcome.set_exception(error)

    thread = threading.Thread(target=run, name="blockyard", daemon=daemon)
    thread.start()
    return outcome, thread


def load_in_time(module: str, settings: Settings) -> None:
    """Import a slow module, or raise `OutOfTime`. An import must not be broken off, so a late one goes on unseen."""
    settings.require_time()
    outcome, _ = in_background(lambda: import_module(module), daemon=False)
    while not wait([outcome], 0.02).done:
        settings.require_time()
    outcome.result()


def interruptibly(work: Callable[[], _Value], settings: Settings, grace: float = 0.0) -> _Value:
    """Run code that does not watch the clock, and raise `OutOfTime` once it is `grace` seconds past the limit."""
    outcome, thread = in_background(work, daemon=True)
    try:
        while not outcome.done() and not settings.expired():
            wait([outcome], min(0.05, settings.remaining()))
        if not wait([outcome], grace).done:
            raise OutOfTime
        return outcome.result()
    finally:
        if not outcome.done():  # end the thread at its next Python statement, rather than let it run on unseen
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(SystemExit))
