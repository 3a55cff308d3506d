"""What a reader must know before comparing the solvers of a campaign."""

from collections import Counter
from collections.abc import Iterator, Sequence

from blockyard._bench.credit import Credit, shared_runs
from blockyard._bench.folder import Campaign
from blockyard._bench.sheets import Remark
from instances.crowding import find_crowding
from instances.errors import counted, listed
from instances.feasibility import find_overflow
from instances.instance import Instance


def about_the_runs(campaign: Campaign, credits: Sequence[Credit]) -> Iterator[Remark]:
    """These hold for every table."""
    if campaign.missing:
        yield Remark(f"The campaign lacks {counted(campaign.missing, 'run')}.", "Repeat its command to finish it.")
    for field in ("time_limit", "workers", "hardware", "versions"):
        if len({str(getattr(run, field)) for run in campaign.runs if getattr(run, field)}) > 1:
            yield Remark(f"The runs differ in their {field.replace('_', ' ')}.", "Compare their times with care.")
    infeasible = {run.instance for run in campaign.runs if run.result and run.result.status == "infeasible"}
    if counting := [name for name in sorted(infeasible) if _fails_by_counting(campaign.instances[name])]:
        yield Remark(
            f"Counting shows that {listed(counting)} cannot be planned. "
            "No solver ran there, but each counts it as solved."
        )
    for solver, count in Counter(credit.run.solver for credit in credits if credit.late).items():
        yield Remark(
            f"In {counted(count, 'run')}, {solver} ran well past its limit. What it found then is not counted."
        )
    for solver, count in Counter(credit.run.solver for credit in credits if credit.borrowed).items():
        yield Remark(
            f"In {counted(count, 'run')}, {solver} ended with the plan that it borrowed from two-phase. "
            "Those plans are not counted."
        )
    declined: dict[str, list[str | None]] = {}
    for run in campaign.runs:
        if run.result and run.result.statistics.get("declined"):
            declined.setdefault(run.solver, []).append(run.result.message)
    for solver, reasons in declined.items():
        yield Remark(f"{solver} declined {counted(len(reasons), 'run')}, counted as unsolved.", reasons[0] or "")


def about_the_means(credits: Sequence[Credit]) -> Iterator[Remark]:
    """These hold only where all solvers are averaged together. A pair of solvers is compared on all that both have."""
    solvers = {credit.run.solver for credit in credits}
    if len(shared_runs(credits)) * len(solvers) < len(credits):
        yield Remark("The solvers have not all run on the same yards and seeds.", "So do not compare their means.")
    with_a_plan = [credit for credit in credits if credit.relocations is not None]
    compared, planned = len(shared_runs(with_a_plan)), len({(c.run.instance, c.run.seed) for c in with_a_plan})
    if compared < planned:
        yield Remark(
            f"Plans are compared on only {compared:,} of {planned:,} pairs of a yard and a seed. On the others, some "
            "solver has no plan."
        )


def _fails_by_counting(yard: Instance) -> bool:
    return bool(find_overflow(yard) or find_crowding(yard, lambda: None))
