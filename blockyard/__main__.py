"""`python -m blockyard` is the `blockyard` command."""

import runpy
from pathlib import Path

# By its path, since the current folder may hold a cli.py of the user's own.
runpy.run_path(str(Path(__file__).parent.parent / "cli.py"), run_name="__main__")
