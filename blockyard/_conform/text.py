"""What `conform` prints."""

from blockyard._conform.result import Conformance
from blockyard._console.text import instance_text
from instances.errors import counted


def conformance_text(report: Conformance) -> str:
    """Each kind of fault with its smallest yard, then the counts."""
    parts = []
    for fault in report.faults:
        repeat = f"Repeat it: {fault.command}" if fault.command else f"The yard: {fault.instance.to_json()}"
        times = counted(report.kinds[fault.kind], "yard")
        parts += [f"Fault {fault.kind}, on {times}. {fault.message}", instance_text(fault.instance), repeat]
        if fault.instance.move_limit is not None:  # it is still there after shrinking, so the fault needs it
            parts.append("If the solver is not meant to handle move limits, mark it with @blockyard.no_move_limits.")
    outcomes = ", ".join(f"{count} {status}" for status, count in sorted(report.outcomes.items()))
    verdict = counted(report.failures, "failure") if report.failures else "no false claim"
    parts.append(f"{report.solver}: {counted(report.cases, 'yard')} ({outcomes}), {verdict} ({report.seconds:.1f} s)")
    if report.interrupted:
        parts[-1] += "\nInterrupted. These are the counts so far."
    elif set(report.outcomes) == {"unknown"}:
        parts[-1] += "\nIt gave no plan and no proof, so there was little to check."
    return "\n\n".join(parts)
