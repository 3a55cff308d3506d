"""The command `show`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.flags import Reader, reads_yards
from blockyard._console.output import say
from blockyard._show.show import require_showable, show
from blockyard._solve.console import EXIT_CODES, MoreSolvers, solve_each
from blockyard._solve.text import headline
from instances.files.disk import require_writable
from instances.files.reading import read_plan

app = Typer()


@command(app, "show example:walkthrough --solver two-phase --solver auto -o plan.html")
@reads_yards
def show_command(
    read: Reader,
    file: flags.YardFile,
    out: flags.PictureOut,
    plans: Annotated[list[Path] | None, Argument(metavar="PLAN_OR_RESULT", help="With none, it solves first.")] = None,
    solver: MoreSolvers = None,
    figure: Annotated[
        str | None, Option(help="filmstrip, overview, timeline or yard.", show_default="filmstrip")
    ] = None,
    period: Annotated[int | None, Option(help="Draw the yard at the end of this period.")] = None,
    time_limit: flags.TimeLimit = 60,
    workers: flags.Workers = None,
    seed: flags.Seed = 0,
    supports: flags.Supports = None,
) -> None:
    """Play plans in a page, or draw one as a figure."""
    instance, files = read(file), plans or []
    solvers = solver or ([] if files else ["auto"])
    require_writable(out, *read.inputs(file), *files)
    require_showable(instance, out, len(files) + len(solvers), figure, period)
    saved = [read_plan(path) for path in files]
    results = solve_each(instance, solvers, time_limit=time_limit, workers=workers, seed=seed, supports=supports or ())
    labels = [path.name for path in files] + [result.solver for result in results]
    show(instance, *saved, *results, out=out, labels=labels, figure=figure, period=period)
    say("\n".join([*(f"{result.solver} on {headline(result)}" for result in results), f"Wrote {out}"]))
    raise Exit(0 if saved else min(EXIT_CODES[result.status] for result in results))
