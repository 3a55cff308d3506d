"""The command `solve`."""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.finishing import finish
from blockyard._console.flags import Reader, reads_yards
from blockyard._console.output import say, tell
from blockyard._solve.console import ResultOut, SolverName, require_outputs, room_for, save_result, solve_each
from blockyard._solve.text import result_text
from blockyard._solve.trace_text import traced
from instances.files.days import Days
from instances.files.reading import read_plan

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
    out: ResultOut = None,
    hint: Annotated[Path | None, Option("--hint", metavar="PLAN_OR_RESULT", help="Start from this plan.")] = None,
    from_: flags.From = None,
    until: flags.Until = None,
    trace: Annotated[bool, Option("--trace", help="Show the working of two-phase.")] = False,
    supports: flags.Supports = None,
    as_json: flags.Json = False,
) -> None:
    """Plan a yard, and prove the plan optimal if time allows."""
    require_outputs(out, *read.inputs(file))
    instance, start = read(file), read_plan(hint) if hint else None
    days = Days.named(instance, from_, until)
    if trace:
        (tell if as_json else say)(traced(instance, solver))
    [result] = solve_each(
        instance, [solver], time_limit=time_limit, workers=workers, seed=seed, supports=supports or (), hint=start
    )
    if result.plan and days.first and (early := [step for step in result.plan.steps if step.period < days.first]):
        tell(f"Notice: The plan begins in {instance.when(early[0].period)}. Its moves before --from are not listed.")
    code = save_result(instance, result, out, days)
    finish(
        result, lambda: result_text(instance, result, days, room_for(instance, result.plan, days, out)), as_json, code
    )
