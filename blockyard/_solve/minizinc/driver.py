"""Asking the program `minizinc` about a back end and a model, before any yard is solved."""

import json
import re
import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from instances.errors import InputError, listed, notify, shortened

_INSTALL = "On Debian or Ubuntu, run: apt-get install minizinc. Otherwise get it from www.minizinc.org"
_OLDEST = (2, 6)  # the first with --json-stream
_STANDARD_GLOBALS = ("-G", "std")


@dataclass(frozen=True)
class Interface:
    """A sound model on one back end. `command` lacks only the flags of a run, and the data.

    `method` is `min`, `max` or `sat`. `files` are the model and all that it includes, each with its last change.
    """

    tools: str  # MiniZinc and the back end, with their versions
    command: tuple[str, ...]
    flags: frozenset[str]
    inputs: frozenset[str]
    outputs: frozenset[str]
    method: str
    files: tuple[tuple[Path, int | None], ...]


_known: dict[tuple[Path, str | None], Interface] = {}


def interface_of(model: Path, back_end: str | None) -> Interface:
    """It is looked up again only if a file has changed. Raises `InputError` with the line of any error in the model."""
    known = _known.get((model, back_end))
    if known is None or any(_last_change(file) != changed for file, changed in known.files):
        known = _known[model, back_end] = _inspect(model, back_end)
    return known


def fault_text(report: dict[str, Any]) -> str:
    """An error or a warning of MiniZinc, with the line that it is about."""
    frames = [report, *reversed(report.get("stack", ()))]
    places = [frame["location"] for frame in frames if (frame.get("location") or {}).get("filename")]
    cause = ": ".join(filter(None, [report.get("what"), str(report.get("message", "")).strip()]))
    if not places:
        return cause
    place = next((place for place in places if not _is_in_a_library(place["filename"])), places[0])
    file, number = Path(place["filename"]), place["firstLine"]
    lines = file.read_text("utf-8", "replace").splitlines() if file.is_file() else []
    quote = f"\n  {shortened(lines[number - 1].strip(), 200)}" if 0 < number <= len(lines) else ""
    return f"{file.name}, line {number}: {cause}{quote}"


def _inspect(model: Path, back_end: str | None) -> Interface:
    settings = _settings_of(back_end)
    command = [_program(), "--json-stream", *(["--solver", back_end] if back_end else []), str(model)]
    report = _interface_report(command)
    if report["type"] == "error" and _is_in_a_library((report.get("location") or {}).get("filename") or ""):
        command += _STANDARD_GLOBALS  # Debian's Gecode is older than its MiniZinc, and fails on globals.mzn
        if (report := _interface_report(command))["type"] != "error":
            notify(
                f"The global constraints of {settings['name']} do not load, so MiniZinc's slower ones stand in. "
                "To avoid that, include only the files that the model needs, and not globals.mzn."
            )
    if report["type"] == "error":
        raise InputError(f"MiniZinc refuses the model. {fault_text(report)}")
    files = [model, *map(Path, report.get("included_files", ()))]
    return Interface(
        tools=f"MiniZinc {'.'.join(map(str, _version_of(command[0])))} with {settings['name']} {settings['version']}",
        command=tuple(command),
        flags=frozenset(settings.get("stdFlags", ())),
        inputs=frozenset(report["input"]),
        outputs=frozenset(report["output"]),
        method=report["method"],
        files=tuple((file, _last_change(file)) for file in dict.fromkeys(files)),
    )


def _interface_report(command: Sequence[str]) -> dict[str, Any]:
    done = _run([*command, "--model-interface-only"])
    reports = (json.loads(line, strict=False) for line in done.stdout.split("\n") if line.startswith("{"))
    last_words = {"type": "error", "message": done.stderr.strip().rpartition("\n")[2]}
    return next((report for report in reports if report["type"] in ("interface", "error")), last_words)


def _settings_of(back_end: str | None) -> dict[str, Any]:
    """With no name, those of MiniZinc's default."""
    if back_end and (done := _run([_program(), "--solver-json", back_end])).returncode == 0:
        return dict(json.loads(done.stdout))
    installed = json.loads(_run([_program(), "--solvers-json"]).stdout)
    defaults = [settings for settings in installed if settings.get("extraInfo", {}).get("isDefault")]
    if defaults and not back_end:
        return dict(defaults[0])
    names = listed(settings["id"].rpartition(".")[2] for settings in installed)
    lacks = f'back end "{shortened(back_end)}"' if back_end else "default back end"
    raise InputError(f"MiniZinc has no {lacks}. Add [solver=NAME] to the model, with one of: {names}.")


def _program() -> str:
    if (program := shutil.which("minizinc")) is None:
        raise InputError(f"A .mzn model needs MiniZinc, but the program minizinc is not on the PATH. {_INSTALL}")
    version = _version_of(program)
    if version and version < _OLDEST:
        raise InputError(f"{program} is older than MiniZinc 2.6. Install a later one from www.minizinc.org")
    return program


@cache
def _version_of(program: str) -> tuple[int, ...]:
    stated = re.search(r"version (\d+)\.(\d+)\.(\d+)", _run([program, "--version"]).stdout)
    return tuple(map(int, stated.groups())) if stated else ()


def _run(command: Sequence[str]) -> "subprocess.CompletedProcess[str]":
    return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace")


def _is_in_a_library(file: str) -> bool:
    return "/share/minizinc/" in Path(file).as_posix()


def _last_change(file: Path) -> int | None:
    return file.stat().st_mtime_ns if file.exists() else None
