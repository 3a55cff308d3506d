"""`prepare`: compile everything, and wait for it."""

import warnings

from blockyard._solve.loading import wait_for
from heuristic.compiled.kernels import KERNELS
from instances.errors import Notice, SolverError


def prepare() -> None:
    """Compile all that would be compiled on first use, and check that it loads. Raises `SolverError` if some cannot."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* cannot be compiled", Notice)  # that is an error here
        wait_for(KERNELS)
    if failures := [kernel.failure for kernel in KERNELS if kernel.failure]:
        raise SolverError("\n".join(failures))
