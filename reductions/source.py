"""The problem that a reduction starts from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from random import Random
from typing import Any, Protocol


@dataclass(frozen=True)
class Source:
    """A yes-or-no problem, as `verify` needs it. A case and a certificate may be any Python values.

    `cases(size)` lists the cases of one size, from 1 up. `certificates(case)` lists every certificate of a yes, by
    brute force, and so none for a no. `fault(case, certificate)` says what is wrong with one, or returns None.
    `smaller(case)` lists cases that have a little less. `edge_cases(size)` may list more, to be counted apart.
    """

    name: str
    cases: Callable[[int], Iterable[Any]]
    certificates: Callable[[Any], Iterable[Any]]
    fault: Callable[[Any, Any], str | None]
    smaller: Callable[[Any], Iterable[Any]]
    edge_cases: Callable[[int], Iterable[Any]] | None = None
    # For cases past the reach of brute force: a solver that calls its second argument now and then, to watch the
    # clock; and a way to draw another certificate at random, given one.
    _decide: Callable[[Any, Callable[[], None]], "Decision"] | None = field(default=None, repr=False)
    _draw: Callable[[Any, Any, Random], Any] | None = field(default=None, repr=False)
    _tidy: Callable[[Any], Any] | None = field(default=None, repr=False)  # a backward map's result, in a standard form


class Decision(Protocol):
    """The answer to a case. `sort` is `yes`, or else begins with `no`."""

    @property
    def sort(self) -> str: ...
    @property
    def reason(self) -> str: ...
    @property
    def certificate(self) -> Any: ...


@dataclass(frozen=True)
class BruteForce:
    """The answer that a list of all certificates gives."""

    sort: str
    reason: str
    certificate: Any = None
