"""The checker's relaxation as a linear program, whose dual values become the multipliers of a leaf."""

import math
from collections.abc import Sequence
from concurrent.futures import wait
from fractions import Fraction
from typing import NamedTuple

import ortools.linear_solver.pywraplp as pywraplp
from ortools.linear_solver.linear_solver_pb2 import MPModelProto, MPSolutionResponse

from instances.check_certificate import Inequality, Relaxation, shortfall, times
from instances.solving.settings import Settings
from instances.solving.threads import in_background

_SCALE = 2**20  # each multiplier is a dual value times this, and rounded
_SCALE_WITH_NO_COST = 2**36
_ESCAPE_COST = 1000.0
_POLL = 0.02  # seconds
# With no presolve, the dual simplex method goes on from the basis of the case before. An imprecise answer will do,
# since its multipliers are checked exactly. If it fails even so, the case is solved afresh by another method.
_ANY_PRECISION = "change_status_to_imprecise: false"
_WARM = "use_dual_simplex: true use_preprocessing: false perturb_costs_in_dual_simplex: true " + _ANY_PRECISION
_AFRESH = "use_dual_simplex: false use_preprocessing: true " + _ANY_PRECISION


class Assumption(NamedTuple):
    """One side of a branch: these variables add up to `at_most` or less; or, if `is_high`, to more."""

    variables: tuple[int, ...]
    at_most: int
    is_high: bool

    def inequality(self) -> Inequality:
        """As the checker writes it."""
        if self.is_high:
            return Inequality(times(-1, list(self.variables)), -self.at_most - 1)
        return Inequality(times(1, list(self.variables)), self.at_most)


class Leaf(NamedTuple):
    """Multipliers by the checker's numbers, and the bound that they prove for a case: infinite if it has no plan."""

    multipliers: dict[int, int]
    bound: float


class Solved(NamedTuple):
    """The optimum of a case, in floating point. It only steers the search."""

    value: float
    point: Sequence[float]
    duals: Sequence[float]


class Program:
    """With `has_cost` it minimises the relocations. Without, it only asks whether there is a point at all.

    One more variable, the escape, has a high cost. At 1 it satisfies each equation and each high side of a branch, with
    all other variables at 0. So each case has a solution, and one with no true point simply gets a high bound.
    """

    def __init__(self, model: Relaxation, has_cost: bool) -> None:
        self._model, self._has_cost = model, has_cost
        self._solver = pywraplp.Solver.CreateSolver("GLOP")
        self._solver.LoadModelFromProto(as_proto(model, has_cost))
        self._variables = self._solver.variables()
        self._sums: dict[tuple[tuple[int, ...], bool], pywraplp.Constraint] = {}
        self._in_force: list[pywraplp.Constraint] = []

    def solve(self, assumed: Sequence[Assumption], settings: Settings) -> Solved | None:
        """None if the solver fails. Raises `OutOfTime`."""
        settings.require_time()
        for constraint in self._in_force:
            constraint.SetUb(math.inf)
        self._in_force = [self._constraint(assumption) for assumption in assumed]
        for constraint, assumption in zip(self._in_force, assumed, strict=True):
            constraint.SetUb(min(constraint.Ub(), assumption.inequality().most))
        if not (self._run(_WARM, settings) or self._run(_AFRESH, settings)):
            return None
        response = MPSolutionResponse()
        self._solver.FillSolutionResponseProto(response)
        return Solved(response.objective_value, list(response.variable_value), list(response.dual_value))

    def leaf(self, assumed: Sequence[Assumption], duals: Sequence[float]) -> Leaf:
        """Round the dual values, and work out exactly what they prove."""
        inequalities, known = self._model.inequalities, len(self._model.inequalities)
        scale = _SCALE if self._has_cost else _SCALE_WITH_NO_COST
        used = {k: (-round(duals[k] * scale), inequalities[k]) for k in range(known) if duals[k]}
        # Of several assumptions on one sum, the last is the tightest. The checker's first is the one on the cost.
        for row, number in {self._constraint(each).index(): k for k, each in enumerate(assumed)}.items():
            used[known + 1 + number] = -round(duals[row] * scale), assumed[number].inequality()
        used = {k: (y, inequality) for k, (y, inequality) in used.items() if y > 0 or (y and inequality.is_equation)}
        if self._has_cost:
            used[known] = scale, Inequality(times(1, self._model.relocations), 0)
        proved = shortfall(self._model.highest, list(used.values()))
        if self._has_cost:
            bound: float = max(0, math.ceil(Fraction(proved, scale)))
        else:
            bound = math.inf if proved > 0 else 0
        return Leaf({k: y for k, (y, _) in sorted(used.items())}, bound)

    def _run(self, parameters: str, settings: Settings) -> bool:
        """Whether GLOP finds an optimum. It runs in a thread, so that this one can watch the clock."""
        self._solver.SetSolverSpecificParametersAsString(parameters)
        outcome, _ = in_background(self._solver.Solve, daemon=False)
        try:
            while not wait([outcome], _POLL).done:
                settings.require_time()
        finally:
            while not outcome.done():
                self._solver.InterruptSolve()
                wait([outcome], _POLL)
        return bool(outcome.result() == pywraplp.Solver.OPTIMAL)

    def _constraint(self, assumption: Assumption) -> pywraplp.Constraint:
        """One row for each side of a sum. It is kept, with no bound, while other cases are solved."""
        key = assumption.variables, assumption.is_high
        if key not in self._sums:
            constraint = self._sums[key] = self._solver.Constraint(-math.inf, math.inf)
            for coefficient, variable in assumption.inequality().terms:
                constraint.SetCoefficient(self._variables[variable], coefficient)
            if assumption.is_high:
                constraint.SetCoefficient(self._variables[-1], -sum(self._model.highest[k] for k in key[0]))
        return self._sums[key]


def as_proto(model: Relaxation, has_cost: bool) -> MPModelProto:
    """The escape is the last variable."""
    proto, costly = MPModelProto(), set(model.relocations) if has_cost else set()
    for number, highest in enumerate(model.highest):
        proto.variable.add(lower_bound=0, upper_bound=highest, objective_coefficient=number in costly)
    proto.variable.add(lower_bound=0, objective_coefficient=_ESCAPE_COST if has_cost else 1)
    for terms, most, is_equation in model.inequalities:
        summed = dict.fromkeys((variable for _, variable in terms), 0)
        for coefficient, variable in terms:
            summed[variable] += coefficient
        if is_equation and most:
            summed[len(model.highest)] = most
        lower = most if is_equation else -math.inf
        proto.constraint.add(var_index=summed, coefficient=summed.values(), lower_bound=lower, upper_bound=most)
    return proto
