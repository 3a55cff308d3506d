"""The command `bound`."""

from typer import Typer

from blockyard._bound.bound import lower_bounds
from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.flags import Reader, reads_yards
from blockyard._console.output import say, working
from blockyard._console.text import table
from instances.document import lay_out

app = Typer()


@command(app, "bound example:walkthrough")
@reads_yards
def bound_command(
    read: Reader,
    file: flags.YardFile,
    time_limit: flags.TimeLimit = 60,
    workers: flags.Workers = None,
    as_json: flags.Json = False,
) -> None:
    """Give each lower bound on a yard's relocations."""
    instance = read(file)
    with working(f"Bounding {instance.name}"):
        bounds = lower_bounds(instance, time_limit=time_limit, workers=workers)
    say(lay_out(bounds) if as_json else table(bounds.items(), left=1))
