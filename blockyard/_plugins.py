"""A user's `file.py:function`, as a value that can be hashed and sent to another process or machine."""

import ast
import atexit
import hashlib
import linecache
import os
import shutil
import sys
import tempfile
import types
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from typing import Any

from instances.errors import InputError, listed, users_traceback
from instances.files.disk import read_bytes

BEFORE_LOADING: list[Callable[[], None]] = []


@dataclass(frozen=True)
class Plugin:
    """A function in a file. `sources` holds that file and the neighbours that it imports, as they were when named."""

    path: Path
    function: str
    sources: tuple[tuple[str, bytes], ...]

    @classmethod
    def named(cls, name: str) -> "Plugin":
        """Read `path/to/file.py:function`."""
        file, _, function = name.rpartition(":")
        path = Path(file).expanduser().resolve()
        sources = {path.name: read_bytes(Path(file).expanduser())}
        unread = [path.name]
        while unread:
            relative = unread.pop()
            for neighbour in _imported_files(path.parent, relative, sources[relative]):
                if neighbour not in sources:
                    sources[neighbour] = read_bytes(path.parent / neighbour)
                    unread.append(neighbour)
        return cls(path, function, tuple(sorted(sources.items())))

    @property
    def digest(self) -> str:
        """A hash that changes whenever the code does."""
        return hashlib.sha256(repr(self.sources).encode()).hexdigest()

    def load(self) -> Callable[..., Any]:
        """The function itself."""
        announce_users_code()
        module = _module_of(self.path, self.sources)
        found = getattr(module, self.function, None)
        if found is not None and not callable(found):
            raise InputError(
                f"{self.function} in {self.path.name} is a {type(found).__name__}. "
                "Name a function, a solver or a Reduction."
            )
        if not callable(found):
            own = [name for name, value in vars(module).items() if callable(value) and not isinstance(value, type)]
            choices = f"Choose from {listed(own)}." if own else "Define it there."
            raise InputError(f'{self.path.name} has no function "{self.function}". {choices}')
        return found  # type: ignore[no-any-return]


def announce_users_code() -> None:
    """Call this before a user's code is loaded."""
    for listener in BEFORE_LOADING:
        listener()


def is_plugin(name: str) -> bool:
    """Whether a name points into a file. One that lacks its function is refused."""
    if name.endswith(".py"):
        raise InputError(f'"{name}" names a file, but no function in it. Write {name}:function.')
    return ":" in name


@cache
def _module_of(path: Path, sources: tuple[tuple[str, bytes], ...]) -> types.ModuleType:
    """Run the file under a private name, with its folder last on the path, so that it can shadow nothing of ours."""
    folder = path.parent if _on_disk(path.parent, sources) else _unpacked(sources)
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    for relative, _ in sources:  # an edited neighbour must be read again, and two plug-ins may each have their own
        name = ".".join(Path(relative).with_suffix("").parts).removesuffix(".__init__")
        if str(Path(getattr(sys.modules.get(name), "__file__", None) or "/").parent) in _FOLDERS:
            del sys.modules[name]
    for earlier in _FOLDERS - {str(folder)}:
        sys.path[:] = [*(entry for entry in sys.path if entry != earlier), earlier]
    _FOLDERS.add(str(folder))
    module = types.ModuleType(_importable_name(folder / path.name, sources))
    module.__file__ = str(folder / path.name)
    sys.modules[module.__name__] = module
    linecache.checkcache(module.__file__)
    try:
        exec(compile(dict(sources)[path.name], module.__file__, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{path.name} cannot be loaded. Mend this:\n{users_traceback(error)}") from None
    return module


_FOLDERS: set[str] = set()


def _importable_name(file: Path, sources: tuple[tuple[str, bytes], ...]) -> str:
    """A pool under `spawn` or `forkserver` imports a function's module by its name. So the name spells out the file."""
    return f"{__name__}.v{hashlib.sha256(repr(sources).encode()).hexdigest()[:12]}_{os.fsencode(file).hex()}"


class _Finder:
    """Imports such a name in the pool's process."""

    @staticmethod
    def find_spec(name: str, _path: object = None, _target: object = None) -> ModuleSpec | None:
        if not name.startswith(f"{__name__}.v"):
            return None
        file = os.fsdecode(bytes.fromhex(name.rpartition("_")[2]))
        return spec_from_file_location(name, file, loader=SourceFileLoader(name, file))


__path__: list[str] = []  # Python looks for a module's parts only if it has this
sys.meta_path.append(_Finder)


def _on_disk(folder: Path, sources: tuple[tuple[str, bytes], ...]) -> bool:
    return all((folder / name).is_file() and (folder / name).read_bytes() == content for name, content in sources)


def _unpacked(sources: tuple[tuple[str, bytes], ...]) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="blockyard-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for name, content in sources:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def _imported_files(folder: Path, relative: str, source: bytes) -> Iterator[str]:
    """The files under `folder` that this one may import, anywhere in its code."""
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):  # loading reports it
        return
    for node in nodes:
        if isinstance(node, ast.Import):
            modules = [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            package = list(Path(relative).parts[: -node.level]) + (node.module.split(".") if node.module else [])
            modules = [[*package, alias.name] for alias in node.names]
        else:
            continue
        for parts in (module[:depth] for module in modules for depth in range(1, len(module) + 1)):
            if parts[0] != "blockyard":
                names = ("/".join(parts) + ending for ending in (".py", "/__init__.py"))
                yield from (name for name in names if (folder / name).is_file())
