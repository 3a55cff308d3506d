"""Looking a reduction up, and building its yard."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

from blockyard._plugins import Plugin, is_plugin
from instances.errors import InputError, require_signature
from instances.instance import Instance
from instances.plain import plain_arguments
from reductions.mes import Problem
from reductions.mes_source import MES
from reductions.reduction import Reduction
from reductions.verifier import Failure, construct

Construction = Callable[[Any], tuple[Instance, int]]
_SIGNATURES = {
    "build": "problem",
    "to_plan": "problem, partition",
    "to_partition": "problem, plan",
    "to_certificate": "problem, plan",
    "floor": "problem",
    "size": "problem",
}
_SOURCE_SIGNATURES = {"cases": "size", "certificates": "case", "fault": "case, certificate", "smaller": "case"}
BUILT_IN = {
    "theorem1": "reductions.theorem1:theorem1",
    "arrivals": "reductions.arrivals:arrivals",
    "as-printed": "reductions.theorem1:as_printed",
}


@dataclass(frozen=True)
class ReductionChoice:
    """A reduction that can be sent to another process before it is loaded."""

    label: str
    source: Plugin | Construction

    def load(self) -> Reduction:
        found = self.source.load() if isinstance(self.source, Plugin) else self.source
        reduction = found if isinstance(found, Reduction) else Reduction(found)
        for part, arguments in _SIGNATURES.items():
            if (function := getattr(reduction, part)) is not None:
                require_signature(f"In the reduction {self.label}, {part}", function, arguments)
        for part, arguments in _SOURCE_SIGNATURES.items():
            require_signature(f"In {reduction.source.name}, {part}", getattr(reduction.source, part), arguments)
        return reduction


def choose_reduction(reduction: str | Construction) -> ReductionChoice:
    """Look up a name or `file.py:function`, or take a function or a `Reduction` as it is."""
    if callable(reduction):
        function = reduction.build if isinstance(reduction, Reduction) else reduction
        return ReductionChoice(getattr(function, "__name__", "reduction"), reduction)
    if reduction in BUILT_IN:
        return ReductionChoice(reduction, resolve_name(BUILT_IN[reduction]))
    if is_plugin(reduction):
        return ReductionChoice(reduction, Plugin.named(reduction))
    raise InputError(
        f'Unknown reduction "{reduction}". Choose from {", ".join(sorted(BUILT_IN))}, or give file.py:function.'
    )


@plain_arguments
def reduce(permutation: Sequence[int] | str, q: int, r: int, reduction: str | Construction = "theorem1") -> Instance:
    """The yard that a reduction builds for one case. Its `meta["budget"]` is reachable exactly on a yes."""
    problem, choice = Problem(permutation, q, r), choose_reduction(reduction)  # type: ignore[arg-type]
    if (source := choice.load().source) is not MES:
        raise InputError(f"{choice.label} starts from {source.name}, and not from MES. Use verify --case with -o.")
    try:
        instance, budget = construct(problem, choice.load())
    except Failure as failure:
        raise InputError(f"{choice.label} builds no yard for {problem}. {failure}") from None
    return instance.replace(meta={**instance.meta, "budget": budget})
