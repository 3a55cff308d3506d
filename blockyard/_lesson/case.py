"""One case of Theorem 1, worked out for teaching."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from blockyard._drawing.story import INK, STAYING
from instances.errors import InputError
from instances.instance import Instance
from instances.solving.settings import OutOfTime, Settings
from reductions.mes import MesAnswer, Problem, permutation_graph, solve_mes
from reductions.theorem1 import build

_MOST_VERTICES = 30
_MOST_SETS = 12
# Okabe and Ito's colours, lightened so that dark digits read on them. A tag always names the row too.
ROW_COLOURS = ("#8ecdf2", "#f5bf4f", "#6fd0b0", "#e6a9cb", "#f5ec7a", "#f0a070", "#b4b0ee")


@dataclass(frozen=True)
class LessonCase:
    """The problem with its answer, its graph's edges and its yard."""

    problem: Problem
    mes: MesAnswer
    edges: list[tuple[int, int]]
    instance: Instance

    @classmethod
    def of(cls, permutation: Sequence[int] | str, q: int, r: int) -> "LessonCase":
        """Raises `InputError` for a case too large to draw or to decide."""
        problem = Problem(permutation, q, r)  # type: ignore[arg-type]
        if problem.s > _MOST_VERTICES or r > _MOST_SETS:
            raise InputError(f"A lesson can show {_MOST_VERTICES} vertices and r = {_MOST_SETS}. Give a smaller case.")
        try:
            mes = solve_mes(problem, Settings(30).require_time)
        except OutOfTime:
            raise InputError(f"The case {problem} was not decided in 30 s. Give a smaller one.") from None
        edges = sorted((min(edge), max(edge)) for edge in permutation_graph(problem.permutation).edges)
        return cls(problem, mes, edges, build(problem)[0])

    def role(self, block: str) -> str:
        """`vertex`, `separator`, `floor` or `filler`."""
        number, s = int(block), self.problem.s
        return (
            "vertex"
            if number <= s
            else "separator"
            if number <= 2 * s
            else "floor"
            if number == 2 * s + 1
            else "filler"
        )

    def colours(self, block: str) -> tuple[str, str]:
        """The fill and the ink of a block, by its role."""
        fills = {"vertex": "#ffffff", "separator": "#59626d", "floor": INK, "filler": STAYING}
        return fills[self.role(block)], "#ffffff" if self.role(block) in ("separator", "floor") else INK

    def direction(self, vertex: int) -> tuple[float, float]:
        """Where a vertex lies on the unit circle, clockwise from the top, with y pointing down."""
        angle = 2 * math.pi * (vertex - 1) / self.problem.s
        return math.sin(angle), -math.cos(angle)
