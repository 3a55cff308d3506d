"""The interactive proof's page."""

from pathlib import Path

from blockyard._drawing.render import render
from blockyard._drawing.story import Story
from blockyard._lesson.case import ROW_COLOURS, LessonCase
from blockyard._solve.solve import solve
from instances.errors import InputError
from reductions.theorem1 import to_plan

_TEMPLATE = Path(__file__).parent / "page" / "lesson.html"


def lesson_page(case: LessonCase, time_limit: float) -> str:
    """For a yes, the forward plan comes from the partition. The other is from a solver that sees only the yard."""
    problem, instance = case.problem, case.instance
    forward = to_plan(problem, case.mes.partition) if case.mes.partition else None
    result = solve(instance, time_limit=time_limit)
    if result.interrupted:
        raise KeyboardInterrupt
    by_solver = not forward or result.relocations == problem.s
    plan = result.plan if by_solver else forward
    if plan is None:
        raise InputError(f"No plan was found in {time_limit:g} s. Raise the time limit.")
    stories = {"forward": Story.of(instance, forward or plan), "best": Story.of(instance, plan)}
    cost = stories["best"].relocations(instance.periods)
    periods = range(instance.periods + 1)
    data = {
        "s": problem.s,
        "q": problem.q,
        "yes": forward is not None,
        "reason": case.mes.reason,
        "edges": case.edges,
        "capacity": instance.row_capacity,
        "rows": instance.rows,
        "rowColours": ROW_COLOURS,
        "blocks": {
            block: {
                "role": case.role(block),
                "leaves": stories["best"].leaves.get(block),
                "colours": case.colours(block),
            }
            for block in instance.blocks
        },
        "stories": {
            name: [
                {"slots": story.layout(t), "count": story.relocations(t), "relocated": story.relocated(t)}
                for t in periods[: problem.s + 1]
            ]
            for name, story in stories.items()
        },
        "solution": [[placement.block, placement.row] for step in plan.steps for placement in step.place],
    }
    return render(
        _TEMPLATE,
        case=case,
        p=problem.permutation,
        s=problem.s,
        q=problem.q,
        r=problem.r,
        stories=stories,
        cost=cost,
        # On a no, the theorem itself puts the optimum above s.
        optimal=cost <= max(result.lower_bound or 0, problem.s + (forward is None)),
        by_solver=by_solver,
        data=data,
    )
