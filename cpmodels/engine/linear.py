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
from ortools.sat.cp_model_pb2 import BoolArgumentProto, ConstraintProto, CpModelProto, LinearConstraintProto
from ortools.sat.python.cp_model import CpModel

from cpmodels.engine.linearise import linearise
from instances.errors import InputError, listed, shortened

# A sum of variables times coefficients, with its least and greatest value allowed.
_Row = tuple[dict[int, float], float, float]
_HUGE = 2**62
_LARGEST_EXACT = 2**53  # solvers hold numbers as doubles, which skip whole numbers past this
_LINEAR = ("linear", "bool_or", "bool_and", "at_most_one", "exactly_one", None)


def as_proto(model: CpModel) -> CpModelProto:
    """The model as a protocol buffer. CP-SAT gives its bytes only as a file, and parsing its text is far slower."""
    with suppress(OSError), TemporaryDirectory() as folder:
        if model.export_to_file(str(Path(folder, "model.pb"))):
            return CpModelProto.FromString(Path(folder, "model.pb").read_bytes())
    return text_format.Parse(str(model.proto), CpModelProto())


def as_integer_program(model: CpModelProto) -> MPModelProto:
    """The same problem in linear constraints. Raises `InputError`, naming whatever has no such form.

    The model that is given is changed on the way.
    """
    linearise(model)
    _require_linear(model)
    program = MPModelProto(name="blockyard")
    names = _names((variable.name for variable in model.variables), "x")
    for variable, name in zip(model.variables, names, strict=True):
        _require_exact(variable.name or name, variable.domain)
        program.variable.add(
            name=name, is_integer=True, lower_bound=variable.domain[0], upper_bound=variable.domain[-1]
        )
    rows = [(constraint.name, row) for constraint in _constraints(model) for row in _rows(model, constraint)]
    for name, (_, (terms, least, most)) in zip(_names((name for name, _ in rows), "c"), rows, strict=True):
        terms = {index: factor for index, factor in terms.items() if factor}
        if least > most or (not terms and not least <= 0 <= most):  # the formats have no way to say "never"
            terms, least, most = {len(program.variable): 1}, 1, math.inf
            program.variable.add(name=f"impossible_{name}", is_integer=True, lower_bound=0, upper_bound=0)
        if terms:
            _require_exact(name, [*terms.values(), *filter(math.isfinite, (least, most, most - least))])
            program.constraint.add(
                name=name, var_index=terms, coefficient=terms.values(), lower_bound=least, upper_bound=most
            )
    objective, program.objective_offset = _objective(model)
    for index, factor in objective.items():
        program.variable[index].objective_coefficient = factor
    return program


def _objective(model: CpModelProto) -> tuple[dict[int, float], float]:
    """The terms and the constant."""
    if model.HasField("floating_point_objective"):
        floats = model.floating_point_objective
        return _sum(floats.vars, floats.coeffs), floats.offset
    terms, scale = _sum(model.objective.vars, model.objective.coeffs), model.objective.scaling_factor or 1
    _require_exact("the objective", terms.values())
    return {index: scale * factor for index, factor in terms.items()}, scale * model.objective.offset


def _constraints(model: CpModelProto) -> Iterator[ConstraintProto]:
    """The model's constraints, and the two things that CP-SAT keeps apart from them but that bind just as they do."""
    yield from model.constraints
    if model.assumptions:
        yield ConstraintProto(name="assumption", bool_and=BoolArgumentProto(literals=model.assumptions))
    if (objective := model.objective).domain:
        linear = LinearConstraintProto(vars=objective.vars, coeffs=objective.coeffs, domain=objective.domain)
        yield ConstraintProto(name="range of the objective", linear=linear)


def _require_exact(place: str, numbers: Iterable[float]) -> None:
    if (largest := max(map(abs, numbers), default=0)) > _LARGEST_EXACT:
        raise InputError(
            f"MPS and LP cannot hold the number {largest:,} in {shortened(place)} exactly. Keep numbers, and the "
            "ranges of variables, within 2^53, or export to .pbtxt."
        )


def _require_linear(model: CpModelProto) -> None:
    found: dict[str, list[str]] = defaultdict(list)
    for number, constraint in enumerate(_constraints(model)):
        kind = constraint.WhichOneof("constraint")
        if kind not in _LINEAR or len(constraint.linear.domain) > 2:
            found[str(kind)].append(constraint.name or _described(model, number, constraint))
    if found:
        kinds = "; ".join(f"{kind} ({listed(places, 3)})" for kind, places in found.items())
        raise InputError(f"MPS and LP cannot express this in the model: {kinds}. Make it linear, or export to .pbtxt.")


def _described(model: CpModelProto, number: int, constraint: ConstraintProto) -> str:
    """A constraint with no name is known by its first variables."""
    indices = (int(index) for index in re.findall(r"\b(?:vars|literals): (-?\d+)", str(constraint)))
    names = dict.fromkeys(filter(None, (model.variables[max(index, -1 - index)].name for index in indices)))
    return f"constraint {number}" + f" on {' and '.join(list(names)[:2])}" * bool(names)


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
    terms: dict[int, float] = defaultdict(int)  # whole numbers stay whole, and so exact
    for reference, factor in zip(references, factors, strict=True):
        terms[max(reference, -1 - reference)] += factor if reference >= 0 else -factor
    return terms


def _names(given: Iterable[str], prefix: str) -> list[str]:
    """The given names, as far as MPS and LP allow: plain characters, no keyword or number, and no two alike."""
    names = [re.sub(r"\W+", "_", name, flags=re.ASCII).strip("_")[:200] for name in given]
    risky = r"\d|e\d*$|e\d|inf|nan|(min|max)(imi[sz]e|imum)?$|(st|end|free|subject|such|sos|semi|constant)s?$"
    risky += r"|(bound|bin|binary|binarie|gen|general|integer|cost|rhs|range|obj|marker)s?$"
    names = [f"{prefix}_{name}" if re.match(risky, name, re.IGNORECASE) else name for name in names]
    counts = Counter(names)
    return [name if name and counts[name] == 1 else f"{name or prefix}.{k}" for k, name in enumerate(names)]
