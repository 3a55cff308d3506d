"""What a campaign's runs add up to."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from statistics import fmean, geometric_mean

from blockyard._bench import claims
from blockyard._bench.cautions import about_the_means, about_the_runs
from blockyard._bench.credit import Credit, credits_of, shared_runs
from blockyard._bench.folder import Campaign
from blockyard._best_known import best_known
from instances.document import Document, Part
from instances.errors import counted

SHIFT = 1.0  # seconds added to each time in the shifted geometric mean


class SolverSummary(Part):
    """One solver's line. Means are None where there is nothing to take the mean of; gaps are in percent.

    `plans` counts the solver's own, and `borrowed` the runs whose result holds the plan of two-phase instead.
    `relocations` and the gaps are means over the `compared` runs, which are the same for all solvers that have plans.
    `gap` is to the best plan of any run on the yard, `known_gap` to the best known plan of a shipped yard, and
    `proof_gap` to the run's own bound. `seconds` is the shifted geometric mean of the time to a proof, an unsolved run
    counting as its limit. `relative` is the plain geometric mean of those times over the best solver's, on the runs
    that all share. `mean_seconds` is the time really taken, a failed run counting as at least its limit.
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


def report(campaign: Campaign, *, names: Mapping[str, str] | None = None) -> Report:
    """Sum a campaign up, replay its plans once more, and look for contradictions and for new records.

    `names` gives some solvers other names, as `Campaign.renamed` does.
    """
    return Measures(campaign.renamed(names or {})).report


class Measures:
    """A campaign with what all its tables need. Making this replays every plan, so it is made once."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign, self.credits = campaign, credits_of(campaign)
        self.known = {name: best for name, yard in campaign.instances.items() if (best := best_known(yard))}
        self._cheapest, self._invalid = claims.replay_all(campaign)
        self.best = {name: cost for name, (cost, _) in self._cheapest.items()}
        self.about_the_runs = list(about_the_runs(campaign, self.credits))
        self.about_the_means = list(about_the_means(self.credits))

    @cached_property
    def report(self) -> Report:
        """The summary of the whole campaign."""
        campaign, summaries = self.campaign, self.summaries(self.credits)
        return Report(
            solvers=summaries,
            contradictions=self._invalid + claims.contradictions(campaign, self._cheapest, self.known),
            failures=[f"{claims.named(run)}: {run.failure}. {run.message}" for run in campaign.runs if run.failure],
            cautions=[remark.text for remark in (*self.about_the_runs, *self.about_the_means)],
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
            mean_seconds=mean(credit.time_taken for credit in credits),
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


def _mean_sizes(credits: Iterable[Credit], name: str) -> dict[str, float]:
    """By solver, on the runs for which all that state a size have one. A model too large to build states none."""
    sizes: dict[str, list[int]] = defaultdict(list)
    for group in shared_runs(c for c in credits if c.run.result and type(c.run.result.statistics.get(name)) is int):
        for solver, credit in group.items():
            sizes[solver] += [credit.run.result.statistics[name]] if credit.run.result else []
    return {solver: fmean(own) for solver, own in sizes.items()}


def _method(campaign: Campaign) -> str:
    run = next((run for run in campaign.runs if run.hardware), None)
    if run is None:
        return "No run has finished."
    limits = " or ".join(f"{limit:g}" for limit in sorted({each.time_limit for each in campaign.runs}))
    packages = ", ".join(f"{name} {version}" for name, version in run.versions.items())
    tools = (each.result.statistics.get("tools") for each in campaign.runs if each.result)
    packages += "".join(f"; {text}" for text in dict.fromkeys(tools) if text)
    return (
        f"{counted(len(campaign.instances), 'yard')}, with {limits} s and {counted(run.workers, 'worker')} "
        f"for each run, on {run.hardware.get('processor')} with {run.hardware.get('cores')} cores; {packages}."
    )
