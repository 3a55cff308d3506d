"""What a solver is credited with for one run. A plan that a model was only handed is not its work."""

from typing import NamedTuple

from blockyard._bench.folder import Campaign, Run
from blockyard._solve.registry import untrusted_in
from heuristic.two_phase.solver import starting_plan
from instances.instance import Instance
from instances.result import Result
from instances.solving.settings import Settings

_SHORTEST = 0.001  # seconds


class Credit(NamedTuple):
    """`relocations` are those of the solver's own best plan. `borrowed` says that the result holds a better one."""

    run: Run
    relocations: int | None = None
    lower_bound: int = 0
    solved: bool = False
    borrowed: bool = False
    claimed: bool = False

    @property
    def time_to_proof(self) -> float:
        """The run's seconds if it ended in a proof, of an optimum or of there being no plan. Otherwise its limit."""
        return max(_SHORTEST, self.run.result.seconds if self.run.result and self.solved else self.run.time_limit)


def credits_of(campaign: Campaign) -> list[Credit]:
    """One for each run, in the campaign's order."""
    return [_credit(run, campaign.instances[run.instance]) for run in campaign.runs]


def _credit(run: Run, instance: Instance) -> Credit:
    if (result := run.result) is None:
        return Credit(run)
    borrowed = _is_borrowed(result, instance)
    own = result.statistics.get("own_relocations") if borrowed else result.relocations
    solved = result.status in ("optimal", "infeasible") and not borrowed
    has_claim = result.status == "infeasible" or bool(result.lower_bound)
    is_doubtful = bool(untrusted_in(run.solver.partition("[")[0].strip(), _options(result)))
    claimed = result.claimed or (has_claim and is_doubtful)
    return Credit(run, own if type(own) is int else None, result.lower_bound or 0, solved, borrowed, claimed)


def _is_borrowed(result: Result, instance: Instance) -> bool:
    """A saved run may have no mark for it. Then a model that ends, with no proof, on its very start has borrowed it."""
    statistics = result.statistics
    if "borrowed_plan" in statistics or "own_relocations" in statistics:
        return bool(statistics.get("borrowed_plan"))
    had_a_start = "build_seconds" in statistics and result.solver != "auto" and _options(result).get("hint", True)
    never_improved = {step.relocations for step in result.history} <= {None, result.relocations}
    if not (had_a_start and never_improved and result.status == "feasible"):
        return False
    return result.plan == starting_plan(instance, Settings()).plan


def _options(result: Result) -> dict[str, bool | int | float | str]:
    options = result.settings.get("options")
    return options if isinstance(options, dict) else {}
