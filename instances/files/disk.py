"""Bytes to and from the disk: bounded reads and atomic writes."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from instances import limits
from instances.errors import InputError

AnyPath = str | os.PathLike[str]


def read_bytes(path: AnyPath, cut_off: bool = False) -> bytes:
    """A file's content. One that is past the size limit is refused, or with `cut_off` ends one byte past it."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {_cause(error)}. Check the path.") from None
    if not cut_off:
        require_small(data, path)
    return data


def require_small(data: bytes, path: AnyPath) -> None:
    """Refuse a file that is past the size limit."""
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"{path}: the file is past the limit of {limits.FILE_BYTES >> 20} MB. Split it into parts.")


def require_writable(path: AnyPath, *inputs: AnyPath) -> None:
    """Find out now, before any long work, that `path` can be written and is none of the `inputs`."""
    with _draft_of(path) as draft:
        if draft:
            draft.touch()
    if Path(path).is_file() and any(Path(source).exists() and Path(path).samefile(source) for source in inputs):
        raise InputError(f"{path}: this is an input, and writing there would lose it. Choose another path.")


def make_folder(path: AnyPath) -> Path:
    """A folder that exists and takes files."""
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be made a folder: {_cause(error)}. Choose another path.") from None
    require_writable(Path(path) / "probe")
    return Path(path)


def write_atomically(path: AnyPath, content: str | bytes) -> None:
    """Write a whole file or nothing: on any failure the old file stays as it was."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    with _draft_of(path) as draft:
        if draft is None:
            Path(path).write_bytes(data)
            return
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        target = Path(path).resolve()
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


@contextmanager
def _draft_of(path: AnyPath) -> Iterator[Path | None]:
    """A name beside the target that is cleared away afterwards; None for a device or pipe, which is not replaced."""
    try:
        target = Path(path)
        if target.is_dir():
            raise IsADirectoryError("it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError("it is read-only")
        if target.exists() and not target.is_file():
            yield None
            return
        draft = target.resolve().with_name(f".{secrets.token_hex(6)}.part")
        try:
            yield draft
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else _cause(error)
        raise InputError(f"{path}: cannot be written: {cause}. Mend that, or choose another path.") from None


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
