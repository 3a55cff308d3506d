"""What a CP-SAT formulation supplies. Everything else comes from the runner."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

from instances.plan import Plan
from instances.solving.answer import Option

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, IntVar


class Solution(Protocol):
    """The values of a model's variables in one solution."""

    def value(self, expression: Any, /) -> int: ...


@dataclass(frozen=True)
class Formulation:
    """A model that minimises relocations, and how to read a plan from a solution.

    `add_hint` hints the model's variables from a valid plan; it helps only if it hints them all. `parameters` are the
    CP-SAT parameters that suit the model, and a user's options override them.
    """

    model: "CpModel"
    read_plan: Callable[[Solution], Plan]
    add_hint: Callable[[Plan], None] | None = None
    parameters: Mapping[str, Option] = field(default_factory=dict)


class TooLarge(Exception):
    """A formulation declines an instance. The result is `unknown`, with this message."""


def hint_ones(model: "CpModel", ones: Iterable["IntVar"]) -> None:
    """A complete hint: each variable gets the number of times that it is listed, and so the unlisted ones get 0."""
    values = Counter(variable.index for variable in ones)
    indices = range(len(model.proto.variables))
    model.proto.solution_hint.vars.extend(indices)
    model.proto.solution_hint.values.extend(values[index] for index in indices)
