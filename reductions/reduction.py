"""What a reduction is: a construction, and the optional claims that come with it."""

from collections.abc import Callable
from dataclasses import dataclass

from instances.instance import Instance
from instances.plan import Plan
from reductions.mes import Partition, Problem


@dataclass(frozen=True)
class Reduction:
    """`build` gives a yard, and the budget of relocations that should be reachable exactly on a yes.

    The rest are checked when given. `to_plan` turns a partition into a plan within the budget, and `to_partition`
    turns any such plan back. No plan may cost less than `floor`. None of the yard's slots, blocks and periods may
    number more than `size`.
    """

    build: Callable[[Problem], tuple[Instance, int]]
    to_plan: Callable[[Problem, Partition], Plan] | None = None
    to_partition: Callable[[Problem, Plan], Partition] | None = None
    floor: Callable[[Problem], int] | None = None
    size: Callable[[Problem], int] | None = None

    def __call__(self, problem: Problem) -> tuple[Instance, int]:
        return self.build(problem)
