"""What a CP-SAT formulation supplies. Everything else comes from the runner."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import update_wrapper
from typing import TYPE_CHECKING, Any, Protocol

from instances.instance import Instance
from instances.plan import Plan
from instances.solving.answer import Answer, Option
from instances.solving.settings import Settings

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


class ModelSolver:
    """A solver made from a function that builds a `Formulation`."""

    def __init__(self, build: Callable[[Instance], Formulation]) -> None:
        update_wrapper(self, build)
        self.build = build

    def __call__(self, instance: Instance, settings: Settings) -> Answer:
        from cpmodels.runner import run

        return run(self.build, instance, settings)

    def require_known(self, options: Mapping[str, Option]) -> None:
        """Refuse an option that is neither the runner's nor a CP-SAT parameter."""
        from cpmodels.parameters import make_solver

        make_solver({name: value for name, value in options.items() if name not in ("log", "hint")})


def formulation(build: Callable[[Instance], Formulation]) -> ModelSolver:
    """Turn `build(instance) -> Formulation` into a solver, which can also be exported.

    It gets the time limit, hints, progress, interrupts, statistics and CP-SAT options as the built-in models do.
    """
    return ModelSolver(build)


def hint_ones(model: "CpModel", ones: Iterable["IntVar"]) -> None:
    """A complete hint: each variable gets the number of times that it is listed, and so the unlisted ones get 0."""
    values = Counter(variable.index for variable in ones)
    indices = range(len(model.proto.variables))
    model.proto.solution_hint.vars.extend(indices)
    model.proto.solution_hint.values.extend(values[index] for index in indices)
