"""A solver's answer after the checker has seen it."""

from typing import Any, Literal

from pydantic import Field, SerializerFunctionWrapHandler, StrictInt, model_serializer

from instances.document import Document, Part
from instances.notation import Notation
from instances.plan import Plan

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Progress(Part):
    """The best plan's cost and the best bound at one moment of a solve."""

    seconds: float
    relocations: int | None
    lower_bound: int


class Change(Part):
    """A move in which two plans differ. An added move has no `old_period`, and a dropped one has no `period`."""

    block: str
    action: Literal["store", "retrieve", "relocate"]
    old_period: int | None
    old_row: int | None
    period: int | None
    row: int | None


class Result(Document):
    """The outcome of `solve`. `relocations` is the checker's count, never a solver's own word.

    `claimed` is true where the bound or the "infeasible" rests on the word of a user's solver, or on CP-SAT under a
    parameter that is not known to be safe. Only `replan` sets `fixed_before`. The status and the bound are then about
    plans that keep the old steps before that period.
    """

    format: Literal["blockyard-result/1"] = "blockyard-result/1"
    instance: str
    solver: str
    status: Status
    relocations: StrictInt | None = None
    lower_bound: StrictInt | None = None
    seconds: float = 0.0
    message: str | None = None
    claimed: bool = False
    interrupted: bool = False
    settings: dict[str, Any] = Field(default_factory=dict)
    versions: dict[str, str] = Field(default_factory=dict)
    statistics: dict[str, Any] = Field(default_factory=dict)
    history: tuple[Progress, ...] = ()
    fixed_before: StrictInt | None = None
    changed_moves: StrictInt | None = None
    changes: tuple[Change, ...] | None = None
    plan: Plan | None = None

    @model_serializer(mode="wrap")
    def _without_unused_keys(self, serialise: SerializerFunctionWrapHandler) -> dict[str, Any]:
        document: dict[str, Any] = serialise(self)
        unused = ("fixed_before", "changed_moves", "changes") if self.fixed_before is None else ()
        return {key: value for key, value in document.items() if key not in unused}


def notation_in(result: Result) -> Notation:
    """The dates and names of the yard that a result is for, as far as it holds them."""
    noted = result.settings.get("notation")
    return Notation.from_meta(noted if isinstance(noted, dict) else {})
