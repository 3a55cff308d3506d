"""The command `replan`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.ending import hold_signals
from blockyard._console.finishing import finish
from blockyard._console.flags import Reader, reads_yards
from blockyard._console.output import working
from blockyard._replan.replan import replan
from blockyard._replan.text import replan_text
from blockyard._solve.console import ResultOut, SolverName, require_outputs, save_result
from instances.files.reading import read_plan

app = Typer()


@command(app, "replan revised.json old.json --from 2026-03-09 -o new.json")
@reads_yards
def replan_command(
    read: Reader,
    file: Annotated[str, Argument(metavar="REVISED", help="The whole schedule as it is now, with its past.")],
    old: Annotated[Path, Argument(metavar="OLD_PLAN", help="The result, or the plan, that has been followed so far.")],
    today: Annotated[str, Option("--from", metavar="PERIOD_OR_DATE", help="The first period that may still change.")],
    solver: SolverName = "auto",
    time_limit: flags.TimeLimit = 60,
    workers: flags.Workers = None,
    seed: flags.Seed = 0,
    out: ResultOut = None,
    supports: flags.Supports = None,
    as_json: flags.Json = False,
) -> None:
    """Plan a revised schedule, keep the past, and change few moves."""
    require_outputs(out, *read.inputs(file), old)
    revised, old_plan = read(file), read_plan(old)
    with working(f"Replanning {revised.name}") as display:
        result = replan(
            revised,
            old_plan,
            today,
            solver,
            time_limit=time_limit,
            workers=workers,
            seed=seed,
            supports=supports or (),
            on_progress=display.closing_in,
        )
        hold_signals()
    finish(result, lambda: replan_text(revised, result), as_json, save_result(revised, result, out))
