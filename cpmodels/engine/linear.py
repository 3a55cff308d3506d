"""A CP-SAT model as a mixed-integer program, for the formats that other solvers read."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from google.protobuf import text_format
from ortools.linear_solver.linear_solver_pb2 import MPModelProto
from ortools.sat.cp_model_pb2 import ConstraintProto, CpModelProto
from ortools.sat.python.cp_model import CpModel

from instances.errors import InputError, listed

# A sum of variables times coefficients, with its least and greatest value allowed.
_Row = tuple[dict[int, float], float, float]
_HUGE = 2**62
_LINEAR = ("linear", "bool_or", "bool_and", "at_most_one", "exactly_one", None)


def as_proto(model: CpModel) -> CpModelProto:
    """The model as a protocol buffer. CP-SAT gives its bytes only as a file, and parsing its text is far slower."""
    with suppress(OSError), TemporaryDirectory() as folder:
        if model.export_to_file(str(Path(folder, "model.pb"))):
            return CpModelProto.FromString(Path(folder, "model.pb").read_bytes())
    return text_format.Parse(str(model.proto), CpModelProto())


def as_integer_program(model: CpModelProto) -> MPModelProto:
    """The same problem in linear constraints. Raises `InputError`, naming whatever has no such form."""
    _require_linear(model)
    program = MPModelProto(name="blockyard")
    names = _names((variable.name for variable in model.variables), "x")
    for variable, name in zip(model.variables, names, strict=True):
        program.variable.add(
            name=name, is_integer=True, lower_bound=variable.domain[0], upper_bound=variable.domain[-1]
        )
    rows = [(constraint.name, row) for constraint in model.constraints for row in _rows(model, constraint)]
    for name, (_, (terms, least, most)) in zip(_names((name for name, _ in rows), "c"), rows, strict=True):
        terms = {index: factor for index, factor in terms.items() if factor}
        if not terms and not least <= 0 <= most:  # the formats need a variable even in a constraint that nothing meets
            terms, least, most = {len(program.variable): 1}, 1, math.inf
            program.variable.add(name=f"impossible_{name}", is_integer=True, lower_bound=0, upper_bound=0)
        if terms:
            program.constraint.add(
                name=name, var_index=terms, coefficient=terms.values(), lower_bound=least, upper_bound=most
            )
    if model.HasField("floating_point_objective"):
        floats = model.floating_point_objective
        objective, program.objective_offset = _sum(floats.vars, floats.coeffs), floats.offset
    else:
        scale = model.objective.scaling_factor or 1
        objective = _sum(model.objective.vars, [scale * factor for factor in model.objective.coeffs])
        program.objective_offset = scale * model.objective.offset
    for index, factor in objective.items():
        program.variable[index].objective_coefficient = factor
    return program


def _require_linear(model: CpModelProto) -> None:
    found: dict[str, list[str]] = defaultdict(list)
    for number, constraint in enumerate(model.constraints):
        kind = constraint.WhichOneof("constraint")
        if kind not in _LINEAR or len(constraint.linear.domain) > 2:
            what = "linear with a hole in its range, as from !=" if kind == "linear" else str(kind)
            found[what].append(constraint.name or f"constraint {number}")
    for number, variable in enumerate(model.variables):
        if len(variable.domain) > 2:
            found["a hole in a variable's domain"].append(variable.name or f"variable {number}")
    if found:
        kinds = "; ".join(f"{kind} ({listed(places, 3)})" for kind, places in found.items())
        raise InputError(f"MPS and LP cannot express this in the model: {kinds}. Make it linear, or export to .pbtxt.")


def _rows(model: CpModelProto, constraint: ConstraintProto) -> Iterator[_Row]:
    """Under enforcement literals, each side gets the least big M that the variables' bounds allow."""
    unmet, offset = _literals([-1 - literal for literal in constraint.enforcement_literal])
    for terms, least, most in _plain_rows(constraint):
        if not constraint.enforcement_literal:
            if math.isfinite(least) or math.isfinite(most):
                yield terms, least, most
            continue
        ends = [[factor * end for end in model.variables[index].domain] for index, factor in terms.items()]
        for side, big in ((least, max(0, least - sum(map(min, ends)))), (most, min(0, most - sum(map(max, ends))))):
            if big:
                relaxed = _sum([*terms, *unmet], [*terms.values(), *(big * factor for factor in unmet.values())])
                side -= big * offset
                yield (relaxed, side, math.inf) if big > 0 else (relaxed, -math.inf, side)


def _plain_rows(constraint: ConstraintProto) -> Iterator[_Row]:
    kind = constraint.WhichOneof("constraint")
    if kind == "linear":
        least, most = constraint.linear.domain or (1, 0)
        terms = _sum(constraint.linear.vars, constraint.linear.coeffs)
        yield terms, -math.inf if least < -_HUGE else least, math.inf if most > _HUGE else most
    elif kind:
        literals = list(getattr(constraint, kind).literals)
        for group in [[literal] for literal in literals] if kind == "bool_and" else [literals]:
            terms, offset = _literals(group)
            fewest = -math.inf if kind == "at_most_one" else 1
            yield terms, fewest - offset, (1 if kind.endswith("one") else math.inf) - offset


def _literals(literals: list[int]) -> tuple[dict[int, float], int]:
    """How many of the literals are true, as terms and a constant. A negative literal is 1 − its variable."""
    terms = _sum([max(literal, -1 - literal) for literal in literals], [1 - 2 * (literal < 0) for literal in literals])
    return terms, sum(literal < 0 for literal in literals)


def _sum(references: Iterable[int], factors: Iterable[float]) -> dict[int, float]:
    terms: dict[int, float] = defaultdict(float)
    for reference, factor in zip(references, factors, strict=True):
        terms[max(reference, -1 - reference)] += factor if reference >= 0 else -factor
    return terms


def _names(given: Iterable[str], prefix: str) -> list[str]:
    """The given names, as far as MPS and LP allow: plain characters, no keyword or number, and no two alike."""
    names = [re.sub(r"\W+", "_", name, flags=re.ASCII).strip("_")[:200] for name in given]
    risky = r"\d|e\d*$|e\d|inf|nan|(min|max)(imi[sz]e|imum)?$|(st|end|free|subject|such|sos|semi|constant)s?$"
    risky += r"|(bound|bin|binary|binarie|gen|general|integer|cost|rhs|range|obj)s?$"
    names = [f"{prefix}_{name}" if re.match(risky, name, re.IGNORECASE) else name for name in names]
    counts = Counter(names)
    return [name if name and counts[name] == 1 else f"{name or prefix}.{k}" for k, name in enumerate(names)]
