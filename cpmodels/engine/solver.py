"""A formulation as a solver. CP-SAT is loaded only when it is first run."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial, update_wrapper
from typing import Any

from cpmodels.engine.formulation import Formulation
from cpmodels.engine.trust import RUNNER_OPTIONS
from instances.errors import InputError
from instances.instance import Instance
from instances.solving.answer import Answer, Option
from instances.solving.settings import Settings

_Options = Mapping[str, Option]


class ModelSolver:
    """A solver made from a function that builds a `Formulation`. That function's keyword arguments are options."""

    def __init__(self, build: Callable[..., Formulation]) -> None:
        update_wrapper(self, build)
        self.build = build

    def __call__(self, instance: Instance, settings: Settings) -> Answer:
        from cpmodels.engine.runner import run

        options = self.runner_options(settings.options)
        return run(self.builder(settings.options), instance, replace(settings, options=options))

    def builder(self, options: _Options) -> Callable[[Instance], Formulation]:
        """The function, with its own options filled in."""
        return partial(self.build, **{name: options[name] for name in self._own() if name in options})

    def runner_options(self, options: _Options) -> dict[str, Option]:
        """The options that are left for the runner and for CP-SAT."""
        own = self._own()
        return {name: value for name, value in options.items() if name not in own}

    def require_known(self, options: _Options) -> None:
        """Refuse an option that is not the formulation's, the runner's or CP-SAT's, or a value of the wrong kind."""
        from cpmodels.engine.parameters import require_parameters

        own = self._own()
        for name, default in own.items():
            if name in options:
                _require_like(name, options[name], default)
            elif default is inspect.Parameter.empty:
                raise InputError(
                    f'The formulation has no value for its argument "{name}". Give one in brackets, as in [{name}=1], '
                    "or give the argument a default. Only the instance is passed without that."
                )
        for name, value in self.runner_options(options).items():
            if name in RUNNER_OPTIONS and str(value).lower() in ("no", "off", "none"):
                _require_like(name, value, True)
        rest = {name: value for name, value in self.runner_options(options).items() if name not in RUNNER_OPTIONS}
        require_parameters(rest, [*own, *RUNNER_OPTIONS])

    def _own(self) -> dict[str, Any]:
        """Each argument after the instance that can be given by name, with its default."""
        try:
            _, *arguments = inspect.signature(self.build).parameters.values()
        except ValueError:  # it takes nothing, or does not say what
            return {}
        return {a.name: a.default for a in arguments if a.kind in (a.POSITIONAL_OR_KEYWORD, a.KEYWORD_ONLY)}


def _require_like(name: str, value: Option, default: object) -> None:
    """In Python the text `no` counts as true, so `cuts=no` would turn the cuts on without a word."""
    if isinstance(default, bool) and value not in (True, False):
        raise InputError(f'The option {name} cannot be "{value}". Give true or false.')
    if type(default) in (int, float) and isinstance(value, str):
        raise InputError(f'The option {name} cannot be "{value}". Give a number.')


def formulation(build: Callable[..., Formulation]) -> ModelSolver:
    """Turn `build(instance, option=default, ...) -> Formulation` into a solver, which can also be exported.

    It gets the time limit, hints, progress, interrupts, statistics and CP-SAT options as the built-in models do.
    """
    return ModelSolver(build)
