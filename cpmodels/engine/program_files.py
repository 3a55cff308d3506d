"""An integer program as free MPS, or in CPLEX's LP format, with every number exact.

OR-Tools has writers for both, but they round numbers to six digits. The names are safe for both formats already.
"""

import math
from collections.abc import Iterable, Iterator

from ortools.linear_solver.linear_solver_pb2 import MPConstraintProto, MPModelProto

_TERMS_ON_A_LINE = 2  # some readers of LP take at most 560 characters, and a name may have 200


def mps_lines(program: MPModelProto) -> Iterator[str]:
    """MPS lists the matrix by columns. A constraint with two sides has its lower one, and a range."""
    columns = [[("COST", variable.objective_coefficient)] for variable in program.variable]
    yield from (f"NAME {program.name}", "ROWS", " N  COST")
    for row in program.constraint:
        sense = "E" if row.lower_bound == row.upper_bound else "G" if math.isfinite(row.lower_bound) else "L"
        yield f" {sense}  {row.name}"
        for index, coefficient in zip(row.var_index, row.coefficient, strict=True):
            columns[index].append((row.name, coefficient))
    yield from ("COLUMNS", "    MARKER  'MARKER'  'INTORG'")
    for variable, column in zip(program.variable, columns, strict=True):
        yield from (f"    {variable.name}  {name}  {_exact(coefficient)}" for name, coefficient in column)
    yield from ("    MARKER  'MARKER'  'INTEND'", "RHS")
    if program.objective_offset:
        yield f"    RHS  COST  {_exact(-program.objective_offset)}"
    for row in program.constraint:
        yield f"    RHS  {row.name}  {_exact(row.lower_bound if math.isfinite(row.lower_bound) else row.upper_bound)}"
    if ranges := [row for row in program.constraint if _has_two_sides(row)]:
        yield "RANGES"
        yield from (f"    RANGE  {row.name}  {_exact(row.upper_bound - row.lower_bound)}" for row in ranges)
    yield "BOUNDS"
    for variable in program.variable:
        yield f" LO BOUND  {variable.name}  {_exact(variable.lower_bound)}"
        yield f" UP BOUND  {variable.name}  {_exact(variable.upper_bound)}"
    yield "ENDATA"


def lp_lines(program: MPModelProto) -> Iterator[str]:
    """Not every reader takes a constant in the objective, or two sides. So those become a variable, and two lines."""
    names = [variable.name for variable in program.variable]
    costs = [(v.objective_coefficient, v.name) for v in program.variable if v.objective_coefficient]
    has_constant = bool(program.objective_offset or not costs)
    yield from ("Minimize", " obj:")
    yield from _sum_lines(costs + [(program.objective_offset, "Constant")] * has_constant)
    yield "Subject To"
    for row in program.constraint:
        terms = [(coefficient, names[k]) for k, coefficient in zip(row.var_index, row.coefficient, strict=True)]
        for name, relation, side in _sides(row):
            yield from (f" {name}:", *_sum_lines(terms), f"  {relation} {_exact(side)}")
    yield "Bounds"
    yield from (f" {_exact(v.lower_bound)} <= {v.name} <= {_exact(v.upper_bound)}" for v in program.variable)
    yield from [" Constant = 1"] * has_constant
    yield from ("Generals", *(f" {name}" for name in names), "End")


def _has_two_sides(row: MPConstraintProto) -> bool:
    return bool(-math.inf < row.lower_bound < row.upper_bound < math.inf)


def _sides(row: MPConstraintProto) -> list[tuple[str, str, float]]:
    if _has_two_sides(row):
        return [(f"{row.name}.low", ">=", row.lower_bound), (f"{row.name}.high", "<=", row.upper_bound)]
    if row.lower_bound == row.upper_bound:
        return [(row.name, "=", row.lower_bound)]
    return [(row.name, ">=", row.lower_bound) if math.isfinite(row.lower_bound) else (row.name, "<=", row.upper_bound)]


def _sum_lines(terms: Iterable[tuple[float, str]]) -> Iterator[str]:
    words = [f"{'-' if coefficient < 0 else '+'} {_exact(abs(coefficient))} {name}" for coefficient, name in terms]
    for first in range(0, len(words), _TERMS_ON_A_LINE):
        yield "  " + " ".join(words[first : first + _TERMS_ON_A_LINE])


def _exact(number: float) -> str:
    """The shortest text that reads back as the same double."""
    return str(int(number)) if float(number).is_integer() else repr(number)
