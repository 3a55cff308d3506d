"""What a reduction is: a construction, and the optional claims that come with it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from instances.errors import InputError
from instances.instance import Instance
from instances.plan import Plan
from reductions.mes_source import MES
from reductions.source import Source


@dataclass(frozen=True)
class Reduction:
    """`build` gives a yard, and the budget of relocations that should be reachable exactly on a yes.

    The rest are checked when given. `to_plan` turns any partition into a plan within the budget, and `to_partition`
    turns any such plan back. No plan may cost less than `floor`. None of the yard's slots, blocks and periods may
    number more than `size`. With another `source` than MES, each function gets that source's cases and certificates.
    `to_certificate` is then the better name for `to_partition`.
    """

    build: Callable[[Any], tuple[Instance, int]]
    to_plan: Callable[[Any, Any], Plan] | None = None
    to_partition: Callable[[Any, Plan], Any] | None = None
    floor: Callable[[Any], int] | None = None
    size: Callable[[Any], int] | None = None
    source: Source = MES
    to_certificate: Callable[[Any, Plan], Any] | None = None

    def __post_init__(self) -> None:
        if self.to_partition and self.to_certificate:
            raise InputError("to_partition and to_certificate are two names for one map. Give only one of them.")
        if not isinstance(self.source, Source):
            raise InputError("The source of a reduction must be a blockyard.Source. Declare one, or leave it out.")

    def __call__(self, problem: Any) -> tuple[Instance, int]:
        return self.build(problem)

    @property
    def backward_map(self) -> Callable[[Any, Plan], Any] | None:
        """The map from plans to certificates, under either name."""
        return self.to_certificate or self.to_partition
