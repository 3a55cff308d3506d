"""Getting at compiled code without ever being stuck on it.

Compiling takes some tens of seconds, and cannot be broken off. So another process does it, and saves the result. This
process goes on with its work, watches its clock, and loads the result when it is there.
"""

import math
import os
import subprocess
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from heuristic.compiled.folder import cache_folder
from instances.errors import notify
from instances.solving.children import apart, python_command
from instances.solving.settings import Settings
from instances.solving.threads import in_background

_Function = TypeVar("_Function", bound=Callable[..., Any])
_POLL = 0.01  # seconds
_ATTEMPTS = 2  # a cache that cannot be loaded is made afresh, once
_RAISED = 1  # the builder's exit code if numba has failed
_BUILD = "from heuristic.compiled.builder import build; build({code!r}, {calls!r}, {portable!r})"
_folder = cache(cache_folder)
_one_at_a_time = threading.Lock()


class Kernel:
    """A group of compiled functions. `example_calls` names a function that lists them, each with sample arguments."""

    def __init__(self, title: str, example_calls: str) -> None:
        self.title, self._example_calls = title, example_calls
        self._builder: subprocess.Popen[bytes] | None = None
        self._loading: Future[dict[Any, Any]] | None = None
        self._functions: dict[Any, Any] | None = None
        self._attempts = 0
        self._is_stale = False  # the folder is there, but could not be loaded
        self._is_portable = False
        self._is_announced = False
        self._lock = threading.RLock()
        self.failure: str | None = None  # why it cannot be compiled
        self.last_missed = -math.inf  # when it was last asked for in vain, by `time.perf_counter`

    def __getitem__(self, function: _Function) -> _Function:
        """The compiled form of a function once that is loaded, and until then the function itself."""
        return cast(_Function, self._functions[function]) if self._functions else function

    @property
    def loaded(self) -> bool:
        """Whether the compiled code can be called at once."""
        return self._functions is not None

    @property
    def failed(self) -> bool:
        """Whether the code will never be loaded."""
        return self.failure is not None

    @property
    def cached(self) -> bool:
        """Whether the compiling is done, so that only a second of loading can be left."""
        return self.loaded or (_folder() is not None and not self._is_stale and self._file("code").exists())

    def poll(self) -> bool:
        """Start whatever is to be done next, without waiting for it. Returns whether the code is loaded."""
        with self._lock:
            if not self.loaded and not self.failed:
                if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):  # as for a debugger
                    self._functions = {}
                elif self._loading:
                    self._finish_loading(self._loading)
                elif self.cached:
                    self._loading, _ = in_background(self._load, daemon=False)  # an import must not be broken off
                else:
                    self._see_to_the_builder()
            if not self.cached:
                self.last_missed = time.perf_counter()
        return self.loaded

    def wait(self, settings: Settings) -> bool:
        """Wait for the code, or raise `OutOfTime`. Returns False if it cannot be compiled."""
        while not self.poll() and not self.failed:
            settings.require_time()
            time.sleep(_POLL)
        return not self.failed

    def ready(self, settings: Settings) -> bool:
        """Like `wait`, but it waits only for loading. Returns False while the code is being compiled."""
        return self.poll() or (self.cached and self.wait(settings))

    def expect_a_wait(self) -> None:
        """The caller will wait for the code, so no notice need warn of a weaker result."""
        self._is_announced = True

    def _file(self, suffix: str) -> Path:
        return Path(_folder() or "", f"{self.title.replace(' ', '-')}.{suffix}")

    def _see_to_the_builder(self) -> None:
        if _folder() is None:
            self._give_up("No folder for it can be written. Name one in the variable BLOCKYARD_CACHE_DIR.")
        elif self._builder is None:
            self._start_builder()
        elif self._builder.poll() == 0 and self._file("code").exists():
            self._is_stale = False
        elif self._builder.returncode == _RAISED and not self._is_portable:  # numba may have changed its inner parts
            self._is_portable = True
            notify(f"The {self.title} is compiled in a slower form. The cause is in {self._file('log')}.")
            self._start_builder()
        elif self._builder.returncode is not None:
            self._give_up(f"The cause is in {self._file('log')}.")

    def _start_builder(self) -> None:
        code = _BUILD.format(code=str(self._file("code")), calls=self._example_calls, portable=self._is_portable)
        command = python_command(("instances", "heuristic"), code)
        try:
            self._file("log").parent.mkdir(parents=True, exist_ok=True)
            with self._file("log").open("ab") as log:
                self._builder = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, **apart())
        except OSError as error:
            self._give_up(f"Its process did not start: {error}.")
            return
        if not self._is_announced:
            self._is_announced = True
            notify(
                f"Compiling the {self.title} in the background. This happens once, and takes up to a minute. "
                "A run that starts before then may give a weaker result."
            )

    def _load(self) -> dict[Any, Any]:
        with _one_at_a_time:
            from heuristic.compiled.compiler import load_from

            return load_from(self._file("code"), self._example_calls)

    def _finish_loading(self, loading: Future[dict[Any, Any]]) -> None:
        if not loading.done():
            return
        if (error := loading.exception()) is None:
            self._functions = loading.result()
            return
        self._loading = self._builder = None
        self._attempts += 1
        if self._attempts == _ATTEMPTS or isinstance(error, ImportError):
            self._give_up(f"Loading it raised {error!r}.")
        else:
            self._is_stale = True

    def _give_up(self, cause: str) -> None:
        self.failure = f"The {self.title} cannot be compiled, so results may be weaker. {cause}"
        notify(self.failure)


DIGS = Kernel("dig search", "heuristic.digs.setup:example_calls")
PRICES = Kernel("price bound", "heuristic.bounds.setup:example_calls")
SEARCH = Kernel("search", "heuristic.search.setup:example_calls")
KERNELS = (SEARCH, DIGS, PRICES)
