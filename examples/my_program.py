#!/usr/bin/env python3
"""A solver that is a program. It uses nothing of Blockyard, so you can write yours in any language.

blockyard solve example:walkthrough --solver "./my_program.py[tries=500]"
blockyard conform ./my_program.py

It reads the instance from the file that it is given, and prints one line of JSON for each thing that it finds.
"""

import json
import math
import os
import random
import sys
import time
from pathlib import Path


def answer(**claims):
    print(json.dumps(claims), flush=True)  # without the flush, a line is lost if the program is stopped


def lower_bound(yard):
    """A block must be relocated if one behind it must leave before it may."""
    leave = yard.get("retrieve", {})
    return sum(
        any(max(leave.get(behind, [math.inf])) < min(leave.get(block, [math.inf])) for behind in row[:position])
        for row in yard["rows"]
        for position, block in enumerate(row)
    )


def greedy_plan(yard, rng):
    """Blocks leave as early and arrive as late as they may. Returns the relocations and the steps, or None."""
    leaves = {block: min(window) for block, window in yard.get("retrieve", {}).items()}
    arrives = {block: max(window) for block, window in yard.get("store", {}).items()}
    rows, steps, relocations = [list(row) for row in yard["rows"]], [], 0

    def blocks_another(block, row):
        return any(leaves.get(other, math.inf) < leaves.get(block, math.inf) for other in row)

    for period in sorted({*leaves.values(), *arrives.values()}):
        leaving, outside, place = [block for block in leaves if leaves[block] == period], [], []
        for row in rows:
            depth = next((j for j, block in enumerate(row) if block in leaving), len(row))
            outside += [block for block in row[depth:] if block not in leaving]
            del row[depth:]
        relocations += len(outside)
        outside += [block for block in arrives if arrives[block] == period]
        if yard.get("move_limit") is not None and len(leaving) + len(outside) > yard["move_limit"]:
            return None
        for block in sorted(outside, key=lambda block: -leaves.get(block, math.inf)):
            with_room = [i for i, row in enumerate(rows) if len(row) < yard["row_capacity"]]
            chosen = min(with_room, key=lambda i: (blocks_another(block, rows[i]), rng.random()))
            rows[chosen].append(block)
            place.append({"block": block, "row": chosen + 1})
        steps.append({"period": period, "retrieve": leaving, "place": place})
    return relocations, steps


def main():
    deadline = time.monotonic() + float(os.environ["BLOCKYARD_TIME_LIMIT"])
    rng = random.Random(int(os.environ["BLOCKYARD_SEED"]))
    options = json.loads(os.environ["BLOCKYARD_OPTIONS"])
    if unknown := options.keys() - {"tries"}:
        sys.exit(f"Unknown options: {sorted(unknown)}. The only one is tries.")
    yard = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
    bound, best = lower_bound(yard), math.inf
    answer(lower_bound=bound)
    for attempt in range(1, options.get("tries", 100) + 1):
        found = greedy_plan(yard, rng)
        if found and found[0] < best:
            best = found[0]
            answer(plan={"format": "blockyard-plan/1", "steps": found[1]}, statistics={"tries": attempt})
        if best == bound or time.monotonic() > deadline:
            break


if __name__ == "__main__":
    main()
