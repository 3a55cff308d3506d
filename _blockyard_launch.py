"""The command's first moments, before anything of ours is imported."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    """Start the command line."""
    # Until a command begins there is nothing to save, and a traceback from inside an import helps nobody.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda number, _: os._exit(128 + number))
    # Our packages lie beside this file. They go first, so that no heuristic.py on PYTHONPATH can stand in for ours.
    sys.path.insert(0, str(Path(__file__).parent))
    import cli

    cli.main()


if __name__ == "__main__":
    main()
