"""A campaign's first two tables: the solvers side by side, and every run."""

from collections.abc import Sequence

from blockyard._bench.measures import SHIFT, Measures, Report, SolverSummary
from blockyard._bench.sheets import Remark, Sheet, Value
from instances.errors import shortened

_MOST_LISTED = 10
SGM_NOTE = f"SGM is the geometric mean time to a proof, shifted by {SHIFT:g} s; an unsolved run counts as its limit."
_RELATIVE_NOTE = "Relative is the same mean with no shift, divided by the smallest among the solvers."
_FAILED_NOTE = "In mean s, a failed run counts with the time that it took, or with its limit if that is more."
GAP_NOTE = "Gaps are means over the compared runs: the same yards and seeds for all solvers that have plans."


def summary_sheet(report: Report, warnings: Sequence[Remark]) -> Sheet:
    """A line for each solver. Contradictions are marked in the table itself, so that no copy of it can lose them."""
    header = ["solver", "runs", "solved", "plans", "failed", "gap %", "proof gap %", "SGM s", "relative", "mean s"]
    header += ["variables", "constraints", "compared", "borrowed", "known gap %"]
    lines: list[list[Value]] = [
        [
            solver_label(line),
            *(line.runs, line.solved, line.plans, line.failures, line.gap, line.proof_gap),
            *(line.seconds, line.relative, line.mean_seconds),
            *(None if size is None else round(size) for size in (line.variables, line.constraints)),
            *(line.compared, line.borrowed, line.known_gap),
        ]
        for line in report.solvers
    ]
    if report.contradictions:
        lines.append([f"CONTRADICTIONS: {len(report.contradictions)}", *[None] * (len(header) - 1)])
    notes = [report.method, GAP_NOTE, SGM_NOTE, _RELATIVE_NOTE, *[_FAILED_NOTE] * bool(report.failures)]
    notes += _listing("New record", report.records)
    failures = [Remark("", failure) for failure in _listing("Failed", report.failures)]
    return Sheet(header, lines, 1, notes, [*failures, *warnings], optional=("borrowed", "known gap %"))


def runs_sheet(measures: Measures) -> Sheet:
    """A line for each run. Its relocations are those of the solver's own plan."""
    header = ["instance", "solver", "status", "seed", "relocations", "lower bound", "seconds", "variables"]
    header += ["constraints", "borrowed plan", "best known", "LP bound"]
    lines: list[list[Value]] = []
    for credit in measures.credits:
        run, known = credit.run, measures.known.get(credit.run.instance)
        status = run.failure
        facts: list[Value] = [None, None, run.seconds, None, None, None]
        if result := run.result:
            status = result.status + " (claimed)" * credit.claimed + " (borrowed)" * credit.borrowed
            sizes = [result.statistics.get(name) for name in ("variables", "constraints")]
            borrowed = result.relocations if credit.borrowed else None
            facts = [credit.relocations, result.lower_bound, result.seconds, *sizes, borrowed]
        others = [known.relocations if known else None, measures.campaign.relaxation_of(run)]
        lines.append([run.instance, run.solver, status, run.seed, *facts, *others])
    return Sheet(header, lines, 4, warnings=contradictions_of(measures.report), optional=header[-3:])


def solver_label(line: SolverSummary) -> str:
    """A solver's name, with a mark if its proofs rest on its own word."""
    return line.solver + " (claimed)" * line.claimed


def warnings_of(measures: Measures, has_means: bool = True) -> list[Remark]:
    """What a reader must know before comparing solvers. It goes with every table that does so, in every format."""
    cautions = [*measures.about_the_runs, *(measures.about_the_means if has_means else ())]
    return cautions + doubts_of(measures.report)


def doubts_of(report: Report) -> list[Remark]:
    """What is only claimed, and what is contradicted."""
    claimed = Remark("A claimed solver's proofs rest on its own word.", "Test it with blockyard conform.")
    return [claimed] * any(line.claimed for line in report.solvers) + contradictions_of(report)


def contradictions_of(report: Report) -> list[Remark]:
    """The warnings that every table carries."""
    return list(map(Remark, _listing("CONTRADICTION", report.contradictions)))


def _listing(label: str, items: tuple[str, ...]) -> list[str]:
    rest = [f"{label}: and {len(items) - _MOST_LISTED:,} more"] * (len(items) > _MOST_LISTED)
    return [f"{label}: {_ends(item)}" for item in items[:_MOST_LISTED]] + rest


def _ends(message: str) -> str:
    """The first line, and the last of a traceback."""
    first, *rest = message.splitlines()
    return shortened(" ".join([first, *rest[-1:]]), 300)
