"""The best plan and bound so far. Every answer passes through here, and so through the checker."""

import math
import threading
from collections.abc import Callable
from numbers import Real

from instances.checker import check
from instances.errors import InputError, SolverError, shortened
from instances.instance import Instance
from instances.plain import plain
from instances.plan import Plan
from instances.result import Status
from instances.solving.answer import Answer, Option
from instances.solving.settings import Settings


class Incumbent:
    """Gathers answers from any thread. `on_change` is called whenever the plan or the bound improves."""

    def __init__(self, instance: Instance, on_change: Callable[["Incumbent"], None], budget: int | None = None) -> None:
        self._instance, self._on_change, self.budget = instance, on_change, budget
        self._lock = threading.RLock()
        self._closed = False
        self._best: tuple[Plan, int] | None = None  # one value, so that an interrupt cannot part the two
        self.lower_bound = 0
        self.infeasible = False
        self.message: str | None = None
        self.statistics: dict[str, Option] = {}

    @classmethod
    def reporting(cls, instance: Instance, settings: Settings) -> "Incumbent":
        """A solver's own record, which starts from what the settings know and reports each improvement."""
        best = cls(instance, lambda best: settings.report(best.answer()), settings.budget)
        best.offer(Answer(settings.hint, settings.lower_bound))
        return best

    @property
    def settled(self) -> bool:
        """Whether nothing is left to find: plan and bound meet, there is no plan, or the budget is decided."""
        return self.infeasible or self.lower_bound > self.worth_finding or self.reaches(self.relocations)

    @property
    def worth_finding(self) -> float:
        """The most that a new plan may cost and still be of use."""
        return min(self._best[1] - 1 if self._best else math.inf, math.inf if self.budget is None else self.budget)

    def reaches(self, cost: int | None) -> bool:
        """Whether a plan of this cost would end the search."""
        return cost is not None and cost <= max(self.lower_bound, self.budget or 0)

    @property
    def plan(self) -> Plan | None:
        return self._best[0] if self._best else None

    @property
    def relocations(self) -> int | None:
        return self._best[1] if self._best else None

    @property
    def status(self) -> Status:
        if self._best is None:
            return "infeasible" if self.infeasible else "unknown"
        return "optimal" if self.lower_bound == self.relocations else "feasible"

    def answer(self) -> Answer:
        """All that is known, as one answer."""
        with self._lock:
            replayed = self._best and (self._instance, *self._best)
            statistics = dict(self.statistics)
            return Answer(self.plan, self.lower_bound, self.infeasible, self.message, statistics, _replayed=replayed)

    def close(self) -> None:
        """Ignore whatever an abandoned solver still reports."""
        with self._lock:
            self._closed = True

    def offer(self, answer: object) -> None:
        """Keep what is better in an answer. Raises `SolverError` if it is invalid or contradicts a plan."""
        if not isinstance(answer, Answer):
            raise SolverError(f"It returned {shortened(repr(answer))}. Return a blockyard.Answer.")
        with self._lock:
            if self._closed:
                return
            best, bound = self._best, max(self.lower_bound, _whole(answer.lower_bound))
            if answer.plan is not None and answer.plan is not self.plan:
                plan, cost = self._replay(answer)
                best = (plan, cost) if best is None or cost < best[1] else best
            if best and (answer.infeasible or self.infeasible):
                raise SolverError(f'It says "infeasible" beside a valid plan of {best[1]}.', "false-infeasible")
            if best and bound > best[1]:
                raise SolverError(f"Its lower bound of {bound} is above a valid plan of {best[1]}.", "false-bound")
            changed = best is not self._best or bound > self.lower_bound or (answer.infeasible and not self.infeasible)
            self._best, self.lower_bound = best, bound
            self.infeasible |= bool(answer.infeasible)
            self.message = str(answer.message) if answer.message else self.message
            self.statistics |= {str(name): _plain(value) for name, value in answer.statistics.items()}
            if changed:
                self._on_change(self)

    def offer_plan(self, answer: Answer) -> None:
        """Keep only the plan, from a search whose proofs hold for some narrower problem."""
        self.offer(Answer(answer.plan))

    def _replay(self, answer: Answer) -> tuple[Plan, int]:
        given: object = answer.plan
        if answer._replayed and answer._replayed[0] is self._instance and answer._replayed[1] is given:
            return answer._replayed[1:]
        try:
            plan = Plan(**given) if isinstance(given, dict) else given
        except InputError as error:
            raise SolverError(f"Its plan is malformed: {error}", "invalid-plan") from None
        if not isinstance(plan, Plan):
            raise SolverError(f"Its plan is {shortened(repr(plan))}, not a blockyard.Plan.", "invalid-plan")
        verdict = check(self._instance, plan)
        if verdict.relocations is None:
            raise SolverError(f"Its plan is invalid. {verdict.message}", "invalid-plan")
        return plan, verdict.relocations


def _whole(bound: object) -> int:
    """Relocations are whole, so a fractional bound rounds up, less a margin for a solver's floating-point error."""
    if bound is None or bound == -math.inf:
        return 0
    if not isinstance(bound, Real) or not math.isfinite(bound):
        raise SolverError(f"Its lower bound is {shortened(repr(bound))}, not a finite number.", "false-bound")
    return math.ceil(float(bound) - 1e-6)


def _plain(value: object) -> Option:
    if isinstance(own := plain(value), bool | int | str):
        return own
    return float(value) if isinstance(value, Real) and math.isfinite(value) else str(value)
