"""Telling when a solver has changed, so that its old runs are not reported as its own."""

import hashlib
import inspect
import os
import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

import cloudpickle

from blockyard._plugins import Plugin
from blockyard._solve.minizinc.model import ModelFile
from blockyard._solve.program import Program
from blockyard._solve.registry import Choice, Registered
from instances.errors import InputError
from instances.files.disk import AnyPath, read_bytes

_Function = TypeVar("_Function", bound=Callable[..., Any])


def depends_on(*files: AnyPath) -> Callable[[_Function], _Function]:
    """Declare the files, folders or programs that a solver reads or calls. `bench` runs it afresh when one changes.

    A path starts from the folder of the file that holds this line. A bare name may also be a program on the PATH.
    """
    if not all(isinstance(file, str | os.PathLike) for file in files):
        raise InputError('depends_on takes paths. Write it like @blockyard.depends_on("weights.csv", "./solver").')
    folder = Path(sys._getframe(1).f_globals.get("__file__", "in the working folder")).absolute().parent
    paths = [folder / Path(file).expanduser() for file in files]
    found = [p if p.exists() else Path(shutil.which(str(file)) or p) for p, file in zip(paths, files, strict=True)]

    def declare(solver: _Function) -> _Function:
        solver.declared_files = (*getattr(solver, "declared_files", ()), *found)  # type: ignore[attr-defined]
        return solver

    return declare


def files_of(choice: Choice) -> tuple[Path, ...]:
    """The files besides its Python code that a solver counts by. This loads the solver."""
    solver = choice.load()
    return (solver.path,) if isinstance(solver, Program) else tuple(getattr(solver, "declared_files", ()))


@dataclass(frozen=True)
class Tracked:
    """A solver as it is when a campaign begins. `hash` is None for a built-in one."""

    choice: Choice
    hash: str | None
    contents: tuple[tuple[Path, str], ...]

    @classmethod
    def now(cls, choice: Choice, files: tuple[Path, ...]) -> "Tracked":
        """Read the solver's code and its files."""
        code, contents = _code_hash(choice), tuple((path, _content_hash(path, choice)) for path in files)
        if choice.supports:  # a run that was declined must be made again once its rule is declared
            code = digest(repr([code, sorted(choice.supports)]))
        return cls(choice, digest(repr([code, *(content for _, content in contents)])) if files else code, contents)

    def require_unchanged(self) -> None:
        """Where a run is made: refuse files that differ from those under whose hash it would be saved."""
        for path, content in self.contents:
            if _content_hash(path, self.choice) != content:
                raise InputError(
                    f"{path} is not what it was when the campaign began, and {self.choice.label} depends on it. The "
                    "finished runs are saved. Leave it as it is, the same on every machine, and run the command again."
                )


def digest(content: str | bytes) -> str:
    """A hash that is short enough for a file's name."""
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()[:20]


def _content_hash(path: Path, choice: Choice) -> str:
    """A folder counts by the names and contents of its files, but not by hidden ones or by Python's caches."""
    try:
        if path.is_dir():
            inner = (entry for entry in sorted(path.iterdir()) if not entry.name.startswith((".", "__pycache__")))
            return digest(repr([(entry.name, _content_hash(entry, choice)) for entry in inner]))
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(
            f"{choice.label} depends on {path}, which cannot be read: {error.strerror}. Check the path. On a cluster, "
            "every machine needs the file at that path."
        ) from None


def _code_hash(choice: Choice) -> str | None:
    source = choice.source
    if isinstance(source, str | Program):
        return None
    if isinstance(source, ModelFile):
        return digest(source.load(choice.options).interface.tools)
    if isinstance(source, Plugin):
        return digest(source.digest)
    if isinstance(source, Registered):
        code = b""
        with suppress(ImportError, InputError):
            code = read_bytes(getattr(find_spec(source.target.partition(":")[0]), "origin", None) or "")
        return digest(repr(source).encode() + code)
    with suppress(TypeError, OSError):
        if (file := inspect.getsourcefile(inspect.unwrap(source))) and Path(file).is_file():
            captured = [cell.cell_contents for cell in getattr(source, "__closure__", None) or ()]
            return digest(read_bytes(file) + cloudpickle.dumps(captured))
    return digest(cloudpickle.dumps(source))
