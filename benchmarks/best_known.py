"""Try to improve the best known plans and bounds: python benchmarks/best_known.py SECONDS SEED SUITE..."""

import json
import sys

import blockyard
from blockyard._best_known import FILE, fingerprint
from instances.files.disk import write_atomically


def improved(yard: blockyard.Instance, line: dict | None, seconds: float, seed: int) -> dict:
    """The yard's line, after `auto` has gone on from its plan."""
    result = blockyard.solve(yard, time_limit=seconds, seed=seed, hint=line and blockyard.Plan(**line["plan"]))
    return {
        "name": yard.name,
        "fingerprint": fingerprint(yard),
        "relocations": result.relocations,
        "lower_bound": max(result.lower_bound, line["lower_bound"] if line else 0),
        "plan": result.plan.to_dict(),
    }


if __name__ == "__main__":
    lines = {line["name"]: line for line in map(json.loads, FILE.read_text("utf-8").splitlines())}
    for yard in (yard for name in sys.argv[3:] for yard in blockyard.suite(name)):
        line = lines.get(yard.name)
        if line is None or line["lower_bound"] < line["relocations"]:
            line = lines[yard.name] = improved(yard, line, float(sys.argv[1]), int(sys.argv[2]))
            print(yard.name, line["relocations"], line["lower_bound"], flush=True)
            write_atomically(FILE, "".join(json.dumps(lines[k], separators=(",", ":")) + "\n" for k in sorted(lines)))
