"""Fixing a model to a plan, to see whether the model has that plan at all. This is far quicker than solving it."""

from collections.abc import Callable

from ortools.sat.python import cp_model

from cpmodels.engine.formulation import Formulation
from cpmodels.engine.parameters import make_solver
from cpmodels.engine.runner import build_checked
from instances.instance import Instance
from instances.plan import Plan
from instances.solving.settings import Settings
from instances.solving.threads import interruptibly


def accepts(
    build: Callable[[Instance], Formulation], instance: Instance, plan: Plan, cost: int, settings: Settings
) -> bool | None:
    """Whether the model has a solution of at most `cost` with the values that its `add_hint` gives for the plan.

    None if it has no `add_hint`, or if the time runs out.
    """
    built = interruptibly(lambda: build_checked(build, instance), settings)
    if built.add_hint is None:
        return None
    built.model.clear_hints()  # type: ignore[no-untyped-call]
    built.add_hint(plan)
    fixed = {"fix_variables_to_their_hinted_value": True, "num_workers": 1, "max_time_in_seconds": settings.remaining()}
    solver = make_solver(fixed)
    status = solver.solve(built.model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) and round(solver.objective_value) <= cost:
        return True
    return False if status in (cp_model.OPTIMAL, cp_model.INFEASIBLE) else None
