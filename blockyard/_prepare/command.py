"""The command `prepare`."""

from typer import Typer

from blockyard._console.declaring import command
from blockyard._console.output import say, tell, working
from blockyard._prepare.prepare import prepare
from heuristic.compiled.kernels import KERNELS

app = Typer()


@command(app, "prepare")
def prepare_command() -> None:
    """Compile the searches now, so that the first run is as good as any other."""
    if not all(kernel.cached for kernel in KERNELS):
        tell("Compiling. This happens once, and takes up to a minute.")
    with working("Compiling"):
        prepare()
    say("Everything is compiled.")
