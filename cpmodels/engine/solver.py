"""A formulation as a solver. CP-SAT is loaded only when it is first run."""

from collections.abc import Callable, Mapping
from functools import update_wrapper

from cpmodels.engine.formulation import Formulation
from instances.instance import Instance
from instances.solving.answer import Answer, Option
from instances.solving.settings import Settings


class ModelSolver:
    """A solver made from a function that builds a `Formulation`."""

    def __init__(self, build: Callable[[Instance], Formulation]) -> None:
        update_wrapper(self, build)
        self.build = build

    def __call__(self, instance: Instance, settings: Settings) -> Answer:
        from cpmodels.engine.runner import run

        return run(self.build, instance, settings)

    def require_known(self, options: Mapping[str, Option]) -> None:
        """Refuse an option that is neither the runner's nor a CP-SAT parameter."""
        from cpmodels.engine.parameters import make_solver

        make_solver({name: value for name, value in options.items() if name not in ("log", "hint")})


def formulation(build: Callable[[Instance], Formulation]) -> ModelSolver:
    """Turn `build(instance) -> Formulation` into a solver, which can also be exported.

    It gets the time limit, hints, progress, interrupts, statistics and CP-SAT options as the built-in models do.
    """
    return ModelSolver(build)
