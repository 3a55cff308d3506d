"""What the commands that run a solver share: the flag that names it, live progress, and the exit codes."""

from collections.abc import Sequence
from typing import Annotated, Any

from typer import Option

from blockyard._console.ending import hold_signals
from blockyard._console.output import working
from blockyard._solve.registry import BUILT_IN
from blockyard._solve.solve import solve
from instances.instance import Instance
from instances.result import Result

EXIT_CODES = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 3}

_NAMES = f"{', '.join(BUILT_IN)} or file.py:function; options go in [name=value]"
SolverName = Annotated[str, Option("--solver", help=f"{_NAMES}.")]
SolverNames = Annotated[list[str], Option("--solver", help=f"{_NAMES}. Repeat it for each solver.")]
MoreSolvers = Annotated[list[str] | None, Option("--solver", help=f"{_NAMES}. Repeat it for each solver.")]


def solve_each(instance: Instance, solvers: Sequence[str], **settings: Any) -> list[Result]:
    """Solve with live progress. From the last result on, or an interrupt, nothing may stop the saving and printing."""
    results: list[Result] = []
    for solver in solvers:
        with working(f"Solving {instance.name}") as display:
            results.append(solve(instance, solver, on_progress=display.closing_in, **settings))
            if results[-1].interrupted or len(results) == len(solvers):
                hold_signals()
                break
    return results
