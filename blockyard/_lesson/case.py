"""One case of a reduction, worked out for teaching."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from instances.errors import InputError
from instances.instance import Instance
from instances.solving.settings import OutOfTime, Settings
from reductions.mes import MesAnswer, Problem, permutation_graph, solve_mes
from reductions.proved import PROVED

_MOST_VERTICES = 30
_MOST_SETS = 12
_LONGEST_ROW = 2 * _MOST_VERTICES + 1
# Okabe and Ito's colours, lightened so that dark digits read on them. A tag always names the row too.
ROW_COLOURS = ("#8ecdf2", "#f5bf4f", "#6fd0b0", "#e6a9cb", "#f5ec7a", "#f0a070", "#b4b0ee")


@dataclass(frozen=True)
class LessonCase:
    """The problem with its answer, its graph's edges, and its yard and budget under one of the `PROVED`."""

    problem: Problem
    mes: MesAnswer
    edges: list[tuple[int, int]]
    reduction: str
    instance: Instance
    budget: int

    @classmethod
    def of(cls, permutation: Sequence[int] | str, q: int, r: int, reduction: str) -> "LessonCase":
        """Raises `InputError` for a case too large to draw or to decide."""
        problem = Problem(permutation, q, r)  # type: ignore[arg-type]
        if reduction not in PROVED:
            raise InputError(f'There is no lesson for "{reduction}". Choose from {", ".join(PROVED)}.')
        if problem.s > _MOST_VERTICES or r > _MOST_SETS:
            raise InputError(f"A lesson can show {_MOST_VERTICES} vertices and r = {_MOST_SETS}. Give a smaller case.")
        instance, budget = PROVED[reduction](problem)
        if instance.row_capacity > _LONGEST_ROW:
            raise InputError(f"A lesson can show rows of {_LONGEST_ROW} slots. Give a smaller q.")
        try:
            mes = solve_mes(problem, Settings(30).require_time)
        except OutOfTime:
            raise InputError(f"The case {problem} was not decided in 30 s. Give a smaller one.") from None
        edges = sorted((min(edge), max(edge)) for edge in permutation_graph(problem.permutation).edges)
        return cls(problem, mes, edges, reduction, instance, budget)

    @property
    def first_set_row(self) -> int:
        """The row of the first set. In Theorem 1, row 1 holds no set."""
        return 2 if self.reduction == "theorem1" else 1

    def direction(self, vertex: int) -> tuple[float, float]:
        """Where a vertex lies on the unit circle, clockwise from the top, with y pointing down."""
        angle = 2 * math.pi * (vertex - 1) / self.problem.s
        return math.sin(angle), -math.cos(angle)


def role_in(problem: Problem, block: str) -> str:
    """What a block of either reduction is for, by its number."""
    lasts = {"vertex": problem.s, "separator": 2 * problem.s, "floor": 2 * problem.s + 1, "filler": math.inf}
    return next(role for role, last in lasts.items() if int(block) <= last)
