"""The first moments of the command and of its child processes, before anything of ours is imported."""

import os
import signal
import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path


def import_ours(*names: str) -> None:
    """Import our packages from beside this file, so that no `heuristic.py` on PYTHONPATH can stand in for ours.

    The search path is left as it is. Putting this folder first would put all of site-packages ahead of PYTHONPATH.
    """
    for name in names:
        if name not in sys.modules:
            spec = PathFinder.find_spec(name, [str(Path(__file__).parent)])
            assert spec is not None and spec.loader is not None
            sys.modules[name] = module_from_spec(spec)
            spec.loader.exec_module(sys.modules[name])


def main() -> None:
    """Start the command line."""
    # Until a command begins there is nothing to save, and a traceback from inside an import helps nobody.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: os._exit(128 + number))
    import_ours("instances", "cpmodels", "heuristic", "reductions", "blockyard", "cli")
    sys.modules["cli"].main()


if __name__ == "__main__":
    main()
