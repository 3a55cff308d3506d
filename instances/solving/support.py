"""Which rules a method handles. This is the gate before every solver, bound and certificate.

A method that ignores an added rule can return an invalid plan, or a false bound. So it handles none until it says so.
Move limits are the other way round: a method handles them until it says that it does not.
"""

from collections.abc import Callable, Collection, Iterable
from typing import Any, TypeVar

from instances.errors import InputError, shortened
from instances.instance import RULES, Instance

MOVE_LIMIT = "move_limit"
# These handle every rule. They are named here, so that a refusal need not load them. A test keeps this true.
USE_ANOTHER = "Use auto, search, stays, slots or exhaustive."
_Function = TypeVar("_Function", bound=Callable[..., Any])


def supports(*rules: str) -> Callable[[_Function], _Function]:
    """Declare the added rules that a solver or a formulation handles. It is never given an instance with another.

    The rules are `row_lengths`, `lengths`, `allowed_rows` and `early_moves`.
    """
    declared = known_rules(rules, "supports")

    def declare(solver: _Function) -> _Function:
        solver.supported_rules = declared | getattr(solver, "supported_rules", set())  # type: ignore[attr-defined]
        return solver

    return declare


def no_move_limits(solver: _Function) -> _Function:
    """Declare that a solver does not handle move limits. It is then never given an instance that has one."""
    solver.handles_move_limits = False  # type: ignore[attr-defined]
    return solver


def known_rules(names: Iterable[object] | str, place: str) -> frozenset[str]:
    """The rules that a user has named. One text may hold several, with commas between them."""
    found = set()
    for name in [names] if isinstance(names, str) else names:
        if not isinstance(name, str):
            raise InputError(f'{place} takes the names of rules, as in @blockyard.supports("row_lengths", "lengths").')
        found |= {part.strip() for part in name.split(",") if part.strip()}
    if unknown := sorted(found.difference(RULES)):
        raise InputError(f'{place}: there is no added rule "{shortened(unknown[0])}". Choose from {", ".join(RULES)}.')
    return frozenset(found)


def handled_by(method: object) -> frozenset[str]:
    """The added rules that a method has declared, and the move limit unless it has declined that."""
    limit = [MOVE_LIMIT] if getattr(method, "handles_move_limits", True) else []
    return frozenset([*getattr(method, "supported_rules", ()), *limit])


def unhandled(handled: Collection[str], instance: Instance) -> list[str]:
    """The rules of the instance that are not among these."""
    used = [rule for rule in RULES if rule in instance.rules] + [MOVE_LIMIT] * (instance.move_limit is not None)
    return [rule for rule in used if rule not in handled]


def handles(method: object, instance: Instance) -> bool:
    """Whether the method may be called on the instance."""
    return not unhandled(handled_by(method), instance)


def refusal(name: str, handled: Collection[str], instance: Instance, way_out: str = USE_ANOTHER) -> str | None:
    """Why a solver is not given this instance, and what to do; None if it may be."""
    if not (missing := unhandled(handled, instance)):
        return None
    added = [rule for rule in missing if rule != MOVE_LIMIT]
    parts = [f"the rule{'s' * (len(added) > 1)} {', '.join(added)}"] if added else []
    rules = ", or ".join(parts + ["move limits"] * (MOVE_LIMIT in missing))
    return f"{name} does not handle {rules}. {way_out}"
