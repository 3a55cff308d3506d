"""What a solver is credited with for one run. A plan that a model was only handed is not its work."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from blockyard._bench.folder import Campaign, Run
from blockyard._best_known import best_known
from blockyard._solve.registry import untrusted_in
from heuristic.two_phase.solver import starting_plan
from instances.instance import Instance
from instances.result import Result
from instances.solving.settings import Settings

_SHORTEST = 0.001  # seconds
_LATE_SHARE, _LATE_SECONDS = 0.1, 0.5  # what is found later than both of these past the limit does not count


class Credit(NamedTuple):
    """`relocations` are those of the solver's own best plan. `borrowed` says that the result holds a better one.

    A run that is `late` went well past its limit, and is credited with what it had by then.
    """

    run: Run
    relocations: int | None = None
    lower_bound: int = 0
    solved: bool = False
    borrowed: bool = False
    claimed: bool = False
    late: bool = False

    @property
    def time_to_proof(self) -> float:
        """The run's seconds if it ended in a proof, of an optimum or of there being no plan. Otherwise its limit."""
        return max(_SHORTEST, self.run.result.seconds if self.run.result and self.solved else self.run.time_limit)

    @property
    def time_taken(self) -> float:
        """A failed run counts as at least its limit, so that neither hanging nor crashing can make a solver fast."""
        return self.run.result.seconds if self.run.result else max(self.run.seconds or 0, self.run.time_limit)


Group = dict[str, Credit]  # the runs of one yard and seed, by solver


def credits_of(campaign: Campaign) -> list[Credit]:
    """One for each run, in the campaign's order. A proof that a plan contradicts is no proof."""
    plans = {name: [known.relocations] if (known := best_known(y)) else [] for name, y in campaign.instances.items()}
    for run in campaign.runs:
        if run.result and run.result.relocations is not None:
            plans[run.instance].append(run.result.relocations)
    return [_credit(run, campaign.instances[run.instance], plans[run.instance]) for run in campaign.runs]


def shared_runs(credits: Iterable[Credit]) -> list[Group]:
    """The yards and seeds for which each solver that occurs among these runs has one."""
    groups: dict[tuple[str, int], Group] = defaultdict(dict)
    for credit in credits:
        groups[credit.run.instance, credit.run.seed][credit.run.solver] = credit
    solvers = {solver for group in groups.values() for solver in group}
    return [group for group in groups.values() if len(group) == len(solvers)]


def _credit(run: Run, instance: Instance, plans: list[int]) -> Credit:
    if (result := run.result) is None:
        return Credit(run)
    borrowed, bound = _is_borrowed(result, instance), result.lower_bound or 0
    own = result.statistics.get("own_relocations") if borrowed else result.relocations
    is_refuted = bool(plans) and (result.status == "infeasible" or bound > min(plans))
    solved = result.status in ("optimal", "infeasible") and not borrowed and not is_refuted
    is_doubtful = bool(untrusted_in(result.solver.partition("[")[0].strip(), _options(result)))
    claimed = result.claimed or (is_doubtful and (result.status == "infeasible" or bound > 0))
    deadline = run.time_limit + max(_LATE_SECONDS, _LATE_SHARE * run.time_limit)
    if late := result.seconds > deadline:
        in_time = [step for step in result.history if step.seconds <= deadline]
        own, bound = (in_time[-1].relocations, in_time[-1].lower_bound) if in_time and not borrowed else (None, 0)
        solved = solved and own == bound
    return Credit(run, own if type(own) is int else None, bound, solved, borrowed, claimed, late)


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
