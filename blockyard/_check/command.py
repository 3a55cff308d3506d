"""The command `check`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Typer

from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.finishing import finish
from blockyard._console.flags import Reader, reads_yards
from instances.checker import Verdict, check
from instances.errors import counted
from instances.files.reading import read_plan

app = Typer()


@command(app, "check example:walkthrough result.json")
@reads_yards
def check_command(
    read: Reader,
    file: flags.YardFile,
    plan: Annotated[Path, Argument(metavar="PLAN_OR_RESULT", help="A plan, or a result that holds one.")],
    as_json: flags.Json = False,
) -> None:
    """Replay a plan by the rules, and count its relocations."""
    verdict = check(read(file), read_plan(plan))
    finish(verdict, lambda: _verdict_text(verdict), as_json, 0 if verdict.valid else 1)


def _verdict_text(verdict: Verdict) -> str:
    if verdict.valid:
        return f"valid, {counted(verdict.relocations or 0, 'relocation')}"
    hint = "\nIf the plan was made with --widen, give that here too." * ("outside its window" in str(verdict.message))
    return f"invalid. {verdict.message}{hint}"
