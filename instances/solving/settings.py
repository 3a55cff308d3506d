"""What a solver is given: its clock, its options and what is known already."""

import math
import threading
import time
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from instances.errors import InputError
from instances.instance import Instance
from instances.plan import Plan
from instances.solving.answer import Answer, Option


class OutOfTime(Exception):
    """Raised by `Settings.require_time`. `solve` catches it and keeps whatever was reported."""


@dataclass(frozen=True)
class Settings:
    """How to solve. The clock starts when the settings are made, and covers the whole call.

    `hint` is a valid plan to start from, and `lower_bound` a bound already proved. With a `budget`, a solver may stop
    at any plan within it, or at a bound above it. A solver is free to ignore all three.
    """

    time_limit: float = 60.0
    workers: int = 1
    seed: int = 0
    options: Mapping[str, Option] = field(default_factory=dict)
    hint: Plan | None = None
    lower_bound: int = 0
    budget: int | None = None
    _started: float = field(default_factory=time.perf_counter, repr=False)
    _stops: tuple[threading.Event, ...] = field(default_factory=lambda: (threading.Event(),), repr=False)
    _listener: Callable[[Answer], None] | None = field(default=None, repr=False)

    def elapsed(self) -> float:
        """Seconds since the clock started."""
        return time.perf_counter() - self._started

    def remaining(self) -> float:
        """Seconds left: none once the limit has passed or the solver is asked to stop."""
        stopped = any(map(threading.Event.is_set, self._stops))
        return 0.0 if stopped else max(0.0, self.time_limit - self.elapsed())

    def expired(self) -> bool:
        """Whether the solver should return now."""
        return self.remaining() <= 0

    def require_time(self) -> None:
        """Leave the solver if its time is up. What it has reported is kept."""
        if self.expired():
            raise OutOfTime

    def report(self, answer: Answer) -> None:
        """Hand over a plan or bound early, so that it is shown live and survives an interrupt."""
        if self._listener:
            self._listener(answer)

    def stage(self, seconds: float = math.inf, **changes: Any) -> "Settings":
        """Settings for one stage of the work. It ends with the whole, after `seconds`, or when it is stopped."""
        limit = min(self.time_limit, self.elapsed() + seconds)
        return replace(self, time_limit=limit, _stops=(*self._stops, threading.Event()), **changes)

    def stop(self) -> None:
        """Ask the work that runs under these settings to return, from any thread."""
        self._stops[-1].set()


Solver = Callable[[Instance, Settings], Answer]


def require_known_options(solver: str, options: Mapping[str, Option], known: Collection[str]) -> None:
    """Refuse an option that the solver would otherwise ignore in silence."""
    for name in options:
        if name not in known:
            choices = f"Choose from {', '.join(known)}." if known else "It takes none."
            raise InputError(f'{solver} has no option "{name}". {choices}')
