"""A bound from a model's linear relaxation, which rests on no floating-point sum.

Take any multiplier y for each constraint l ≤ a·x ≤ u. Then the objective c·x equals Σ y (a·x) + (c − Σ y a)·x. Each
term is least at one end of its constraint or of its variable's range, so those ends give a lower bound. This holds for
any multipliers. The solver's are only a good guess, and the sum is taken in whole numbers.
"""

import math
from collections.abc import Sequence
from concurrent.futures import wait

from ortools.linear_solver.linear_solver_pb2 import (
    MPSOLVER_INFEASIBLE,
    MPSOLVER_OPTIMAL,
    MPModelProto,
    MPModelRequest,
    MPSolutionResponse,
)
from ortools.linear_solver.python import model_builder_helper
from ortools.sat.python.cp_model import CpModel

from cpmodels.engine.linear import as_integer_program, as_proto
from instances.errors import SolverError
from instances.solving.settings import Settings
from instances.solving.threads import in_background, interruptibly

_SCALE = 2**24  # each multiplier is rounded to a multiple of 1 / _SCALE
_TIME_SHARE = 0.85
_SUMMING = 4e-7  # seconds for each term, which are kept back from the solver
_LONGEST = 86_400.0  # seconds
_POLL = 0.02  # seconds
# PDLP is a first-order method. It has multipliers to give whenever it is stopped.
_TOLERANCE = "termination_criteria { simple_optimality_criteria { eps_optimal_relative: 1e-5 } }"


def relaxation_bound(model: CpModel, settings: Settings) -> int:
    """A lower bound on a model whose coefficients are whole numbers, and whose variables have finite ranges."""
    program = interruptibly(lambda: _relaxed(model), settings)
    multipliers = _multipliers(program, settings)
    return max(0, bound_from(program, multipliers)) if len(multipliers) == len(program.constraint) else 0


def relaxation_value(model: CpModel, seconds: float) -> float:
    """The optimum of the relaxation, by the simplex method. It is a figure for a table, and not a proved bound."""
    request = MPModelRequest(
        model=_relaxed(model),
        solver_type=MPModelRequest.GLOP_LINEAR_PROGRAMMING,
        solver_time_limit_seconds=min(max(seconds, _POLL), _LONGEST),
    )
    solver = model_builder_helper.ModelSolverHelper("glop")
    response = MPSolutionResponse.FromString(solver.solve_serialized_request(request.SerializeToString()))
    if response.status == MPSOLVER_INFEASIBLE:
        raise SolverError("The relaxation has no solution.")
    if response.status != MPSOLVER_OPTIMAL:
        raise SolverError(f"The relaxation was not solved within {seconds:g} s.")
    return round(float(response.objective_value), 6) + 0.0  # never -0.0


def _relaxed(model: CpModel) -> MPModelProto:
    program = as_integer_program(as_proto(model))
    for variable in program.variable:
        variable.is_integer = False
    return program


def _multipliers(program: MPModelProto, settings: Settings) -> Sequence[float]:
    """The dual values, as good as they are when the time is nearly up; or none."""
    terms = sum(len(constraint.var_index) for constraint in program.constraint)
    seconds = _TIME_SHARE * settings.remaining() - _SUMMING * terms
    if seconds <= 0:
        return []
    request = MPModelRequest(
        model=program,
        solver_type=MPModelRequest.PDLP_LINEAR_PROGRAMMING,
        solver_time_limit_seconds=min(seconds, _LONGEST),
        solver_specific_parameters=_TOLERANCE,
    )
    solver = model_builder_helper.ModelSolverHelper("pdlp")
    outcome, _ = in_background(lambda: solver.solve_serialized_request(request.SerializeToString()), daemon=False)
    try:
        while not wait([outcome], _POLL).done:
            settings.require_time()
    finally:
        solver.interrupt_solve()
    return list(MPSolutionResponse.FromString(outcome.result()).dual_value)


def bound_from(program: MPModelProto, multipliers: Sequence[float]) -> int:
    """The bound that these multipliers prove, rounded up."""
    total: int = round(program.objective_offset) * _SCALE
    reduced = [round(variable.objective_coefficient) * _SCALE for variable in program.variable]
    for constraint, multiplier in zip(program.constraint, multipliers, strict=True):
        scaled = round(multiplier * _SCALE) if math.isfinite(multiplier) else 0
        end = constraint.lower_bound if scaled > 0 else constraint.upper_bound
        if scaled and math.isfinite(end):
            total += scaled * round(end)
            for index, coefficient in zip(constraint.var_index, constraint.coefficient, strict=True):
                reduced[index] -= scaled * round(coefficient)
    for variable, cost in zip(program.variable, reduced, strict=True):
        total += cost * round(variable.lower_bound if cost > 0 else variable.upper_bound)
    return -(-total // _SCALE)
