"""Getting a built-in solver wholly ready before its clock starts, so that a timing measures only the solving."""

import math
from collections.abc import Sequence
from importlib import import_module

from blockyard._solve.registry import Choice
from heuristic.compiled.kernels import DIGS, PRICES, SEARCH, Kernel
from instances.solving.settings import Settings

# What each solver otherwise fetches only when a yard turns out to need it.
_SEARCHES = ("heuristic.digs.search", "heuristic.search.cooling")
_MODULES = {
    "auto": ("blockyard._solve.prover", "cpmodels.stay_put", "cpmodels.stays", "heuristic.branching.tree", *_SEARCHES),
    "search": ("heuristic.bounds.prices", *_SEARCHES),
}
_KERNELS = {
    "auto": (SEARCH, DIGS, PRICES),
    "branch-and-price": (PRICES,),
    "layouts": (PRICES,),
    "search": (SEARCH, DIGS, PRICES),
}


def compile_for(choice: Choice) -> None:
    """Wait until the solver's compiled code is in the cache, or has failed to compile."""
    wait_for([kernel for kernel in _KERNELS.get(_name(choice), ()) if not kernel.cached])


def load_for(choice: Choice) -> None:
    """Load the solver's libraries and its compiled code."""
    for module in _MODULES.get(_name(choice), ()):
        import_module(module)
    wait_for(_KERNELS.get(_name(choice), ()))


def _name(choice: Choice) -> str:
    return choice.source if isinstance(choice.source, str) else ""


def wait_for(kernels: Sequence[Kernel]) -> None:
    """Until each is loaded, or has failed."""
    for kernel in kernels:
        kernel.expect_a_wait()
        kernel.poll()  # so that they are compiled side by side
    for kernel in kernels:
        kernel.wait(Settings(math.inf))
