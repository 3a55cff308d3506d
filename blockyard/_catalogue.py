"""The examples and benchmark suites that ship with the package, and the names `example:NAME` and `suite:NAME`."""

from pathlib import Path
from typing import Any

from instances.errors import InputError
from instances.files.disk import AnyPath, make_folder, read_bytes, write_atomically
from instances.files.reading import read_instance
from instances.instance import Instance

_DATA = Path(__file__).parent / "data"
_YARD_SUFFIXES = (".json", ".csv")
_SUITES = _DATA / "suites"
# A wheel holds a copy of the checkout's examples folder.
_EXAMPLES = _DATA / "examples" if (_DATA / "examples").is_dir() else _DATA.parent.parent / "examples"


def example(name: str, **reading: Any) -> Instance:
    """A shipped yard, such as `walkthrough`, or a suite's, such as `fill90-02`; read as by `read_instance`."""
    return read_instance(locate(f"example:{name}"), **reading)


def suite(name: str) -> list[Instance]:
    """The yards of a shipped suite: `table1`, `limited`, `dense`, `wide`, `long` or `calendar`."""
    return [read_instance(path) for path in sorted(locate(f"suite:{name}").glob("*.json"))]


def catalogue_text() -> str:
    """What ships, by the names that the commands take."""
    yards = ", ".join(_example_yards())
    suites = ", ".join(f"{name} ({size})" for name, size in suite_sizes().items())
    files = ", ".join(path.name for path in example_files() if path.suffix not in _YARD_SUFFIXES)
    return f"Yards, as example:NAME: {yards}\nSuites, as suite:NAME: {suites}\nAlso, with --out: {files}"


def _example_yards() -> dict[str, Path]:
    return {path.stem: path for path in example_files() if path.suffix in _YARD_SUFFIXES}


def example_files() -> list[Path]:
    """Every shipped example: yards, a table, plug-ins and the notebook."""
    return sorted(path for path in _EXAMPLES.iterdir() if path.is_file())


def suite_sizes() -> dict[str, int]:
    """The number of yards in each shipped suite."""
    return {path.name: len(list(path.glob("*.json"))) for path in sorted(_SUITES.iterdir()) if path.is_dir()}


def copy_examples(folder: AnyPath) -> list[Path]:
    """Copy the shipped examples into a folder and list the copies. A file that is there already is left alone."""
    target = make_folder(folder)
    new = [path for path in example_files() if not (target / path.name).exists()]
    for path in new:
        write_atomically(target / path.name, read_bytes(path))
    return [target / path.name for path in new]


def locate(source: AnyPath) -> Path:
    """The file or folder that a path, `example:NAME` or `suite:NAME` stands for."""
    scheme, colon, name = str(source).partition(":")
    if colon and scheme == "suite":
        if name not in suite_sizes():
            raise InputError(f'Unknown suite "{name}". Choose from {", ".join(suite_sizes())}.')
        return _SUITES / name
    if colon and scheme == "example":
        own = _example_yards()
        known = own | {path.stem: path for path in _SUITES.glob("*/*.json")}
        if name not in known:
            raise InputError(f'Unknown example "{name}". Choose from {", ".join(own)}, or a suite\'s, as fill90-02.')
        return known[name]
    return Path(source)
