"""The time limit of each run. An anytime solver uses all the time that it gets, so it gets less."""

from blockyard._conform.cases import Case
from blockyard._conform.trial import Outcome

_SHORTEST = 0.05  # seconds
_CUT = 4


class Pace:
    """A model that is merely slow must keep its time, or it would claim nothing, and so pass."""

    def __init__(self, time_limit: float) -> None:
        self._full = self._limit = self._limit_with_no_plan = time_limit

    def limit_for(self, case: Case) -> float:
        """No claim can be false on a yard with no plan, so little is lost by a short run there."""
        return self._limit if case.plan else min(self._limit, self._limit_with_no_plan)

    def note(self, case: Case, outcome: Outcome) -> None:
        """Cut the limit if the solver had an optimal plan and only waited. Give it all back if it then has no plan."""
        if outcome.result is None or outcome.result.seconds < self.limit_for(case):
            return
        if case.plan is None:
            self._limit_with_no_plan = self._cut(self._limit_with_no_plan)
        elif outcome.matches(case):
            self._limit = self._cut(self._limit)
        elif outcome.status == "unknown":
            self._limit = self._full

    def _cut(self, limit: float) -> float:
        return min(limit, max(_SHORTEST, limit / _CUT))
