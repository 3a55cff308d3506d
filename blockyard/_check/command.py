"""The command `check`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Typer

from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.finishing import finish
from blockyard._console.flags import Reader, reads_yards
from blockyard._console.output import tell
from blockyard._solve.alignment import has_other_order
from instances.certificate import certificate_verdict
from instances.check_certificate import is_certificate
from instances.checker import Verdict, check
from instances.errors import counted
from instances.files.disk import read_bytes
from instances.files.reading import parse_plan
from instances.result import Result

_ONLY_THE_PLAN = (
    'This checked the plan, and not the result\'s lower bound or its word "optimal". '
    "For a proof of those, run: blockyard certify INSTANCE RESULT -o certificate.json"
)

app = Typer()


@command(app, "check example:walkthrough result.json")
@reads_yards
def check_command(
    read: Reader,
    file: flags.YardFile,
    plan: Annotated[
        Path, Argument(metavar="PLAN_OR_RESULT", help="A plan, a result that holds one, or a certificate.")
    ],
    as_json: flags.Json = False,
) -> None:
    """Replay a plan by the rules, or check a certificate."""
    instance, data = read(file), read_bytes(plan, cut_off=True)
    if is_certificate(data):
        verdict = certificate_verdict(instance, data)
        finish(verdict, lambda: _certificate_text(verdict), as_json, 0 if verdict.valid else 1)
    given = parse_plan(data, plan)
    if isinstance(given, Result) and has_other_order(instance, given):
        tell("Notice: The yard has its rows in another order than the result. The check goes by their numbers.")
    verdict = check(instance, given)
    scope = _ONLY_THE_PLAN if verdict.valid and isinstance(given, Result) else ""
    if scope and as_json:
        tell(f"Notice: {scope}")
    finish(verdict, lambda: f"{_verdict_text(verdict)}\n{scope}".strip(), as_json, 0 if verdict.valid else 1)


def _certificate_text(verdict: Verdict) -> str:
    if not verdict.valid:
        return (
            f"invalid. {verdict.message}\nA certificate holds only for the yard, and the flags, that it was made with."
        )
    cost = "" if verdict.relocations is None else f", {counted(verdict.relocations, 'relocation')}"
    return f"valid{cost}\n{verdict.message}"


def _verdict_text(verdict: Verdict) -> str:
    if verdict.valid:
        return f"valid, {counted(verdict.relocations or 0, 'relocation')}"
    hint = "\nIf the plan was made with --widen, give that here too." * ("outside its window" in str(verdict.message))
    return f"invalid. {verdict.message}{hint}"
