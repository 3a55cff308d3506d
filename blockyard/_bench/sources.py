"""A campaign's yards: finding them, and naming them apart."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from blockyard._catalogue import locate
from instances.errors import InputError
from instances.files.disk import AnyPath, read_bytes
from instances.files.reading import read_instance
from instances.instance import Instance

_SUFFIXES = (".json", ".csv", ".tsv", ".xlsx", ".txt", ".dat", ".bay")
_OTHER_DOCUMENT = re.compile(rb'\s*\{\s*"format":\s*"blockyard-(plan|result|run|campaign|certificate|relaxation)/')


def gather(sources: Iterable[AnyPath | Instance], reading: Mapping[str, Any]) -> dict[str, Instance]:
    """The yards in these files, folders and suites. Where different yards share a name, each gets its place too."""
    found: dict[str, tuple[Instance, str]] = {}
    for number, source in enumerate(sources, 1):
        if isinstance(source, Instance):
            found.setdefault(source.to_json(), (source, str(number)))
            continue
        for path in _files(source):
            if reading.get("yard") and path.resolve() == Path(reading["yard"]).resolve():
                continue  # it holds the rows for the others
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
