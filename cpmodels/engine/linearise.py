"""Restating CP-SAT's common constraints by linear ones and clauses, with the same solutions.

Most become a choice. `x != y` holds if `x < y` or if `x > y`. So each of the two gets a new Boolean that enforces it,
and a clause asks for one of those.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from ortools.sat.cp_model_pb2 import ConstraintProto, CpModelProto, LinearExpressionProto

_ANY = 2**63 - 1
_MOST_VALUES = 1000  # of a factor, each of which becomes a case


class _Sum(NamedTuple):
    """Variables with their factors, and a constant."""

    terms: tuple[tuple[int, int], ...]
    constant: int = 0

    @classmethod
    def of(cls, expression: LinearExpressionProto) -> "_Sum":
        return cls(tuple(zip(expression.vars, expression.coeffs, strict=True)), expression.offset)

    def minus(self, other: "_Sum", times: int = 1) -> "_Sum":
        terms = ((variable, -times * factor) for variable, factor in other.terms)
        return _Sum((*self.terms, *terms), self.constant - times * other.constant)


class _Within(NamedTuple):
    """A linear constraint. None leaves that side open."""

    total: _Sum
    least: int | None
    most: int | None


def linearise(model: CpModelProto) -> None:
    """Change the model in place. A constraint that is not known here is left as it is."""
    for index, variable in enumerate(list(model.variables)):
        if len(domain := list(variable.domain)) > 2:
            variable.domain[:] = domain[0], domain[-1]
            _Rewriter(model, ConstraintProto(name=variable.name)).in_domain(_Sum(((index, 1),)), domain)
    for constraint in list(model.constraints):
        if _Rewriter(model, constraint).restate():
            constraint.Clear()


class _Rewriter:
    """What it adds has the name of one constraint, and binds only when that does."""

    def __init__(self, model: CpModelProto, old: ConstraintProto) -> None:
        self._model, self._old = model, old

    def restate(self) -> bool:
        """Returns whether the old constraint is no longer needed."""
        old = self._old
        match old.WhichOneof("constraint"):
            case "linear" if len(old.linear.domain) > 2:
                self.in_domain(_Sum(tuple(zip(old.linear.vars, old.linear.coeffs, strict=True))), old.linear.domain)
            case "all_diff":
                for first, second in combinations(map(_Sum.of, old.all_diff.exprs), 2):
                    self._one_of(_differing(first.minus(second), 0))
            case "lin_max":  # CP-SAT states min and abs by it too
                excesses = [_Sum.of(old.lin_max.target).minus(_Sum.of(each)) for each in old.lin_max.exprs]
                self._all_of([_Within(excess, 0, None) for excess in excesses])
                self._one_of([_Within(excess, None, 0)] for excess in excesses)
            case "element" if old.element.exprs:
                index, target = _Sum.of(old.element.linear_index), _Sum.of(old.element.linear_target)
                values = enumerate(map(_Sum.of, old.element.exprs))
                self._one_of([_Within(index, k, k), _Within(target.minus(value), 0, 0)] for k, value in values)
            case "table" if old.table.exprs:
                self._table(list(map(_Sum.of, old.table.exprs)), old.table.values, old.table.negated)
            case "bool_xor":
                self._odd_count(old.bool_xor.literals)
            case "int_prod" if len(old.int_prod.exprs) == 2:
                return self._product(_Sum.of(old.int_prod.target), list(map(_Sum.of, old.int_prod.exprs)))
            case "int_div" | "int_mod" as kind:
                division = getattr(old, kind)
                return self._division(
                    _Sum.of(division.target), *map(_Sum.of, division.exprs), is_rest=kind == "int_mod"
                )
            case _:
                return False
        return True

    def in_domain(self, total: _Sum, domain: Sequence[int]) -> None:
        """A domain lists the two ends of each of its ranges."""
        ranges = zip(domain[::2], domain[1::2], strict=True)
        self._one_of([_Within(total, least, most)] for least, most in ranges)

    def _table(self, columns: Sequence[_Sum], values: Sequence[int], is_forbidden: bool) -> None:
        starts = range(0, len(values), len(columns))
        lines = [list(zip(columns, values[start : start + len(columns)], strict=True)) for start in starts]
        if is_forbidden:
            for line in lines:
                self._one_of(case for column, value in line for case in _differing(column, value))
        else:
            self._one_of([_Within(column, value, value) for column, value in line] for line in lines)

    def _odd_count(self, literals: Sequence[int]) -> None:
        """The true literals are 2k + 1. A negative literal is 1 − its variable."""
        terms = tuple((max(literal, -1 - literal), 1 if literal >= 0 else -1) for literal in literals)
        count = _Sum(terms, sum(literal < 0 for literal in literals))
        self._all_of([_Within(count.minus(self._new_variable(len(literals) // 2), 2), 1, 1)])

    def _product(self, target: _Sum, factors: Sequence[_Sum]) -> bool:
        """Once one factor has a value, the product is linear in the other."""
        few, other = sorted(factors, key=self._count_of_values)
        if self._count_of_values(few) > _MOST_VALUES:
            return False
        self._one_of([_Within(few, k, k), _Within(target.minus(other, k), 0, 0)] for k in self._range(few))
        return True

    def _division(self, target: _Sum, whole: _Sum, by: _Sum, *, is_rest: bool) -> bool:
        """whole = by × quotient + rest, for a constant `by` above 0. CP-SAT rounds a negative `whole` another way."""
        divisor, wholes = self._range(by).start, self._range(whole)
        if self._count_of_values(by) > 1 or divisor < 1 or wholes.start < 0:
            return False
        quotient = self._new_variable(wholes[-1] // divisor) if is_rest else target
        rest = whole.minus(quotient, divisor)
        self._all_of([_Within(rest, 0, divisor - 1)])
        if is_rest:
            self._all_of([_Within(rest.minus(target), 0, 0)])
        return True

    def _count_of_values(self, total: _Sum) -> int:
        return self._range(total).stop - self._range(total).start

    def _range(self, total: _Sum) -> range:
        ends = [[factor * end for end in self._model.variables[index].domain] for index, factor in total.terms]
        return range(total.constant + sum(map(min, ends)), total.constant + sum(map(max, ends)) + 1)

    def _one_of(self, cases: Iterable[Sequence[_Within]]) -> None:
        chosen = []
        for case in cases:
            [(flag, _)] = self._new_variable(1).terms
            self._all_of(case, only_if=[flag])
            chosen.append(flag)
        clause = self._model.constraints.add(name=self._old.name, enforcement_literal=self._old.enforcement_literal)
        clause.bool_or.SetInParent()  # with no case, it is the empty clause
        clause.bool_or.literals.extend(chosen)

    def _all_of(self, conditions: Sequence[_Within], only_if: Sequence[int] | None = None) -> None:
        for total, least, most in conditions:
            enforcement = self._old.enforcement_literal if only_if is None else only_if
            linear = self._model.constraints.add(name=self._old.name, enforcement_literal=enforcement).linear
            linear.vars.extend(variable for variable, _ in total.terms)
            linear.coeffs.extend(factor for _, factor in total.terms)
            linear.domain.append(-_ANY if least is None else least - total.constant)
            linear.domain.append(_ANY if most is None else most - total.constant)

    def _new_variable(self, most: int) -> _Sum:
        self._model.variables.add(name="case" if most == 1 else "quotient", domain=(0, most))
        return _Sum(((len(self._model.variables) - 1, 1),))


def _differing(total: _Sum, value: int) -> list[list[_Within]]:
    return [[_Within(total, None, value - 1)], [_Within(total, value + 1, None)]]
