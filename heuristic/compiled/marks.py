"""Marks for the functions that numba compiles. A marked function stays plain Python, so marking loads nothing.

Compiled code makes no arrays of its own. Its tables are arrays of records, so that every field has a name.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

Record = Any  # one line of a table; numpy cannot give a type to its fields
Table = Any  # an array of records
_Tables = TypeVar("_Tables")
_Function = TypeVar("_Function", bound=Callable[..., Any])

# Each marked function, and whether it is copied into its callers.
MARKED: dict[Callable[..., Any], bool] = {}


def compiled(function: _Function) -> _Function:
    """Let compiled code call this function."""
    MARKED[function] = False
    return function


def inlined(function: _Function) -> _Function:
    """Like `compiled`, for a small function. It is copied into each caller, so a call costs nothing."""
    MARKED[function] = True
    return function


def by_reference(tables: _Tables) -> _Tables:
    """The same named tuple. Compiled code then passes it on as one pointer, and not field by field."""
    return tables


def fields(whole: str = "", real: str = "") -> np.dtype[Any]:
    """A kind of record, from the names of its whole numbers and of its real numbers."""
    return np.dtype([(name, np.int64) for name in whole.split()] + [(name, np.float64) for name in real.split()], True)


def table(kind: np.dtype[Any], size: int | tuple[int, ...]) -> Table:
    """So many records, with every field 0."""
    return np.zeros(size, kind).view(np.recarray)


def table_of(kind: np.dtype[Any], lines: Sequence[tuple[int, ...]]) -> Table:
    """A record for each line of values."""
    return np.array(lines, kind).view(np.recarray)


def record(kind: np.dtype[Any]) -> Record:
    """One record that can be changed, with every field 0."""
    return table(kind, 1)[0]
