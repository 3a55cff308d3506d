"""The `blockyard` command. Each subcommand is declared in `command.py`, in its own folder of the package."""

from functools import partial
from importlib import import_module
from typing import Annotated

from typer import Exit, Option, Typer

import blockyard
from blockyard._console import ending
from blockyard._console.output import say

__all__ = ["app", "main"]

# In the order of the help.
_FOLDERS = (
    "_prepare",
    "_solve",
    "_replan",
    "_certify",
    "_check",
    "_bound",
    "_convert",
    "_generate",
    "_verify",
    "_conform",
    "_export",
    "_bench",
    "_show",
    "_lesson",
    "_homework",
    "_examples",
    "_schema",
)

app = Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None, no_args_is_help=True)
for _folder in _FOLDERS:
    app.registered_commands += import_module(f"blockyard.{_folder}.command").app.registered_commands
_examples = [str(command.epilog).splitlines()[-1] for command in app.registered_commands]


def _print_version(asked: bool) -> None:
    if asked:
        say(f"blockyard {blockyard.__version__}")
        raise Exit


@app.callback(epilog="\b\nExamples:\n" + "\n".join(_examples))
def _blockyard(
    _: Annotated[bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")] = False,
) -> None:
    """Plan shipyard block storage, prove the plans optimal, and check why the problem is NP-hard."""


def main() -> None:
    """Run the command line, and exit."""
    ending.take_charge()
    ending.leave(ending.run(partial(app, prog_name="blockyard")))


if __name__ == "__main__":
    main()
