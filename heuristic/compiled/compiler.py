"""Turning marked functions into machine code, and reading that back, through numba's cache."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numba
from numba.core import event
from numba.extending import register_jitable

from heuristic.compiled.marks import MARKED

Functions = dict[Callable[..., Any], Callable[..., Any]]
_OPTIONS: dict[str, Any] = {"error_model": "numpy"}  # compiled code never divides by zero
# numba does not document these. Compiled code makes no arrays, so it need not count references to them.
_UNCOUNTED = {"_nrt": False}
_ONLY_INSIDE = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


class NotInCache(Exception):
    """numba would have to compile a function that was only to be loaded."""


def compile_into(folder: Path, example_calls: str, portable: bool) -> None:
    """Compile each function that `module:function` lists. If `portable`, none of numba's inner parts is used."""
    calls = resolve_name(example_calls)()
    if portable:
        import_module("heuristic.compiled.portable")
    else:
        from heuristic.compiled.extensions import optimise_only_within_their_callers

        optimise_only_within_their_callers({f.__qualname__ for f in MARKED} - {f.__qualname__ for f in calls})
    options = _OPTIONS if portable else _OPTIONS | _UNCOUNTED
    for function, is_inlined in MARKED.items():
        register_jitable(**options, **({} if portable else {"forceinline": is_inlined, **_ONLY_INSIDE}))(function)
    for function, dispatcher in _dispatchers(calls, folder, options).items():
        dispatcher.compile(tuple(map(numba.typeof, calls[function])))


def load_from(folder: Path, example_calls: str) -> Functions:
    """The compiled form of each function. It never compiles, but raises `NotInCache`."""
    calls = resolve_name(example_calls)()
    dispatchers = _dispatchers(calls, folder, _OPTIONS)
    with event.install_listener("numba:compile", _Refusal(list(dispatchers.values()))):
        for function, dispatcher in dispatchers.items():
            dispatcher.compile(tuple(map(numba.typeof, calls[function])))
            dispatcher.disable_compile()  # an argument of another type is a mistake, and must not cost a minute
    return dispatchers


def _dispatchers(calls: dict[Any, Any], folder: Path, options: dict[str, Any]) -> dict[Any, Any]:
    with _caching_in(folder):
        return {function: numba.njit(cache=True, nogil=True, **options)(function) for function in calls}


@contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    """The user's own settings of numba's cache hold for their own functions only."""
    ours = {"CACHE_DIR": str(folder), "CACHE_LOCATOR_CLASSES": ""}
    theirs = {name: getattr(numba.config, name, "") for name in ours}
    vars(numba.config).update(ours)
    try:
        yield
    finally:
        vars(numba.config).update(theirs)


class _Refusal(event.Listener):  # type: ignore[misc]
    """numba announces that it is about to compile. For these functions, that stops it."""

    def __init__(self, dispatchers: list[Any]) -> None:
        self._dispatchers = dispatchers

    def on_start(self, compiling: Any) -> None:
        if compiling.data["dispatcher"] in self._dispatchers:
            raise NotInCache(compiling.data["dispatcher"].__name__)

    def on_end(self, _: Any) -> None:
        pass
