"""What `conform` prints."""

from blockyard._conform.result import Conformance, Fault
from blockyard._console.text import instance_text, moves_text, table
from instances.errors import counted


def conformance_text(report: Conformance) -> str:
    """Each kind of fault with its smallest yard, or else what was covered. Then the counts."""
    parts = [part for fault in report.faults for part in _fault_parts(fault, report.kinds[fault.kind])]
    if not report.faults and report.cases > 1:
        parts.append(_coverage_text(report))
    outcomes = ", ".join(f"{count} {status}" for status, count in sorted(report.outcomes.items())) or "none run"
    verdict = counted(report.failures, "failure") if report.failures else "no false claim"
    parts.append(f"{report.solver}: {counted(report.cases, 'yard')} ({outcomes}), {verdict} ({report.seconds:.1f} s)")
    if report.interrupted:
        parts[-1] += "\nInterrupted. These are the counts so far."
    elif set(report.outcomes) == {"unknown"}:
        parts[-1] += "\nIt gave no plan and no proof, so there was little to check."
    elif not report.faults and 2 * (matched := sum(line.matched for line in report.coverage)) < report.cases:
        parts[-1] += f"\nIt reached the optimum on only {matched}. If it is meant to be exact, raise --time-limit."
    if doubtful := sum(line.doubtful for line in report.coverage):
        parts[-1] += (
            f"\nIn doubt: on {counted(doubtful, 'yard')}, the model refuses our optimal plan and finds none as good. "
            "Raise --time-limit to settle that."
        )
    return "\n\n".join(parts)


def _fault_parts(fault: Fault, count: int) -> list[str]:
    parts = [f"Fault {fault.kind}, on {counted(count, 'yard')}. {fault.message}", instance_text(fault.instance)]
    if fault.plan and fault.plan.steps and fault.kind.startswith("false-"):
        parts.append(f"The best plan that we know:\n{moves_text(fault.instance, fault.plan)}")
    parts.append(f"Repeat it: {fault.command}" if fault.command else f"The yard: {fault.instance.to_json()}")
    if fault.instance.move_limit is not None:  # it is still there after shrinking, so the fault needs it
        parts.append("If the solver is not meant to handle move limits, mark it with @blockyard.no_move_limits.")
    if rules := sorted(fault.instance.rules):
        parts.append(f"The yard uses {' and '.join(rules)}. If the solver is not meant for that, do not declare it.")
    return parts


def _coverage_text(report: Conformance) -> str:
    was_fixed = any(line.accepted or line.refused for line in report.coverage)
    lines = [["What was covered", "yards", "matched", "plan accepted", "plan refused"]]
    for line in report.coverage:
        lines.append([line.need, *map(str, (line.yards, line.matched, line.accepted, line.refused))])
    notes = ['"Matched" means that the solver reached the optimum. On any other yard, it may have lost the optimum.']
    if was_fixed:
        notes.append("The model was also asked to accept our plans. It may refuse one, if it has another as good.")
    else:
        notes.append("A CP-SAT formulation with add_hint would also be asked to accept our plans.")
    if report.rules:
        notes.append(f"Yards with each added rule: {', '.join(f'{rule} {n}' for rule, n in report.rules.items())}.")
    if report.unreached:
        notes.append(f"{counted(report.unreached, 'demanding yard')} went untried. To try them all, give --cases 400.")
    if largest := report.largest:
        notes.append(
            f"Nothing is shown past {largest['blocks']} blocks, {largest['rows']} rows, "
            f"{largest['row_capacity']} slots in a row, or {largest['periods']} periods."
        )
    return "\n".join([table([line if was_fixed else line[:3] for line in lines], 1), "", *notes])
