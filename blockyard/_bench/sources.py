"""A campaign's yards and solvers: finding them, naming them apart, and telling when they have changed."""

import hashlib
import inspect
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import cloudpickle

from blockyard._catalogue import locate
from blockyard._plugins import Plugin
from blockyard._solve.registry import Choice, Registered
from instances.errors import InputError
from instances.files.disk import AnyPath, read_bytes
from instances.files.reading import read_instance
from instances.instance import Instance

_SUFFIXES = (".json", ".csv", ".tsv", ".xlsx", ".txt", ".dat", ".bay")
_OTHER_DOCUMENT = re.compile(rb'\s*\{\s*"format":\s*"blockyard-(plan|result|run|campaign)/')


def digest(content: str | bytes) -> str:
    """A hash that is short enough for a file's name."""
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()[:20]


def gather(sources: Iterable[AnyPath | Instance], reading: Mapping[str, Any]) -> dict[str, Instance]:
    """The yards in these files, folders and suites. Where different yards share a name, each gets its place too."""
    found: dict[str, tuple[Instance, str]] = {}
    for number, source in enumerate(sources, 1):
        if isinstance(source, Instance):
            found.setdefault(source.to_json(), (source, str(number)))
            continue
        for path in _files(source):
            yard = read_instance(path, **reading)
            found.setdefault(yard.to_json(), (yard, path.as_posix()))
    if not found:
        raise InputError("There are no yards to run. Give files, folders or a suite, such as suite:table1.")
    names = Counter(yard.name for yard, _ in found.values())
    return {yard.name if names[yard.name] == 1 else f"{yard.name} ({place})": yard for yard, place in found.values()}


def _files(source: AnyPath) -> Iterator[Path]:
    top = locate(source)
    if not top.is_dir():
        yield top
        return
    paths = []
    for folder, inner, names in os.walk(top):
        inner[:] = [name for name in inner if name[0] != "." and not Path(folder, name, "campaign.json").exists()]
        paths += [Path(folder, name) for name in names if name[0] not in ".~" and name.lower().endswith(_SUFFIXES)]
    yards = [path for path in sorted(paths) if not _OTHER_DOCUMENT.match(read_bytes(path))]
    if not yards:
        raise InputError(f"{source}: the folder holds no yard. Their names must end with {', '.join(_SUFFIXES)}.")
    yield from yards


def code_hash(choice: Choice) -> str | None:
    """A hash that changes with a user's code; None for a built-in solver."""
    source = choice.source
    if isinstance(source, str):
        return None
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
