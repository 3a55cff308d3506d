"""What the commands that run a solver share: its flags, live progress, saving, and the exit codes."""

import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from blockyard._console.ending import hold_signals
from blockyard._console.finishing import try_saving
from blockyard._console.output import tell, working
from blockyard._console.text import IN_A_PIPE, Room
from blockyard._solve.registry import BUILT_IN
from blockyard._solve.solve import solve
from instances.files.days import ALL_DAYS, Days
from instances.files.disk import AnyPath, require_writable
from instances.files.writing import is_table, require_data_name, save_moves, write_plan
from instances.handling import handlings
from instances.instance import Instance
from instances.plan import Plan
from instances.result import Result

EXIT_CODES = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 3}

_LONG_PLAN, _FIRST_MOVES = 60, 16  # lines of a move list
_NAMES = f"{', '.join(BUILT_IN)}, file.py:function, model.mzn or ./program; options go in [name=value]"
SolverName = Annotated[str, Option("--solver", help=f"{_NAMES}.")]
SolverNames = Annotated[list[str], Option("--solver", help=f"{_NAMES}. Repeat it for each solver.")]
MoreSolvers = Annotated[list[str] | None, Option("--solver", help=f"{_NAMES}. Repeat it for each solver.")]
ResultOut = Annotated[
    list[Path] | None,
    Option("--out", "-o", help="Save the result as .json, or its moves as .csv, .tsv or .xlsx. Repeatable."),
]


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


def require_outputs(paths: Sequence[Path] | None, *inputs: AnyPath) -> None:
    """Refuse, before any work, a path that a result cannot be saved to."""
    for path in paths or ():
        require_writable(path, *inputs)
        require_data_name(path)


def room_for(instance: Instance, plan: Plan | None, days: Days, paths: Sequence[Path] | None) -> Room:
    """On a terminal, a long plan is cut to a screen, unless the user has chosen its last day."""
    if not (plan and sys.stdout and sys.stdout.isatty()) or days.last is not None:
        return IN_A_PIPE
    if sum(days.holds(move.period) for move in handlings(instance, plan)) <= _LONG_PLAN:
        return IN_A_PIPE
    if tables := [path for path in paths or () if is_table(path)]:
        return Room(_FIRST_MOVES, f"they are all in {tables[0]}", is_brief=True)
    return Room(_FIRST_MOVES, "-o moves.xlsx saves them all, and --from and --until choose some days", is_brief=True)


def save_result(instance: Instance, result: Result, paths: Sequence[Path] | None, days: Days = ALL_DAYS) -> int:
    """Save the result, or its move list where a path names a table. Returns the exit code."""
    saved = [try_saving(partial(_save, instance, result, path, days)) for path in paths or ()]
    return EXIT_CODES[result.status] if all(saved) else 2


def _save(instance: Instance, result: Result, path: Path, days: Days) -> None:
    if not is_table(path):
        write_plan(result, path)
    elif result.plan:
        save_moves(instance, result, path, days)
    else:
        tell(f"Notice: there is no plan, so {path} is not written.")
