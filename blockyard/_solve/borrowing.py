"""A formulation starts from the plan of two-phase. This keeps apart what it found and what it was given."""

from instances.checker import check
from instances.instance import Instance
from instances.plan import Plan
from instances.solving.answer import Answer
from instances.solving.incumbent import Incumbent


class Loan:
    """Passes a model's answers on to `best`, and notes the plans that are no better than `start`."""

    def __init__(self, instance: Instance, start: Plan, best: Incumbent) -> None:
        self._instance, self._start, self._best = instance, start, best
        self._own: int | None = None

    def offer(self, answer: Answer) -> None:
        """Take one of the model's answers."""
        self._best.offer(answer)
        if answer.plan is not None and answer.plan is not self._start and self._best.plan is self._start:
            cost = check(self._instance, answer.plan).relocations
            self._own = cost if self._own is None or cost is None else min(cost, self._own)

    def close(self) -> None:
        """Fall back on the start if the model has nothing as good, and say so."""
        best = self._best
        if "declined" in best.statistics or (best.plan is not None and best.plan is not self._start):
            return
        best.offer(Answer(self._start))
        own = self._own
        if own == best.relocations and best.statistics.get("hinted") and best.status != "optimal":
            own, note = None, "The model did not improve on its hint."
        else:
            note = "The model found no plan of its own." if own is None else f"The model's own best plan has {own}."
        if own is not None:
            best.offer(Answer(statistics={"own_relocations": own}))
        if own != best.relocations:
            message = best.message or f"{note} This one is from two-phase."
            best.offer(Answer(message=message, statistics={"borrowed_plan": True}))
