"""The command `conform`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from blockyard._conform.conform import conform
from blockyard._conform.text import conformance_text
from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.finishing import finish
from blockyard._console.flags import Reader, reads_yards
from blockyard._console.output import working

app = Typer()


@command(app, "conform stays")
@reads_yards
def conform_command(
    read: Reader,
    solver: Annotated[str, Argument(metavar="SOLVER", help="A solver's name, file.py:function or ./program.")],
    cases: Annotated[int | None, Option(help="The number of yards.", show_default="as fit in 30 s")] = None,
    instance: Annotated[str | None, Option(metavar="FILE", help="Try only this yard.")] = None,
    seed: flags.Seed = 0,
    time_limit: flags.TimeLimit = 1,
    workers: flags.RunWorkers = 1,
    out: Annotated[Path, Option("--out", "-o", help="The folder in which to save failing yards.")] = Path(),
    supports: flags.Supports = None,
    as_json: flags.Json = False,
) -> None:
    """Test a solver on yards whose optima are known."""
    yard = read(instance) if instance else None
    with working(f"Testing {solver}") as display:
        found = conform(
            solver,
            cases=cases,
            seed=seed,
            time_limit=time_limit,
            workers=workers,
            instance=yard,
            out=out,
            on_progress=display.counting,
            supports=supports or (),
        )
    finish(found, lambda: conformance_text(found), as_json, 1 if found.failures else 0)
