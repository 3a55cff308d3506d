"""`conform` as one line of a test."""

from typing import Any

from blockyard._conform.conform import conform
from blockyard._conform.text import conformance_text
from instances.solving.settings import Solver


def assert_conforms(solver: str | Solver, **arguments: Any) -> None:
    """Raise `AssertionError`, with the smallest failing yard drawn, unless `conform` finds no fault."""
    __tracebackhide__ = True  # pytest then shows the caller's line
    report = conform(solver, **arguments)
    if report.interrupted:
        raise KeyboardInterrupt
    if report.failures:
        raise AssertionError(conformance_text(report))
