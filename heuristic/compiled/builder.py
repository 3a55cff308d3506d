"""The process that compiles. It may outlive the run that started it, so that short runs too get the work done.

Code is compiled into a draft folder, which then gets its name in one step. So nobody ever reads a half-made folder.
"""

import shutil
import sys
import tempfile
import traceback
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path

from filelock import FileLock

_ATTEMPTS = 5


def build(code: str, example_calls: str, portable: bool) -> None:
    """See to it that the folder `code` can be loaded. Exit code 1 blames numba, and 2 the machine."""
    try:
        _build(Path(code), example_calls, portable)
    except (OSError, MemoryError):
        traceback.print_exc()
        sys.exit(2)


def _build(folder: Path, example_calls: str, portable: bool) -> None:
    """Of several processes, one does this while the others wait."""
    has_locks = _has_locks(folder.parent)
    lock: AbstractContextManager[object] = FileLock(folder.with_suffix(".lock")) if has_locks else nullcontext()
    with lock:
        from heuristic.compiled.compiler import compile_into

        if folder.exists() and _loads(folder, example_calls):
            return
        for abandoned in folder.parent.glob(f"{folder.stem}.draft*") if has_locks else ():
            shutil.rmtree(abandoned, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=f"{folder.stem}.draft", dir=folder.parent) as draft:
            compile_into(Path(draft, "new"), example_calls, portable)
            _put_in_place(Path(draft, "new"), folder)


def _put_in_place(new: Path, folder: Path) -> None:
    """Between the two steps, a process that tries to load the folder may make it again."""
    for attempt in range(1, _ATTEMPTS + 1):
        with suppress(FileNotFoundError):
            folder.rename(new.with_name(f"old-{attempt}"))
        try:
            new.rename(folder)
            return
        except OSError:
            if attempt == _ATTEMPTS:
                raise


def _loads(folder: Path, example_calls: str) -> bool:
    from heuristic.compiled.compiler import load_from

    try:
        load_from(folder, example_calls)
    except Exception:  # a damaged file can fail in any way
        traceback.print_exc()
        return False
    return True


def _has_locks(folder: Path) -> bool:
    """Some network file systems have none, and waiting for one there never ends."""
    if sys.platform == "win32":
        return True
    import fcntl

    try:
        with tempfile.TemporaryFile(dir=folder) as probe:
            fcntl.flock(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True
