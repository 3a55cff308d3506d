"""Which rules a method handles. This is the gate before every solver, bound and certificate."""

from collections.abc import Callable, Collection
from typing import Any, TypeVar

from instances.instance import Instance

MOVE_LIMIT = "move_limit"
_Function = TypeVar("_Function", bound=Callable[..., Any])


def no_move_limits(solver: _Function) -> _Function:
    """Declare that a solver does not handle move limits. It is then never given an instance that has one."""
    solver.handles_move_limits = False  # type: ignore[attr-defined]
    return solver


def handled_by(method: object) -> frozenset[str]:
    """The rules that a method handles."""
    return frozenset([MOVE_LIMIT] if getattr(method, "handles_move_limits", True) else [])


def unhandled(handled: Collection[str], instance: Instance) -> list[str]:
    """The rules of the instance that are not among these."""
    return [MOVE_LIMIT] if instance.move_limit is not None and MOVE_LIMIT not in handled else []


def handles(method: object, instance: Instance) -> bool:
    """Whether the method may be called on the instance."""
    return not unhandled(handled_by(method), instance)


def refusal(name: str, handled: Collection[str], instance: Instance) -> str | None:
    """Why a solver is not given this instance, and which to use; None if it may be."""
    if not unhandled(handled, instance):
        return None
    return f"{name} does not handle move limits. Use auto, search or stays."
