"""What a campaign's runs add up to, and where they contradict one another."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import fmean, geometric_mean

from blockyard._bench.folder import Campaign, Run
from instances.checker import check
from instances.document import Document, Part
from instances.errors import counted

SHIFT = 1.0  # seconds added to each time in the shifted geometric mean
_SHORTEST = 0.001


class SolverSummary(Part):
    """One solver's line. Means are None where there is nothing to take the mean of; gaps are in percent.

    `gap` is to the best plan of any run on the yard, and `proof_gap` to the run's own bound. `seconds` is the shifted
    geometric mean of the time to a proof, an unsolved run counting as its limit. `relative` is the plain geometric
    mean of those times over the best solver's, on the runs that all share. `mean_seconds` is the time really taken.
    """

    solver: str
    claimed: bool
    runs: int
    solved: int
    plans: int
    failures: int
    gap: float | None
    proof_gap: float | None
    seconds: float
    relative: float | None
    mean_seconds: float | None
    variables: float | None
    constraints: float | None


class Report(Document):
    """A campaign summed up. `contradictions` lists claims that another run, or the checker, proves false."""

    solvers: tuple[SolverSummary, ...]
    contradictions: tuple[str, ...]
    failures: tuple[str, ...]
    cautions: tuple[str, ...]
    method: str


def report(campaign: Campaign) -> Report:
    """Sum a campaign up, replay its plans once more, and look for contradictions."""
    best = best_plans(campaign)
    shared = shared_times(campaign)
    means = {solver: geometric_mean(times) for solver, times in shared.items() if times}
    summaries = []
    for solver in campaign.solvers:
        runs = [run for run in campaign.runs if run.solver == solver]
        results = [run.result for run in runs if run.result]
        plans = [
            (run.result.relocations, best[run.instance], run.result.lower_bound or 0)
            for run in runs
            if run.result and run.result.relocations is not None
        ]
        sizes = {
            name: _mean(result.statistics[name] for result in results if type(result.statistics.get(name)) is int)
            for name in ("variables", "constraints")
        }
        summaries.append(
            SolverSummary(
                solver=solver,
                claimed=any(result.claimed for result in results),
                runs=len(runs),
                solved=sum(map(solved, runs)),
                plans=len(plans),
                failures=len(runs) - len(results),
                gap=_mean(gap(cost, least) for cost, least, _ in plans),
                proof_gap=_mean(100 * (cost - bound) / max(cost, 1) for cost, _, bound in plans),
                seconds=geometric_mean(time_to_proof(run) + SHIFT for run in runs) - SHIFT,
                relative=means[solver] / min(means.values()) if means else None,
                mean_seconds=_mean(result.seconds for result in results),
                **sizes,
            )
        )
    failures = [f"{_named(run)}: {run.failure}. {run.message}" for run in campaign.runs if run.failure]
    return Report(
        solvers=summaries,
        contradictions=_contradictions(campaign),
        failures=failures,
        cautions=_cautions(campaign),
        method=_method(campaign),
    )


def solved(run: Run) -> bool:
    """Whether the run ended in a proof, of an optimum or of there being no plan."""
    return run.result is not None and run.result.status in ("optimal", "infeasible")


def time_to_proof(run: Run) -> float:
    """The run's seconds if it is solved, and else its limit."""
    return max(_SHORTEST, run.result.seconds if run.result and solved(run) else run.time_limit)


def gap(cost: int, optimum: int) -> float:
    """The paper's GAP in percent: (cost − optimum) / optimum, with 1 added to both where the optimum is 0."""
    return 100 * (cost - optimum) / (optimum or 1)


def best_plans(campaign: Campaign) -> dict[str, int]:
    """For each yard with a plan, the fewest relocations of any run."""
    costs = [(run.result.relocations, run.instance) for run in campaign.runs if run.result]
    return {name: cost for cost, name in sorted(((c, n) for c, n in costs if c is not None), reverse=True)}


def shared_runs(campaign: Campaign) -> list[dict[str, Run]]:
    """For each yard and seed that every solver has run, each solver's run."""
    groups: dict[tuple[str, int], dict[str, Run]] = defaultdict(dict)
    for run in campaign.runs:
        groups[run.instance, run.seed][run.solver] = run
    solvers = campaign.solvers
    return [group for group in groups.values() if len(group) == len(solvers)]


def shared_times(campaign: Campaign) -> dict[str, list[float]]:
    """Each solver's times to a proof on the shared runs."""
    groups = shared_runs(campaign)
    return {solver: [time_to_proof(group[solver]) for group in groups] for solver in campaign.solvers}


def _mean(values: Iterable[float]) -> float | None:
    values = list(values)
    return fmean(values) if values else None


def _named(run: Run) -> str:
    return f"{run.solver} on {run.instance}, seed {run.seed}"


def _contradictions(campaign: Campaign) -> list[str]:
    found = []
    cheapest: dict[str, tuple[int, Run]] = {}
    for run in campaign.runs:
        if run.result and (run.result.plan or run.result.relocations is not None):
            verdict = check(campaign.instances[run.instance], run.result)
            if not verdict.valid:
                found.append(f"{_named(run)}: the saved result fails the checker. {verdict.message}")
            cost = verdict.relocations
            if cost is not None and cost < cheapest.get(run.instance, (cost + 1,))[0]:
                cheapest[run.instance] = cost, run
    for run in campaign.runs:
        if run.result and run.instance in cheapest:
            cost, other = cheapest[run.instance]
            bound = run.result.lower_bound
            if run.result.status == "infeasible" or (bound or 0) > cost:
                claim = '"infeasible"' if run.result.status == "infeasible" else f"a lower bound of {bound}"
                found.append(f"{_named(run)}: claims {claim}, but {other.solver} has a valid plan of {cost}.")
    return found


def _cautions(campaign: Campaign) -> list[str]:
    cautions = []
    if campaign.missing:
        cautions.append(f"The campaign lacks {counted(campaign.missing, 'run')}. Repeat its command to finish it.")
    for field in ("time_limit", "workers", "hardware", "versions"):
        if len({str(getattr(run, field)) for run in campaign.runs if getattr(run, field)}) > 1:
            cautions.append(f"The runs differ in their {field.replace('_', ' ')}, so their times may not compare.")
    if len(shared_runs(campaign)) * len(campaign.solvers) < len(campaign.runs):
        cautions.append("The solvers have not all run on the same yards and seeds, so their means may not compare.")
    borrowed = Counter(run.solver for run in campaign.runs if run.result and "borrowed_plan" in run.result.statistics)
    for solver, count in borrowed.items():
        cautions.append(f"In {counted(count, 'run')}, {solver} found no plan of its own, and has that of two-phase.")
    return cautions


def _method(campaign: Campaign) -> str:
    run = next((run for run in campaign.runs if run.hardware), None)
    if run is None:
        return "No run has finished."
    packages = ", ".join(f"{name} {version}" for name, version in run.versions.items())
    return (
        f"{counted(len(campaign.instances), 'yard')}, {run.time_limit:g} s and {counted(run.workers, 'worker')} a run, "
        f"on {run.hardware.get('processor')} with {run.hardware.get('cores')} cores; {packages}."
    )
