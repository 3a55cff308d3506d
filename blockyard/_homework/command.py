"""The commands `homework` and `mark`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, Typer

from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.finishing import finish, try_saving
from blockyard._console.output import say, working
from blockyard._console.text import table
from blockyard._homework.homework import homework, key_beside
from blockyard._homework.mark import Marks, mark
from instances.errors import InputError, counted
from instances.files.disk import require_writable, write_atomically
from instances.files.grid import table_bytes

_HEADER = ["number", "file", "handed in", "verdict", "reason"]
_SUFFIXES = (".csv", ".tsv", ".xlsx")

app = Typer()


@command(app, "homework --students 30 --seed 7 -o sheets")
def homework_command(
    students: Annotated[int, Option(help="The number of cases to write.")],
    out: Annotated[Path, Option("--out", "-o", help="The folder to hand out.")],
    key: Annotated[Path | None, Option(help="The file for the answers.", show_default="beside the folder")] = None,
    size: Annotated[int, Option(help="The number of vertices in a case.")] = 9,
    q: Annotated[int, Option("-q", help="The most vertices in a set.")] = 3,
    r: flags.SetCount = None,
    seed: flags.Seed = 0,
    reduction: Annotated[str, Option(help="theorem1 or arrivals.")] = "theorem1",
) -> None:
    """Write a case for each student, and the answer key."""
    with working("Drawing cases"):
        made = homework(students, out, key=key, size=size, q=q, r=r, seed=seed, reduction=reduction)
    yes = sum(task.answer == "yes" for task in made.tasks)
    answers = f"{yes} yes and {students - yes} no"
    say(f"Wrote {counted(students, 'case')} in {out}: {answers}. The key is {key or key_beside(out)}.")


@command(app, "mark sheets-key.json answers -o marks.csv")
def mark_command(
    key: Annotated[Path, Argument(metavar="KEY", help="The key that homework wrote.")],
    folder: Annotated[Path, Argument(metavar="FOLDER", help="The students' plans and splits.")],
    out: Annotated[Path | None, Option("--out", "-o", help="Save the table as .csv, .tsv or .xlsx.")] = None,
    as_json: flags.Json = False,
) -> None:
    """Mark handed-in plans and splits against a key."""
    if out:
        require_writable(out, key)
        if out.suffix.lower() not in _SUFFIXES:
            raise InputError(f"{out}: the suffix names no table. End the name with {', '.join(_SUFFIXES)}.")
    marks = mark(key, folder)
    is_saved = not out or try_saving(lambda: write_atomically(out, table_bytes(_lines(marks), out.suffix.lower())))
    finish(marks, lambda: _text(marks), as_json, 0 if is_saved else 2)


def _lines(marks: Marks) -> list[list[str | int | None]]:
    return [list(_HEADER), *([m.number, m.file, m.handed_in, m.verdict, m.reason] for m in marks.marks)]


def _text(marks: Marks) -> str:
    cells = [["-" if cell is None else str(cell) for cell in line] for line in _lines(marks)]
    return f"{table(cells)}\n\n" + ", ".join(f"{count} {verdict}" for verdict, count in sorted(marks.counts.items()))
