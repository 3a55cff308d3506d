"""Running any formulation on CP-SAT: the clock, hints, progress, interrupts and statistics."""

import math
from collections.abc import Callable
from concurrent.futures import wait
from dataclasses import replace

from ortools.sat.python import cp_model

from cpmodels.engine.formulation import Formulation, TooLarge
from cpmodels.engine.parameters import default_parameters, make_solver
from instances.errors import SolverError
from instances.instance import Instance
from instances.plan import Plan
from instances.solving.answer import Answer
from instances.solving.settings import Settings
from instances.solving.threads import in_background, interruptibly

_PATIENCE = 0.3  # seconds to wait for CP-SAT once it is told to stop; parts of its presolve do not listen
# With these CP-SAT stops short or solves another problem, and then reports a bound or an "infeasible" of that problem.
_VOID_PROOFS = ("fix_variables_to_their_hinted_value", "debug_max_num_presolve_operations")


def run(build: Callable[[Instance], Formulation], instance: Instance, settings: Settings) -> Answer:
    """Build and solve within the time limit. The option `log=true` shows CP-SAT's log, and `hint=false` drops the hint.

    Every other option is a CP-SAT parameter.
    """
    options = dict(settings.options)
    log, hinted = options.pop("log", False), options.pop("hint", True)

    def prepare() -> Formulation:
        built = build_checked(build, instance)
        if hinted and settings.hint and built.add_hint:
            built.add_hint(settings.hint)
        return built

    began = settings.elapsed()
    try:
        built = interruptibly(prepare, settings, grace=0.05)
    except TooLarge as error:
        return Answer(message=str(error), statistics={"declined": True})
    statistics = {**size_of(built.model), "build_seconds": round(settings.elapsed() - began, 4)}
    if built.model.proto.has_solution_hint() and not {**built.parameters, **options}.get("interleave_search"):
        statistics["hinted"] = True
    settings.report(Answer(settings.hint, statistics=statistics))
    options = {**built.parameters, **({"log_search_progress": True} if log else {}), **options}
    answer = optimise(built.model, built.read_plan, replace(settings, options=options))
    return replace(answer, statistics={**statistics, **answer.statistics})


def build_checked(build: Callable[[Instance], Formulation], instance: Instance) -> Formulation:
    """The formulation, once it is known to be one whose bound can be a bound on relocations."""
    built = build(instance)
    if not isinstance(built, Formulation):
        raise SolverError(f"The function returned {type(built).__name__}. Return a blockyard.Formulation.")
    proto = built.model.proto
    if not (proto.has_objective() or proto.has_floating_point_objective()):
        raise SolverError("The model has no objective. Let it minimise the number of relocations.")
    if proto.objective.scaling_factor < 0 if proto.has_objective() else _maximises_floats(built.model):
        raise SolverError("The model maximises. Let it minimise the number of relocations.")
    return built


def size_of(model: cp_model.CpModel) -> dict[str, int]:
    """The model's numbers of variables and constraints, before presolve."""
    return {"variables": len(model.proto.variables), "constraints": len(model.proto.constraints)}


def optimise(
    model: cp_model.CpModel, read: Callable[[cp_model.CpSolverSolutionCallback], Plan | None], settings: Settings
) -> Answer:
    """Minimise, reporting each plan and bound as it comes. The options are CP-SAT parameters."""
    solver = make_solver({**default_parameters(settings.workers, settings.seed), **settings.options})
    if solver.parameters.interleave_search:
        model.clear_hints()  # type: ignore[no-untyped-call]  # CP-SAT aborts the process if it stops just after a hint
    budget = settings.budget if _restrict(model, settings.budget) else None
    watcher = _Watcher(solver, read, settings, budget, not any(map(settings.options.get, _VOID_PROOFS)))
    solver.best_bound_callback = watcher.on_bound
    settings.require_time()
    solver.parameters.max_time_in_seconds = min(solver.parameters.max_time_in_seconds, settings.remaining())
    outcome, _ = in_background(lambda: solver.solve(model, watcher), daemon=False)
    try:
        while not outcome.done() and not settings.expired():
            wait([outcome], min(0.02, settings.remaining()))
    finally:
        watcher.stopped |= not outcome.done()
        for _attempt in range(10):  # a request to stop is lost if the search has not begun yet
            solver.stop_search()
            wait([outcome], _PATIENCE / 10)
    if watcher.error:
        raise watcher.error
    if not outcome.done():
        return Answer(watcher.plan, watcher.bound)
    status = outcome.result()
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT refused the model or its parameters: {solver.solution_info()}")
    statistics = {"conflicts": solver.num_conflicts, "branches": solver.num_branches}
    if status == cp_model.INFEASIBLE and watcher.proves and not watcher.stopped:
        return Answer(lower_bound=0 if budget is None else budget + 1, infeasible=budget is None, statistics=statistics)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) and not watcher.stopped:
        # CP-SAT says OPTIMAL at a gap limit too, so only its bound is believed; after a stop, not even that.
        watcher.on_bound(solver.best_objective_bound)
    return Answer(watcher.plan, watcher.bound, statistics=statistics)


def _maximises_floats(model: cp_model.CpModel) -> bool:
    return model.proto.has_floating_point_objective() and model.proto.floating_point_objective.maximize


def _restrict(model: cp_model.CpModel, budget: int | None) -> bool:
    """Keep the objective within the budget, if there is one and the objective is a sum of whole numbers."""
    if budget is None or not model.proto.has_objective():
        return False
    objective = model.proto.objective
    variables = [model.get_int_var_from_proto_index(index) for index in objective.vars]
    model.add(cp_model.LinearExpr.weighted_sum(variables, list(objective.coeffs)) <= budget - round(objective.offset))
    return True


class _Watcher(cp_model.CpSolverSolutionCallback):
    """Passes CP-SAT's plans and bounds on. It runs in CP-SAT's threads, so it keeps any error for the caller's."""

    def __init__(
        self,
        solver: cp_model.CpSolver,
        read: Callable[[cp_model.CpSolverSolutionCallback], Plan | None],
        settings: Settings,
        budget: int | None,
        proves: bool,
    ) -> None:
        super().__init__()
        self.solver, self.read, self.settings, self.budget, self.proves = solver, read, settings, budget, proves
        self.plan: Plan | None = None
        self.bound = self.solutions = 0
        self.stopped = False
        self.error: BaseException | None = None

    def on_solution_callback(self) -> None:
        try:
            self.plan = self.read(self)
            self.solutions += 1
            self.settings.report(Answer(self.plan, statistics={"solutions": self.solutions}))
        except BaseException as error:
            self.error = error
        enough = self.settings.lower_bound if self.budget is None else self.budget
        if self.error or self.objective_value <= enough:
            self.on_bound(self.best_objective_bound)
            self.stopped = True
            self.stop_search()

    def on_bound(self, value: float) -> None:
        if self.stopped or not self.proves or not math.isfinite(value):
            return
        bound = math.ceil(value - 1e-6)
        # Under a budget the model holds only the plans within it, so its bound says nothing past the budget.
        self.bound = max(self.bound, bound if self.budget is None else min(bound, self.budget + 1))
        try:
            self.settings.report(Answer(lower_bound=self.bound))
        except BaseException as error:
            self.error = error
            self.solver.stop_search()
