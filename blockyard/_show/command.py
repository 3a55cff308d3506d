"""The command `show`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.flags import Reader, reads_yards
from blockyard._console.output import say
from blockyard._console.text import move_list_text
from blockyard._show.show import require_showable, show
from blockyard._solve.alignment import in_the_terms_of
from blockyard._solve.console import EXIT_CODES, MoreSolvers, room_for, solve_each
from blockyard._solve.first_run import last_words
from blockyard._solve.text import headline
from instances.checker import check
from instances.errors import InputError
from instances.files.days import Days
from instances.files.disk import require_writable
from instances.files.reading import read_plan
from instances.instance import Instance
from instances.plan import Plan
from instances.result import Result

app = Typer()


@command(app, "show example:walkthrough --solver two-phase --solver auto -o plan.html")
@reads_yards
def show_command(
    read: Reader,
    file: flags.YardFile,
    out: Annotated[
        Path,
        Option(
            "--out", "-o", help="A page (.html), a figure (.svg, .pdf, .png), a move list (.csv, .xlsx). - prints it."
        ),
    ],
    plans: Annotated[list[Path] | None, Argument(metavar="PLAN_OR_RESULT", help="With none, it solves first.")] = None,
    solver: MoreSolvers = None,
    figure: Annotated[
        str | None, Option(help="filmstrip, overview, timeline or yard.", show_default="filmstrip")
    ] = None,
    period: Annotated[str | None, Option(metavar="PERIOD_OR_DATE", help="Draw the yard at the end of it.")] = None,
    from_: flags.From = None,
    until: flags.Until = None,
    time_limit: flags.TimeLimit = 60,
    workers: flags.Workers = None,
    seed: flags.Seed = 0,
    supports: flags.Supports = None,
) -> None:
    """Play plans in a page, draw one as a figure, or list its moves."""
    instance, files = read(file), plans or []
    solvers = solver or ([] if files else ["auto"])
    days = Days.named(instance, from_, until)
    is_printed = str(out) == "-"
    if not is_printed:
        require_writable(out, *read.inputs(file), *files)
    require_showable(instance, None if is_printed else out, len(files) + len(solvers), figure, period, days)
    saved = [read_plan(path) for path in files]
    results = solve_each(instance, solvers, time_limit=time_limit, workers=workers, seed=seed, supports=supports or ())
    labels = [path.name for path in files] + [result.solver for result in results]
    lines = [f"{result.solver} on {headline(result)}" for result in results]
    if not is_printed:
        show(instance, *saved, *results, out=out, labels=labels, figure=figure, period=period, from_=from_, until=until)
        lines.append(f"Wrote {out}")
    else:
        lines.append(_moves_of(instance, [*saved, *results][0], labels[0], days))
    say("\n".join([*lines, *(words for result in results for words in last_words(result))]))
    raise Exit(0 if saved else min(EXIT_CODES[result.status] for result in results))


def _moves_of(instance: Instance, given: Plan | Result, name: str, days: Days) -> str:
    given = in_the_terms_of(instance, given)
    plan = given.plan if isinstance(given, Result) else given
    if (fault := check(instance, given).message) or plan is None:
        raise InputError(f"{name} is not a valid plan for {instance.name}. {fault}")
    return move_list_text(instance, plan, days, room_for(instance, plan, days, None))
