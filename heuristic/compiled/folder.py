"""Where the compiled code is kept."""

import hashlib
import os
import platform
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from itertools import takewhile
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
_SOURCES = ("compiled/*.py", "*/kernel/*.py", "*/setup.py")
_TARGET = (
    "NUMBA_CPU_NAME",
    "NUMBA_CPU_FEATURES",
    "NUMBA_ENABLE_AVX",
)  # with these, numba compiles for another processor


def cache_folder() -> Path | None:
    """A folder that can be written, and is only for this code on this kind of machine. None if there is no such."""
    name = _fingerprint()
    for parent in _places():
        with suppress(OSError):
            parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if parent.parent == Path(tempfile.gettempdir()) and not _is_ours(parent):
                continue  # what is in it will be run, and anybody may have put it there
            (parent / name).mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=parent / name).close()
            return parent / name
    return None


def _places() -> Iterator[Path]:
    from platformdirs import user_cache_path

    if chosen := os.environ.get("BLOCKYARD_CACHE_DIR"):
        yield Path(chosen).absolute()
    if numbas := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(numbas).absolute() / "blockyard"
    with suppress(RuntimeError, KeyError):  # the user has no home
        if (users := user_cache_path("blockyard", appauthor=False)).is_absolute():
            yield users
    with suppress(OSError):
        yield Path(tempfile.gettempdir()) / f"blockyard-cache-{os.getuid() if hasattr(os, 'getuid') else 'user'}"


def _is_ours(folder: Path) -> bool:
    return not hasattr(os, "getuid") or folder.lstat().st_uid == os.getuid()


def _fingerprint() -> str:
    """A hash of all that could make compiled code stale.

    numba itself looks only at the file of the outermost function. It would miss a change in a function that is called.
    """
    facts: list[object] = [sys.version, platform.machine(), _processor(), *map(os.environ.get, _TARGET)]
    for package in ("numba", "llvmlite", "numpy"):
        with suppress(PackageNotFoundError):
            facts.append(version(package))
    for path in sorted(path for pattern in _SOURCES for path in _PACKAGE.glob(pattern)):
        facts += [path, path.stat().st_mtime_ns, path.read_bytes()]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _processor() -> str:
    """The machines of a cluster may share a home folder, though their processors differ."""
    with suppress(OSError), Path("/proc/cpuinfo").open(errors="replace") as lines:
        first = takewhile(str.strip, lines)
        return "".join(line for line in first if line.startswith(("model", "CPU part", "flags", "Features")))
    return platform.processor()
