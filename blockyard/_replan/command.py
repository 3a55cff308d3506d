"""The commands `replan` and `snapshot`."""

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
from blockyard._replan.snapshot import snapshot
from blockyard._replan.snapshot_table import save_snapshot
from blockyard._replan.text import replan_text, snapshot_text
from blockyard._solve.console import ResultOut, SolverName, require_outputs, room_for, save_result
from instances.files.days import ALL_DAYS, Days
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
    until: flags.Until = None,
    supports: flags.Supports = None,
    as_json: flags.Json = False,
) -> None:
    """Plan a revised schedule, keep the past, and change few moves."""
    require_outputs(out, *read.inputs(file), old)
    revised, old_plan = read(file), read_plan(old)
    saved_days = ALL_DAYS if until is None else Days.named(revised, today, until)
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
    code, days = save_result(revised, result, out, saved_days), saved_days._replace(first=result.fixed_before)
    finish(result, lambda: replan_text(revised, result, days, room_for(revised, result.plan, days, out)), as_json, code)


@command(app, "snapshot yard.json plan.json --from 2026-03-04 -o wednesday.xlsx")
@reads_yards
def snapshot_command(
    read: Reader,
    file: flags.YardFile,
    plan: Annotated[Path, Argument(metavar="PLAN_OR_RESULT", help="The plan that has been followed so far.")],
    today: Annotated[str, Option("--from", metavar="PERIOD_OR_DATE", help="The first period that is still to come.")],
    out: flags.InstanceOut = None,
    as_json: flags.Json = False,
) -> None:
    """Write the yard as a plan has it on a morning, to be corrected and solved."""
    if out:
        require_outputs([out], *read.inputs(file), plan)
    yard = snapshot(read(file), read_plan(plan), today)
    solving = save_snapshot(yard, out, read.arguments["closed"]) if out else ""
    finish(yard, lambda: snapshot_text(yard, out, solving), as_json or not out)
