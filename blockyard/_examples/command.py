"""The command `examples`."""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from blockyard._console.declaring import command
from blockyard._console.output import say
from blockyard._examples.examples import catalogue_text, copy_examples

app = Typer()


@command(app, "examples --out examples")
def examples_command(
    out: Annotated[Path | None, Option("--out", "-o", help="Copy them into this folder.")] = None,
) -> None:
    """List the shipped yards and plug-ins, or copy them out."""
    say("\n".join(map(str, copy_examples(out))) or "All are there already." if out else catalogue_text())
