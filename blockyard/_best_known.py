"""The best plans and bounds that are known for the yards of the shipped suites."""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from instances.instance import Instance
from instances.plan import Plan

FILE = Path(__file__).parent / "data" / "best-known.jsonl"


class BestKnown(NamedTuple):
    """A plan, its relocations, and a lower bound that one of our own solvers has proved."""

    relocations: int
    lower_bound: int
    plan: Plan


def best_known(instance: Instance) -> BestKnown | None:
    """The best that is known for a yard of the shipped suites; None for any other yard.

    A yard is known by its content. So it may have another name, but no other window or limit.
    """
    line = _lines().get(fingerprint(instance))
    return BestKnown(line["relocations"], line["lower_bound"], Plan(**line["plan"])) if line else None


def fingerprint(instance: Instance) -> str:
    """A hash of all that the rules look at."""
    content = {key: value for key, value in instance.to_dict().items() if key not in ("format", "name", "meta")}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:20]


@cache
def _lines() -> dict[str, dict[str, Any]]:
    return {line["fingerprint"]: line for line in map(json.loads, FILE.read_text("utf-8").splitlines())}
