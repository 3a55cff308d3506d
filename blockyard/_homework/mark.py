"""`mark`: each handed-in file, held against its student's case."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from blockyard._homework.answers import Handed, read_answer, sets_text
from blockyard._homework.key import Homework, Task, read_key
from blockyard._homework.sheet import sheet, with_the_yards_ids
from instances.checker import check
from instances.document import Document, Part
from instances.errors import InputError, counted, listed
from instances.files.disk import AnyPath
from instances.instance import Instance
from instances.result import Result
from reductions.mes import partition_fault
from reductions.proved import PROVED

Verdict = Literal["right", "wrong", "unreadable", "missing"]
_HANDED_OUT = ("-sheet.txt", "-yard.json")


class Mark(Part):
    """The verdict on one file, or on a student who has none. `handed_in` is `plan`, `split` or `no`."""

    number: int | None
    file: str | None
    handed_in: str | None
    verdict: Verdict
    reason: str


class Marks(Document):
    """A line for each file and for each student with no file, and how many lines have each verdict."""

    marks: tuple[Mark, ...]
    counts: dict[str, int]


def mark(key: AnyPath | Homework, folder: AnyPath) -> Marks:
    """Mark the files in a folder. The name of a file, or of the subfolder that holds it, begins with its number.

    A split is judged on the graph and a plan by the checker, so any right one passes.
    """
    made = key if isinstance(key, Homework) else read_key(key)
    if not Path(folder).is_dir():
        raise InputError(f"{folder} is no folder. Give the folder that holds the students' files.")
    by_number: dict[int | None, list[Path]] = defaultdict(list)
    for path in _files(Path(folder)):
        number = re.match(r"[0-9]{1,9}(?![0-9]|(st|nd|rd|th)\b)", path.parts[0])
        by_number[int(number[0]) if number else None].append(path)
    marks: list[Mark] = []
    for task in made.tasks:
        marks += _marks_of(task, made.reduction, Path(folder), by_number.pop(task.number, []))
    for path in (path for paths in by_number.values() for path in paths):
        reason = f"Its name does not begin with a number from 1 to {len(made.tasks)}. Rename it."
        marks.append(Mark(number=None, file=path.as_posix(), handed_in=None, verdict="unreadable", reason=reason))
    return Marks(marks=marks, counts=dict(Counter(line.verdict for line in marks)))


def _files(folder: Path) -> Iterator[Path]:
    """Relative to the folder. Hidden files are passed over."""
    for path in sorted(folder.rglob("*")):
        inner = path.relative_to(folder)
        is_hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in inner.parts)
        if path.is_file() and not is_hidden:
            yield inner


def _marks_of(task: Task, reduction: str, folder: Path, paths: list[Path]) -> Iterator[Mark]:
    sheets = [path.as_posix() for path in paths if path.name.endswith(_HANDED_OUT)]
    paths = [path for path in paths if not path.name.endswith(_HANDED_OUT)]
    if not paths:
        reason = f"Only {listed(sheets)} came back. Look for an answer in there." if sheets else "There is no file."
        yield Mark(number=task.number, file=None, handed_in=None, verdict="missing", reason=reason)
    for path in paths:
        sort, verdict, reason = _judged(task, reduction, folder / path)
        reason = reason[:1].upper() + reason[1:] + f" This student has {len(paths)} files." * (len(paths) > 1)
        yield Mark(number=task.number, file=path.as_posix(), handed_in=sort, verdict=verdict, reason=reason.strip())


def _judged(task: Task, reduction: str, path: Path) -> tuple[str | None, Verdict, str]:
    """What is handed in, the verdict, and its reason."""
    yard, budget = PROVED[reduction](task.problem)
    printed = sheet(f"{task.number:02}", task.problem, yard, budget)
    try:
        handed, is_sure = read_answer(path, task.problem, printed)
    except InputError as error:
        return None, "unreadable", str(error).removeprefix(f"{path}: ")
    sort = "no" if handed == "no" else "split" if isinstance(handed, list) else "plan"
    if (fault := _fault(task, yard, budget, handed)) is None:
        return sort, "right", "Read its reason yourself." if sort == "no" else ""
    if is_sure:
        return sort, "wrong", fault
    found = sets_text(handed) if isinstance(handed, list) else 'a "no"' if sort == "no" else "a plan"
    return None, "unreadable", f"It has {found}. Is that its answer? If so, it is wrong. {fault}"


def _fault(task: Task, yard: Instance, budget: int, handed: Handed) -> str | None:
    if isinstance(handed, str):
        sets = sets_text(list(map(list, task.partition or ())))
        return f"The answer is yes. One split is {sets}." if task.answer == "yes" else None
    truth = " The answer is no." * (task.answer == "no")
    if isinstance(handed, list):
        fault = partition_fault(task.problem, handed)
        return fault and f"It is no split: {fault}.{truth}"
    plan = handed.plan if isinstance(handed, Result) else handed
    if plan is None:
        return f"The result holds no plan.{truth}"
    verdict = check(yard, with_the_yards_ids(plan, task.problem) if yard.meta["reduction"] == "theorem1" else plan)
    if verdict.relocations is None:
        return f"The plan breaks a rule. {verdict.message}{truth}"
    if verdict.relocations > budget:
        return f"The plan has {counted(verdict.relocations, 'relocation')}, but may have only {budget}.{truth}"
    return None
