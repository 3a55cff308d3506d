"""The interactive proof's page."""

from functools import partial
from pathlib import Path
from typing import Any

from blockyard._drawing.render import render
from blockyard._drawing.story import Story
from blockyard._lesson.case import ROW_COLOURS, LessonCase, role_in
from blockyard._lesson.exhibits import WARM_UP, WARM_UP_PLAN, Exhibit, exhibits
from blockyard._lesson.scene import Role, moment, scene
from blockyard._solve.solve import solve
from instances.errors import InputError
from instances.plan import Plan
from reductions.proved import PROVED

_TEMPLATE = Path(__file__).parent / "page" / "lesson.html"


def lesson_page(case: LessonCase, time_limit: float) -> str:
    """For a yes, the forward plan comes from the partition. The other is from a solver that sees only the yard."""
    problem, instance, role = case.problem, case.instance, partial(role_in, case.problem)
    to_plan = PROVED[case.reduction].to_plan
    forward = to_plan(problem, case.mes.partition) if to_plan and case.mes.partition else None
    result = solve(instance, time_limit=time_limit)
    if result.interrupted:
        raise KeyboardInterrupt
    by_solver = not forward or result.relocations == case.budget
    plan = result.plan if by_solver else forward
    if plan is None and result.status != "infeasible":
        raise InputError(f"No plan was found in {time_limit:g} s. Raise the time limit.")
    stories = {"forward": Story.of(instance, forward or plan), "best": Story.of(instance, plan)}
    cost = stories["best"].relocations(instance.periods) if plan else None
    warm_up = Story.of(WARM_UP, WARM_UP_PLAN)
    data = {
        "q": problem.q,
        "yes": forward is not None,
        "reason": case.mes.reason,
        "edges": case.edges,
        "firstSetRow": case.first_set_row,
        "rowColours": ROW_COLOURS,
        "games": {
            "warm-up": _game(warm_up, WARM_UP_PLAN, warm_up.relocations(WARM_UP.periods), lambda _: "block"),
            "case": _game(stories["best"], plan, case.budget, role),
        },
        "stories": {
            "warm-up": [moment(warm_up, 0, lambda _: "block")],
            **{name: [moment(story, t, role) for t in range(problem.s + 1)] for name, story in stories.items()},
        },
        "exhibits": {part: _exhibit(exhibit) for part, exhibit in exhibits(case.reduction).items()},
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
        # On a no, the theorem itself puts the optimum above the budget.
        optimal=cost is not None and cost <= max(result.lower_bound or 0, case.budget + (forward is None)),
        by_solver=by_solver,
        data=data,
    )


def _game(story: Story, plan: Plan | None, goal: int, role: Role) -> dict[str, Any]:
    """A yard to play, the relocations to aim at, and the choices of a best plan."""
    solution = [[p.block, p.row] for step in plan.steps for p in step.place] if plan else None
    return scene(story.instance, role) | {"goal": goal, "solution": solution, "instance": story.instance.to_dict()}


def _exhibit(exhibit: Exhibit) -> dict[str, Any]:
    """The yard at the start, and at the end of each period in which something is placed."""
    story, role = Story.of(exhibit.yard, exhibit.plan), partial(role_in, exhibit.problem)
    periods = [0, *(step.period for step in exhibit.plan.steps if step.place)]
    return scene(exhibit.yard, role) | {"moments": [[period, moment(story, period, role)] for period in periods]}
