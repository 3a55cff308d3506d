"""A campaign's claims, held against one another and against the best that is known."""

from blockyard._bench.credit import Credit
from blockyard._bench.folder import Campaign, Run
from blockyard._best_known import BestKnown
from instances.checker import check

_LP_ERROR = 1e-4  # of floating point


def named(run: Run) -> str:
    """A run, for a message."""
    return f"{run.solver} on {run.instance}, seed {run.seed}"


def replay_all(campaign: Campaign) -> tuple[dict[str, tuple[int, Run]], list[str]]:
    """The cheapest valid plan of each yard, with its run; and the results that fail the checker."""
    cheapest: dict[str, tuple[int, Run]] = {}
    failed = []
    for run in campaign.runs:
        if run.result and (run.result.plan or run.result.relocations is not None):
            verdict = check(campaign.instances[run.instance], run.result)
            if not verdict.valid:
                failed.append(f"{named(run)}: the saved result fails the checker. {verdict.message}")
            cost = verdict.relocations
            if cost is not None and cost < cheapest.get(run.instance, (cost + 1,))[0]:
                cheapest[run.instance] = cost, run
    return cheapest, failed


def contradictions(campaign: Campaign, cheapest: dict[str, tuple[int, Run]], known: dict[str, BestKnown]) -> list[str]:
    """Each bound that a valid plan proves false, be it a run's bound or the best known one."""
    plans = {name: (cost, f"{run.solver} has a valid plan of {cost}") for name, (cost, run) in cheapest.items()}
    found = []
    for name, best in known.items():
        if name not in plans or best.relocations < plans[name][0]:
            plans[name] = best.relocations, f"the best known plan has {best.relocations}"
        elif plans[name][0] < best.lower_bound:
            found.append(f"{name}: Blockyard ships a lower bound of {best.lower_bound}, but {plans[name][1]}.")
    for run in campaign.runs:
        if run.result and run.instance in plans:
            (cost, witness), bound = plans[run.instance], run.result.lower_bound
            if run.result.status == "infeasible" or (bound or 0) > cost:
                claim = '"infeasible"' if run.result.status == "infeasible" else f"a lower bound of {bound}"
                found.append(f"{named(run)}: claims {claim}, but {witness}.")
    for (name, solver), relaxed in campaign.relaxations.items():
        if name in plans and (relaxed.value or 0) > plans[name][0] + _LP_ERROR:
            found.append(f"{solver} on {name}: has an LP bound of {relaxed.value:g}, but {plans[name][1]}.")
    return found


def records(credits: list[Credit], cheapest: dict[str, tuple[int, Run]], known: dict[str, BestKnown]) -> list[str]:
    """Each yard's best plan and best bound, where they beat the best known. A bound that is false is no record."""
    found = []
    for name, best in known.items():
        cost, run = cheapest.get(name, (best.relocations, None))
        if run and cost < best.relocations:
            found.append(f"{named(run)}: a plan of {cost}. The best known has {best.relocations}.")
        most = min(cost, best.relocations)
        higher = [c for c in credits if c.run.instance == name and best.lower_bound < c.lower_bound <= most]
        if top := max(higher, key=lambda credit: (credit.lower_bound, not credit.claimed), default=None):
            bound = f"{'claimed ' * top.claimed}lower bound of {top.lower_bound}"
            found.append(f"{named(top.run)}: a {bound}. The best known is {best.lower_bound}.")
    return found
