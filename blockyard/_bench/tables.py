"""A campaign's tables: the solvers side by side, and every run."""

from blockyard._bench.folder import Campaign
from blockyard._bench.measures import SHIFT, Report
from blockyard._bench.sheets import Sheet, Value
from instances.errors import shortened

_MOST_LISTED = 10


def summary_sheet(report: Report) -> Sheet:
    """A line for each solver. Contradictions are marked in the table itself, so that no copy of it can lose them."""
    header = ["solver", "runs", "solved", "plans", "failed", "gap %", "proof gap %"]
    header += ["SGM s", "relative", "mean s", "variables", "constraints"]
    lines: list[list[Value]] = [
        [
            line.solver + " (claimed)" * line.claimed,
            *(line.runs, line.solved, line.plans, line.failures, line.gap, line.proof_gap),
            *(line.seconds, line.relative, line.mean_seconds),
            *(None if size is None else round(size) for size in (line.variables, line.constraints)),
        ]
        for line in report.solvers
    ]
    if report.contradictions:
        lines.append([f"CONTRADICTIONS: {len(report.contradictions)}", *[None] * (len(header) - 1)])
    notes = [
        report.method,
        f"SGM is the geometric mean time to a proof, shifted by {SHIFT:g} s; an unsolved run counts as its limit.",
        *report.cautions,
    ]
    if any(line.claimed for line in report.solvers):
        notes.append("A claimed solver's proofs rest on its own word. Test it with blockyard conform.")
    for label, items in (("Failed", report.failures), ("CONTRADICTION", report.contradictions)):
        notes += [f"{label}: {_ends(item)}" for item in items[:_MOST_LISTED]]
        notes += [f"{label}: and {len(items) - _MOST_LISTED:,} more; --json lists all"] * (len(items) > _MOST_LISTED)
    return Sheet(header, lines, 1, notes)


def runs_sheet(campaign: Campaign) -> Sheet:
    """A line for each run."""
    header = ["instance", "solver", "status", "seed", "relocations", "lower bound", "seconds"]
    lines: list[list[Value]] = []
    for run in campaign.runs:
        if result := run.result:
            status = result.status + " (claimed)" * result.claimed
            facts = [result.relocations, result.lower_bound, result.seconds]
            sizes = [result.statistics.get(name) for name in ("variables", "constraints")]
            lines.append([run.instance, run.solver, status, run.seed, *facts, *sizes])
        else:
            lines.append([run.instance, run.solver, run.failure, run.seed, *[None] * 5])
    return Sheet([*header, "variables", "constraints"], lines, 3)


def _ends(message: str) -> str:
    """The first line, and the last of a traceback."""
    first, *rest = message.splitlines()
    return shortened(" ".join([first, *rest[-1:]]), 300)
