"""What a campaign's runs add up to."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from statistics import fmean, geometric_mean

from blockyard._bench import claims
from blockyard._bench.credit import Credit, credits_of
from blockyard._bench.folder import Campaign
from blockyard._best_known import best_known
from instances.crowding import find_crowding
from instances.document import Document, Part
from instances.errors import counted, listed
from instances.feasibility import find_overflow
from instances.instance import Instance

SHIFT = 1.0  # seconds added to each time in the shifted geometric mean

Group = dict[str, Credit]  # the runs of one yard and seed, by solver


class SolverSummary(Part):
    """One solver's line. Means are None where there is nothing to take the mean of; gaps are in percent.

    `plans` counts the solver's own, and `borrowed` the runs whose result holds the plan of two-phase instead.
    `relocations` and the gaps are means over the `compared` runs, which are the same for all solvers that have plans.
    `gap` is to the best plan of any run on the yard, `known_gap` to the best known plan of a shipped yard, and
    `proof_gap` to the run's own bound. `seconds` is the shifted geometric mean of the time to a proof, an unsolved run
    counting as its limit. `relative` is the plain geometric mean of those times over the best solver's, on the runs
    that all share. `mean_seconds` is the time really taken.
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
    borrowed: int = 0
    compared: int = 0
    relocations: float | None = None
    known_gap: float | None = None


class Report(Document):
    """A campaign summed up. `contradictions` lists claims that a valid plan, or the checker, proves false.

    `records` lists what beats the best known for a shipped yard. After `bench`, `reused` counts the runs that it found
    in the folder, and did not make again.
    """

    solvers: tuple[SolverSummary, ...]
    contradictions: tuple[str, ...]
    failures: tuple[str, ...]
    cautions: tuple[str, ...]
    method: str
    records: tuple[str, ...] = ()
    reused: int | None = None


def report(campaign: Campaign) -> Report:
    """Sum a campaign up, replay its plans once more, and look for contradictions and for new records."""
    return Measures(campaign).report


class Measures:
    """A campaign with what all its tables need. Making this replays every plan, so it is made once."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign, self.credits = campaign, credits_of(campaign)
        self.known = {name: best for name, yard in campaign.instances.items() if (best := best_known(yard))}
        self._cheapest, self._invalid = claims.replay_all(campaign)
        self.best = {name: cost for name, (cost, _) in self._cheapest.items()}

    @cached_property
    def report(self) -> Report:
        """The summary of the whole campaign."""
        campaign, summaries = self.campaign, self.summaries(self.credits)
        return Report(
            solvers=summaries,
            contradictions=self._invalid + claims.contradictions(campaign, self._cheapest, self.known),
            failures=[f"{claims.named(run)}: {run.failure}. {run.message}" for run in campaign.runs if run.failure],
            cautions=_cautions(campaign, self.credits, summaries),
            method=_method(campaign),
            records=claims.records(self.credits, self._cheapest, self.known),
            reused=campaign.reused,
        )

    def summaries(self, credits: Sequence[Credit]) -> list[SolverSummary]:
        """A line for each solver, over these runs."""
        shared, compared = shared_runs(credits), shared_runs(c for c in credits if c.relocations is not None)
        solvers = by_solver(credits)
        times = {s: geometric_mean(group[s].time_to_proof for group in shared) for s in solvers if shared}
        sizes = {name: _mean_sizes(credits, name) for name in ("variables", "constraints")}
        return [
            self._summary(
                own,
                [group[solver] for group in compared if solver in group],
                times[solver] / min(times.values()) if times else None,
                {name: means.get(solver) for name, means in sizes.items()},
            )
            for solver, own in solvers.items()
        ]

    def _summary(
        self, credits: list[Credit], compared: list[Credit], relative: float | None, sizes: dict[str, float | None]
    ) -> SolverSummary:
        results = [credit.run.result for credit in credits if credit.run.result]
        plans = [(credit.relocations or 0, credit.lower_bound, credit.run.instance) for credit in compared]
        return SolverSummary(
            solver=credits[0].run.solver,
            claimed=any(credit.claimed for credit in credits),
            runs=len(credits),
            solved=sum(credit.solved for credit in credits),
            plans=sum(credit.relocations is not None for credit in credits),
            failures=len(credits) - len(results),
            gap=mean(gap(cost, self.best.get(name, cost)) for cost, _, name in plans),
            proof_gap=mean(100 * (cost - bound) / max(cost, 1) for cost, bound, _ in plans),
            seconds=shifted_mean(credits),
            relative=relative,
            mean_seconds=mean(result.seconds for result in results),
            **sizes,
            borrowed=sum(credit.borrowed for credit in credits),
            compared=len(compared),
            relocations=mean(cost for cost, _, _ in plans),
            known_gap=mean(gap(cost, self.known[name].relocations) for cost, _, name in plans if name in self.known),
        )


def gap(cost: int, optimum: int) -> float:
    """The paper's GAP in percent: (cost − optimum) / optimum, with 1 added to both where the optimum is 0."""
    return 100 * (cost - optimum) / (optimum or 1)


