"""How a child process of ours is started."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

_HOME = Path(__file__).parents[2]


def python_command(packages: Sequence[str], code: str) -> list[str]:
    """A command that runs `code` with these packages of ours, and with the search path of this process.

    `-P` keeps the current folder off the path until ours is in place.
    """
    start = (
        "import sys; home, *path = sys.argv[1:]; sys.path.insert(0, home); import _blockyard_launch; "
        f"sys.path[:] = path; _blockyard_launch.import_ours(*{tuple(packages)!r}); "
    )
    return [sys.executable, "-P", "-c", start + code, str(_HOME), *(str(entry or os.curdir) for entry in sys.path)]


def apart() -> dict[str, Any]:
    """The arguments of `Popen` with which Ctrl-C goes to the parent alone, which then ends its children in order."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}
