"""`homework`: a sheet and a yard for each student, and the key apart from them."""

import math
from pathlib import Path

from blockyard._homework.argument import argument_against
from blockyard._homework.drawing import like_cases
from blockyard._homework.key import Homework, Task, read_key
from blockyard._homework.sheet import sheet
from instances.errors import InputError, require_whole
from instances.files.disk import AnyPath, make_folder, require_writable, write_atomically
from instances.plain import plain_arguments
from reductions.mes import Problem, solve_mes
from reductions.proved import PROVED

_MOST_STUDENTS, _LARGEST = 1000, 16


@plain_arguments
def homework(
    students: int,
    out: AnyPath,
    *,
    key: AnyPath | None = None,
    size: int = 9,
    q: int = 3,
    r: int | None = None,
    seed: int = 0,
    reduction: str = "theorem1",
) -> Homework:
    """Write a numbered case for each student into the folder `out`, and the answers into the file `key`.

    A case has `size` vertices, and `r` is by default as small as `q` allows. The key is by default beside the folder,
    and is never inside it. The same arguments give the same cases.
    """
    r = _require_sensible(students, size, q, r, seed, reduction)
    key = key_beside(out) if key is None else Path(key)
    if key.resolve().is_relative_to(Path(out).resolve()):
        raise InputError(f"{key}: the key would be handed out with the sheets. Give a --key outside {out}.")
    require_writable(key)
    tasks = [_task(number, problem) for number, problem in enumerate(like_cases(students, size, q, r, seed), 1)]
    made = Homework(reduction=reduction, seed=seed, tasks=tasks)
    if key.exists() and not _is_the_same(key, made):
        raise InputError(
            f"{key} is there already, and may be the key to other sheets. Give another name, or delete it."
        )
    if not key.exists() and Path(out).is_dir() and any(Path(out).glob("*-yard.json")):
        raise InputError(f"{out} holds the sheets of another homework. Give another folder.")
    folder = make_folder(out)
    write_atomically(key, made.to_json() + "\n")  # first, so that there is never a sheet with no key
    for task in tasks:
        label = str(task.number).zfill(max(2, len(str(students))))
        yard, budget = PROVED[reduction](task.problem)
        write_atomically(folder / f"{label}-yard.json", yard.replace(name=f"case-{label}").to_json() + "\n")
        write_atomically(folder / f"{label}-sheet.txt", sheet(label, task.problem, yard, budget))
    return made


def key_beside(out: AnyPath) -> Path:
    """Where the key of a folder goes by default."""
    folder = Path(out) if Path(out).name not in ("", "..") else Path(out).resolve()
    return folder.parent / f"{folder.name}-key.json"


def _require_sensible(students: int, size: int, q: int, r: int | None, seed: int, reduction: str) -> int:
    """Returns r."""
    for name, value, least in (("--students", students, 1), ("--size", size, 1), ("q", q, 1), ("The seed", seed, 0)):
        require_whole(name, value, least)
    r = math.ceil(size / q) if r is None else r
    require_whole("r", r, 1)
    if students > _MOST_STUDENTS or size > _LARGEST:
        raise InputError(f"A homework can have {_MOST_STUDENTS:,} students and size {_LARGEST}. Give smaller numbers.")
    if reduction not in PROVED:
        raise InputError(f'There is no homework for "{reduction}". Choose from {", ".join(PROVED)}.')
    if q * r < size or q + r > size:
        raise InputError(
            f"With s = {size}, q = {q} and r = {r}, simple counting answers every case. Keep q × r at least s, and "
            "q + r at most s."
        )
    return r


def _task(number: int, problem: Problem) -> Task:
    found = solve_mes(problem)
    answer = "yes" if found.partition else "no"
    reason = found.reason if found.partition else argument_against(problem)
    return Task(number=number, **vars(problem), answer=answer, partition=found.partition, reason=reason)


def _is_the_same(key: Path, made: Homework) -> bool:
    """Whether a file is the key to these very sheets. The wording of its reasons may differ."""
    try:
        saved = read_key(key)
    except InputError:
        return False
    cases = [[(task.number, task.problem) for task in each.tasks] for each in (saved, made)]
    return saved.reduction == made.reduction and cases[0] == cases[1]
