"""The two-phase heuristic's working, laid out as the paper's figures are."""

from blockyard._console.text import table
from blockyard._solve.registry import choose
from heuristic.two_phase.phase2_places import Assignment
from heuristic.two_phase.solver import Trace, trace_two_phase
from instances.errors import InputError, counted, listed
from instances.feasibility import find_overflow
from instances.fit import Fit, Shape
from instances.instance import Instance, notation_of


def traced(instance: Instance, solver: str) -> str:
    """What `solve --trace` prints before the result."""
    choice = choose(solver)
    if choice.source != "two-phase":
        raise InputError(f"--trace shows the working of two-phase, not of {solver}. Add --solver two-phase.")
    if find_overflow(instance):
        return "There is nothing to trace, since the yard has no plan.\n"
    return trace_text(instance, trace_two_phase(instance, str(choice.options.get("cost", "strict"))))


def trace_text(instance: Instance, trace: Trace) -> str:
    """Each round of Phase 1, and each period of Phase 2 with its blockers, θ, costs and assignment."""
    picks = ", ".join(str(notation_of(instance).period(period)) for period, _ in trace.rounds) or "none"
    lines = [f"Phase 1 picks the periods {picks}"]
    for number, (period, served) in enumerate(trace.rounds, 1):
        lines.append(f"  round {number}: {instance.when(period)} lies in {counted(len(served), 'open window')}")
        for side in ("retrieve", "store"):
            if blocks := [request.block for request in served if request.side == side]:
                lines.append(f"    {side} {listed(blocks, 40)}")
    lines += [f"  to make room: {side} {block} in {instance.when(t)}" for (side, block), t in trace.shifted.items()]
    lines += ["", "Phase 2 fixes the places. theta is a row's earliest retrieval, y a block's own, and M means never."]
    shapes = Fit(instance).shape
    return "\n".join(lines + [_period_text(instance, trace, step, shapes) for step in trace.assignments]) + "\n"


def _period_text(instance: Instance, trace: Trace, step: Assignment, shapes: dict[str, Shape]) -> str:
    notation = notation_of(instance)

    def time(period: int) -> str:
        return "M" if period > instance.periods else str(notation.period(period))

    text = f"\n  {instance.when(step.period)}"
    for label, blocks in (("retrieved", step.retrieved), ("blockers", step.blockers), ("stored", step.stored)):
        text += f"\n    {label + ':':11}{listed(blocks, 40) or 'none'}"
    if not step.placed:
        return text
    due = {block: period for (side, block), period in trace.schedule.items() if side == "retrieve"}
    lines: list[list[object]] = [
        ["    cost in row", "y", *map(notation.row, range(1, len(step.theta) + 1))],
        ["    theta", "", *map(time, step.theta)],
        ["    free slots", "", *step.free],
    ]
    for block, row in step.placed:
        is_open = [free and shapes[block].may_enter(i) for i, free in enumerate(step.free)]
        costs = [cost if may else "-" for cost, may in zip(step.costs[block], is_open, strict=True)]
        lines.append(
            [f"    {block}", time(due.get(block, instance.periods + 1)), *costs, f"-> row {notation.row(row)}"]
        )
    return f"{text}\n{table(lines, left=1)}"