def shifted_mean(credits: Iterable[Credit]) -> float:
    """The shifted geometric mean of the times to a proof."""
    return geometric_mean(credit.time_to_proof + SHIFT for credit in credits) - SHIFT


def mean(values: Iterable[float]) -> float | None:
    """None if there are no values."""
    values = list(values)
    return fmean(values) if values else None


def by_solver(credits: Iterable[Credit]) -> dict[str, list[Credit]]:
    """The runs of each solver."""
    found = defaultdict(list)
    for credit in credits:
        found[credit.run.solver].append(credit)
    return dict(found)


def shared_runs(credits: Iterable[Credit]) -> list[Group]:
    """The yards and seeds for which each solver that occurs among these runs has one."""
    groups: dict[tuple[str, int], Group] = defaultdict(dict)
    for credit in credits:
        groups[credit.run.instance, credit.run.seed][credit.run.solver] = credit
    solvers = {solver for group in groups.values() for solver in group}
    return [group for group in groups.values() if len(group) == len(solvers)]


def _mean_sizes(credits: Iterable[Credit], name: str) -> dict[str, float]:
    """By solver, on the runs for which all that state a size have one. A model too large to build states none."""
    sizes: dict[str, list[int]] = defaultdict(list)
    for group in shared_runs(c for c in credits if c.run.result and type(c.run.result.statistics.get(name)) is int):
        for solver, credit in group.items():
            sizes[solver] += [credit.run.result.statistics[name]] if credit.run.result else []
    return {solver: fmean(own) for solver, own in sizes.items()}


def _cautions(campaign: Campaign, credits: list[Credit], summaries: list[SolverSummary]) -> list[str]:
    cautions = []
    if campaign.missing:
        cautions.append(f"The campaign lacks {counted(campaign.missing, 'run')}. Repeat its command to finish it.")
    for field in ("time_limit", "workers", "hardware", "versions"):
        if len({str(getattr(run, field)) for run in campaign.runs if getattr(run, field)}) > 1:
            cautions.append(f"The runs differ in their {field.replace('_', ' ')}, so compare their times with care.")
    if len(shared_runs(credits)) * len(summaries) < len(credits):
        cautions.append("The solvers have not all run on the same yards and seeds, so do not compare their means.")
    with_a_plan = {(credit.run.instance, credit.run.seed) for credit in credits if credit.relocations is not None}
    if (compared := max((line.compared for line in summaries), default=0)) < len(with_a_plan):
        cautions.append(
            f"Plans are compared on only {compared:,} of {len(with_a_plan):,} pairs of a yard and a seed. On the "
            "others, some solver has no plan."
        )
    infeasible = {run.instance for run in campaign.runs if run.result and run.result.status == "infeasible"}
    if counting := [name for name in sorted(infeasible) if _fails_by_counting(campaign.instances[name])]:
        cautions.append(
            f"Counting shows that {listed(counting)} cannot be planned. "
            "No solver ran there, but each counts it as solved."
        )
    for solver, count in Counter(credit.run.solver for credit in credits if credit.late).items():
        cautions.append(
            f"In {counted(count, 'run')}, {solver} ran well past its limit. What it found then is not counted."
        )
    for solver, count in Counter(credit.run.solver for credit in credits if credit.borrowed).items():
        cautions.append(
            f"In {counted(count, 'run')}, {solver} ended with the plan that it borrowed from two-phase. "
            "Those plans are not counted."
        )
    declined: dict[str, list[str | None]] = {}
    for run in campaign.runs:
        if run.result and run.result.statistics.get("declined"):
            declined.setdefault(run.solver, []).append(run.result.message)
    for solver, reasons in declined.items():
        cautions.append(f"{solver} declined {counted(len(reasons), 'run')}, counted as unsolved. {reasons[0]}")
    return cautions


def _fails_by_counting(yard: Instance) -> bool:
    return bool(find_overflow(yard) or find_crowding(yard, lambda: None))


def _method(campaign: Campaign) -> str:
    run = next((run for run in campaign.runs if run.hardware), None)
    if run is None:
        return "No run has finished."
    limits = " or ".join(f"{limit:g}" for limit in sorted({each.time_limit for each in campaign.runs}))
    packages = ", ".join(f"{name} {version}" for name, version in run.versions.items())
    return (
        f"{counted(len(campaign.instances), 'yard')}, with {limits} s and {counted(run.workers, 'worker')} "
        f"for each run, on {run.hardware.get('processor')} with {run.hardware.get('cores')} cores; {packages}."
    )
