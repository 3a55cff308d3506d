"""From a solver's name, such as `two-phase[cost=printed]` or `file.py:function`, to the solver."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from importlib.metadata import EntryPoint, entry_points
from pkgutil import resolve_name

from blockyard._plugins import Plugin, announce_users_code, is_plugin
from blockyard._solve.minizinc.model import ModelFile
from blockyard._solve.program import Program
from cpmodels.engine.solver import ModelSolver
from cpmodels.engine.trust import untrusted
from instances.errors import InputError, listed, require_signature, shortened, users_traceback
from instances.instance import RULES, Instance
from instances.solving.answer import Option
from instances.solving.settings import Solver
from instances.solving.support import USE_ANOTHER, handled_by, known_rules, refusal

# Each is imported when it is named, since ortools takes longer to load than the heuristic to run.
BUILT_IN = {
    "auto": "blockyard._solve.auto:auto",
    "branch-and-price": "heuristic.branching.solver:branch_and_price",
    "exhaustive": "instances.solving.exhaustive:exhaustive",
    "layouts": "heuristic.layouts.solver:layouts",
    "search": "heuristic.search.solver:search",
    "slots": "cpmodels.slots:slots",
    "stays": "cpmodels.stays:stays",
    "two-phase": "heuristic.two_phase.solver:two_phase",
}
_GROUP = "blockyard.solvers"


@dataclass(frozen=True)
class Registered:
    """An installed package's solver, as `module:function`, and that package's version."""

    target: str
    version: str | None


@dataclass(frozen=True)
class Choice:
    """A solver with its options. It can be sent to another process before it is loaded.

    `supports` are the added rules that the user has declared for a program or a model file.
    """

    label: str
    source: str | Plugin | Registered | ModelFile | Solver
    options: Mapping[str, Option]
    supports: frozenset[str] = frozenset()

    @property
    def built_in(self) -> bool:
        """Whether the solver is ours."""
        return isinstance(self.source, str)

    @property
    def is_a_process(self) -> bool:
        """Whether the solver runs as another program, which we can stop, and which cannot declare its rules."""
        return isinstance(self.source, Program | ModelFile)

    @property
    def doubt(self) -> str | None:
        """Why the solver's bounds are only claimed, or None if they are believed."""
        if not isinstance(self.source, str):
            return "by the solver"
        names = untrusted_in(self.source, self.options)
        return f"by CP-SAT under a parameter that is not known to be safe ({listed(names)})" if names else None

    def load(self) -> Solver:
        """The solver itself. A formulation's options are checked here, so that a typing error is no solver fault."""
        solver: Solver
        if isinstance(self.source, str):
            solver = resolve_name(BUILT_IN[self.source])
        elif isinstance(self.source, ModelFile):
            announce_users_code()
            solver = self.source.load(self.options)
        elif isinstance(self.source, Registered):
            announce_users_code()
            try:
                solver = EntryPoint(self.label, self.source.target, _GROUP).load()
            except Exception as error:
                raise InputError(f"The solver {self.label} cannot be loaded:\n{users_traceback(error)}") from None
        else:
            solver = self.source.load() if isinstance(self.source, Plugin) else self.source
        if isinstance(solver, ModelSolver):
            solver.require_known(self.options)
            require_signature(f"The formulation {self.label}", solver.builder(self.options), "instance")
        elif not self.built_in:
            advice = ", or mark it with @blockyard.formulation if it builds a CP-SAT model"
            require_signature(f"The solver {self.label}", solver, "instance, settings", advice)
        return solver

    def handled(self, solver: Solver) -> frozenset[str]:
        """The rules that the loaded solver handles."""
        return handled_by(solver) | self.supports

    def refusal(self, solver: Solver, instance: Instance, way_out: str = USE_ANOTHER) -> str | None:
        """Why the loaded solver must not be given this instance; None if it may be."""
        reason = refusal(self.label, handled := self.handled(solver), instance, way_out)
        if reason and not self.built_in and not instance.rules <= handled:
            rules = [rule for rule in RULES if rule in instance.rules]
            declaration = f"@blockyard.supports({', '.join(map(json.dumps, rules))})"
            way = f"--supports {','.join(rules)}" if self.is_a_process else declaration
            return f"{reason} If your solver does handle all the rules of this yard, declare them: {way}"
        return reason


def untrusted_in(name: str, options: Mapping[str, Option]) -> list[str]:
    """The options of a built-in solver that might let it prove what is false."""
    return untrusted(options) if BUILT_IN.get(name, "").startswith("cpmodels.") else []


def solver_names() -> list[str]:
    """The built-in solvers, and those that installed packages register."""
    return sorted({*BUILT_IN, *entry_points(group=_GROUP).names})


def choose(
    solver: str | Solver | Choice, options: Mapping[str, Option] | None = None, supports: Iterable[str] = ()
) -> Choice:
    """Look a solver up. `options` override those in its name.

    `supports` holds only for a program. A function declares its own rules, so a flag that is meant for a program of
    the same campaign cannot give it one.
    """
    choice, declared = _look_up(solver, options), known_rules(supports, "--supports")
    return replace(choice, supports=declared) if choice.is_a_process else choice


def _look_up(solver: str | Solver | Choice, options: Mapping[str, Option] | None) -> Choice:
    if isinstance(solver, Choice):
        return solver
    if callable(solver):
        return Choice(getattr(solver, "__name__", type(solver).__name__), solver, dict(options or {}))
    if not isinstance(solver, str):
        raise InputError(f"The solver is {shortened(repr(solver))}. Give a name or a function.")
    parts = re.fullmatch(r"(.*?)\[([^\[\]]*)\]", solver.strip())
    name, written = (parts[1], _parse_options(solver, parts[2])) if parts else (solver.strip(), {})
    source: str | Plugin | Registered | Program | ModelFile
    if name in BUILT_IN:
        source = name
    elif name.lower().endswith(".mzn"):
        source = ModelFile.named(name)
    elif _is_program(name):
        source = Program.named(name)
    elif is_plugin(name):
        source = Plugin.named(name)
    elif name in (registered := entry_points(group=_GROUP)).names:
        source = Registered(registered[name].value, getattr(registered[name].dist, "version", None))
    else:
        choices = ", ".join(solver_names())
        others = "file.py:function or ./program, or a model.mzn"
        raise InputError(f'Unknown solver "{name}". Choose from {choices}, or give {others}.')
    return Choice(solver, source, {**written, **(options or {})})


def _is_program(name: str) -> bool:
    """A path that names no function. A file that has the name of a registered solver needs `./` in front."""
    if os.path.isfile(os.path.expanduser(name)):  # noqa: PTH111, PTH113  # these take any text without raising
        return name not in solver_names()
    return ":" not in name and not name.endswith(".py") and ("/" in name or os.sep in name)


def _parse_options(solver: str, text: str) -> dict[str, Option]:
    options: dict[str, Option] = {}
    for item in filter(str.strip, text.split(",")):
        name, _, value = (part.strip() for part in item.partition("="))
        if not name or not value or name in options:
            raise InputError(
                f'{solver}: cannot use the option "{item}". Write each once, as in name[a=1,b=text,list=one+two].'
            )
        options[name] = _typed(value)
    return options


def _typed(value: str) -> Option:
    if value.lower() in ("true", "false"):
        return value.lower() == "true"
    if re.fullmatch(r"[+-]?\d{1,18}", value):
        return int(value)
    return float(value) if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d\d?)?", value) else value
