"""The paper's protocol on our instances: Table 1's layout and GAP rule."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from statistics import fmean

from blockyard._bench.bench import bench
from blockyard._bench.credit import Credit
from blockyard._bench.folder import Campaign
from blockyard._bench.measures import Measures, gap, mean
from blockyard._bench.sheets import Sheet, Value
from blockyard._bench.tables import contradictions_of
from blockyard._catalogue import suite
from instances.errors import require_whole
from instances.files.disk import AnyPath
from instances.plain import plain_arguments

_HEURISTICS = {"two-phase": "strict", "two-phase[cost=printed]": "printed"}
_EXACT = ("stays", "slots")


@plain_arguments
def experiment(
    out: AnyPath,
    *,
    per_fill: int = 10,
    time_limit: float = 60.0,
    workers: int = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    on_progress: Callable[[int, int], None] | None = None,
) -> Campaign:
    """Run `two-phase` under both readings of its cost, `stays` and `slots` on `per_fill` yards of each fill."""
    require_whole("The number of yards for each fill", per_fill, 1)
    yards = [yard for yard in suite("table1") if int(yard.name.rpartition("-")[2]) <= per_fill]
    settings = {"workers": workers, "jobs": jobs, "scheduler": scheduler}
    return bench(yards, [*_HEURISTICS, *_EXACT], out, time_limit=time_limit, on_progress=on_progress, **settings)  # type: ignore[arg-type]


def is_experiment(campaign: Campaign) -> bool:
    """Whether the campaign has the solvers of Table 1."""
    return {*_HEURISTICS, *_EXACT} <= set(campaign.solvers)


def table1_sheet(measures: Measures) -> Sheet:
    """For each fill: the mean, least and greatest GAP under each reading, and the mean times."""
    header = [
        "fill %",
        "yards",
        *(f"{cost} GAP {of}" for cost in _HEURISTICS.values() for of in ("mean", "min", "max")),
    ]
    header += ["two-phase s", *(f"{solver} {what}" for solver in _EXACT for what in ("solved", "s"))]
    lines = []
    for fill, yards in _by_fill(measures).items():
        line: list[Value] = [fill, len(yards)]
        for solver in _HEURISTICS:
            gaps = [value for runs in yards if (value := _gap(runs, solver)) is not None]
            line += [fmean(gaps), min(gaps), max(gaps)] if gaps else [None] * 3
        line.append(_mean_seconds([runs["two-phase"] for runs in yards if "two-phase" in runs]))
        for solver in _EXACT:
            proofs = [runs[solver] for runs in yards if solver in runs and runs[solver].solved]
            line += [len(proofs), _mean_seconds(proofs)]
        lines.append(line)
    note = (
        "GAP is in percent. A yard whose optimum is not proved has none, and unsolved runs are left out of the times."
    )
    return Sheet(header, lines, 0, [note], contradictions_of(measures.report))


def yards_sheet(measures: Measures) -> Sheet:
    """For each yard: the optimum, and the heuristic's value and GAP under each reading."""
    header = ["yard", "fill %", "optimum", *(f"{cost}{of}" for cost in _HEURISTICS.values() for of in ("", " GAP"))]
    lines = []
    for fill, yards in _by_fill(measures).items():
        for runs in yards:
            values = [value for solver in _HEURISTICS for value in (_cost(runs.get(solver)), _gap(runs, solver))]
            lines.append([next(iter(runs.values())).run.instance, fill, _optimum(runs), *values])
    return Sheet(header, lines, warnings=contradictions_of(measures.report))


def _by_fill(measures: Measures) -> dict[int, list[dict[str, Credit]]]:
    runs: dict[str, dict[str, Credit]] = defaultdict(dict)
    for credit in measures.credits:
        runs[credit.run.instance].setdefault(credit.run.solver, credit)
    fills = defaultdict(list)
    for name, yard in measures.campaign.instances.items():
        fills[10 * round(10 * sum(map(len, yard.rows)) / yard.slots)].append(runs[name])
    return dict(sorted(fills.items()))


def _cost(credit: Credit | None) -> int | None:
    return credit.relocations if credit else None


def _optimum(runs: dict[str, Credit]) -> int | None:
    return next((_cost(runs[solver]) for solver in _EXACT if solver in runs and runs[solver].solved), None)


def _gap(runs: dict[str, Credit], solver: str) -> float | None:
    cost, optimum = _cost(runs.get(solver)), _optimum(runs)
    return None if cost is None or optimum is None else gap(cost, optimum)


def _mean_seconds(runs: Sequence[Credit]) -> float | None:
    return mean(credit.run.result.seconds for credit in runs if credit.run.result)
