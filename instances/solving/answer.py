"""What a solver gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from instances.instance import Instance
from instances.plan import Plan

Option = bool | int | float | str


@dataclass(frozen=True)
class Answer:
    """A solver's claims. The plan is replayed; the bound and `infeasible` cannot be."""

    plan: Plan | None = None
    lower_bound: int = 0
    infeasible: bool = False
    message: str | None = None
    statistics: Mapping[str, Option] = field(default_factory=dict)
    # The checker's own count, handed from one incumbent to the next so that a plan is replayed once.
    _replayed: tuple[Instance, Plan, int] | None = field(default=None, repr=False, compare=False, kw_only=True)
