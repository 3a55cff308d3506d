"""The command `lesson`."""

from typing import Annotated

from typer import Option, Typer

from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.output import say, working
from blockyard._lesson.lesson import lesson

app = Typer()


@command(app, "lesson --permutation 3,1,4,2 -q 2 -r 2 -o lesson.html")
def lesson_command(
    out: flags.PictureOut,
    permutation: flags.Permutation = "3,1,4,2",
    q: flags.SetSize = 2,
    r: flags.SetCount = 2,
    time_limit: flags.TimeLimit = 10,
    reduction: Annotated[str, Option(help="theorem1, or arrivals, which is the easier proof.")] = "theorem1",
) -> None:
    """Write the interactive proof, or its figure."""
    with working("Preparing the lesson"):
        lesson(permutation or "", q or 0, r or 0, out=out, time_limit=time_limit, reduction=reduction)
    say(f"Wrote {out}")
