"""Our top-level packages have names that a researcher may give a file of their own. Importing this module checks."""

import sys
from importlib.util import find_spec
from pathlib import Path


def _require_our_own(name: str) -> None:
    ours = Path(__file__).resolve().parent.parent / name / "__init__.py"
    if name in sys.modules:
        origin = getattr(sys.modules[name], "__file__", None)
    else:
        spec = find_spec(name)
        origin = spec.origin if spec else None
    if origin and Path(origin).resolve() != ours:
        theirs = Path(origin).parent if Path(origin).stem == "__init__" else Path(origin)
        raise ImportError(
            f'{theirs} shadows Blockyard\'s own package "{name}". Rename it, for example to my_{theirs.name}.'
        )


for _name in ("instances", "cpmodels", "heuristic", "reductions"):
    _require_our_own(_name)
