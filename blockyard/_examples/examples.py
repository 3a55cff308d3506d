"""Listing the shipped examples, and copying them out."""

import stat
from pathlib import Path

from blockyard._catalogue import example_files, example_yards, suite_sizes
from instances.files.disk import AnyPath, make_folder, read_bytes, write_atomically


def catalogue_text() -> str:
    """What ships, by the names that the commands take."""
    yards = ", ".join(example_yards())
    suites = ", ".join(f"{name} ({size})" for name, size in suite_sizes().items())
    files = ", ".join(path.name for path in example_files() if path not in example_yards().values())
    return f"Yards, as example:NAME: {yards}\nSuites, as suite:NAME: {suites}\nAlso, with --out: {files}"


def copy_examples(folder: AnyPath) -> list[Path]:
    """Copy the shipped examples into a folder and list the copies. A file that is there already is left alone."""
    target = make_folder(folder)
    new = [path for path in example_files() if not (target / path.name).exists()]
    for path in new:
        content, copy = read_bytes(path), target / path.name
        write_atomically(copy, content)
        if content.startswith(b"#!"):  # a program; an installed package may have lost the permission to run it
            copy.chmod(copy.stat().st_mode | stat.S_IXUSR)
    return [target / path.name for path in new]
