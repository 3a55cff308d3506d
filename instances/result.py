"""A solver's answer after the checker has seen it."""

from typing import Any, Literal

from pydantic import Field, StrictInt

from instances.document import Document, Part
from instances.plan import Plan

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Progress(Part):
    """The best plan's cost and the best bound at one moment of a solve."""

    seconds: float
    relocations: int | None
    lower_bound: int


class Result(Document):
    """The outcome of `solve`. `relocations` is the checker's count, never a solver's own word.

    `claimed` is true where the bound or the "infeasible" rests on the word of a user's solver.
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
    plan: Plan | None = None
