"""The command `solve`."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from blockyard._catalogue import locate
from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.finishing import finish, try_saving
from blockyard._console.flags import Reader, reads_yards
from blockyard._console.output import say, tell
from blockyard._solve.console import EXIT_CODES, SolverName, solve_each
from blockyard._solve.text import result_text
from blockyard._solve.trace_text import traced
from instances.files.disk import require_writable
from instances.files.writing import is_table, require_data_name, write_moves, write_plan
from instances.instance import Instance
from instances.result import Result

app = Typer()


@command(app, "solve example:walkthrough --solver two-phase --trace")
@reads_yards
def solve_command(
    read: Reader,
    file: flags.YardFile,
    solver: SolverName = "auto",
    time_limit: flags.TimeLimit = 60,
    workers: flags.Workers = None,
    seed: flags.Seed = 0,
    out: Annotated[
        list[Path] | None,
        Option("--out", "-o", help="Save the result as .json, or its moves as .csv, .tsv or .xlsx. Repeatable."),
    ] = None,
    trace: Annotated[bool, Option("--trace", help="Show the working of two-phase.")] = False,
    as_json: flags.Json = False,
) -> None:
    """Plan a yard, and prove the plan optimal if time allows."""
    for path in out or ():
        require_writable(path, locate(file))
        require_data_name(path)
    instance = read(file)
    if trace:
        (tell if as_json else say)(traced(instance, solver))
    [result] = solve_each(instance, [solver], time_limit=time_limit, workers=workers, seed=seed)
    saved = [try_saving(partial(_save_result, instance, result, path)) for path in out or ()]
    finish(result, lambda: result_text(instance, result), as_json, EXIT_CODES[result.status] if all(saved) else 2)


def _save_result(instance: Instance, result: Result, path: Path) -> None:
    """Save the result, or its move list where the path names a table."""
    if not is_table(path):
        write_plan(result, path)
    elif result.plan:
        write_moves(instance, result.plan, path)
    else:
        tell(f"Notice: there is no plan, so {path} is not written.")
