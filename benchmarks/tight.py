"""How soon `search` has a first plan where the packing is tight: python benchmarks/tight.py"""

import blockyard
from blockyard._drawing.story import Story
from blockyard._solve.loading import load_for
from blockyard._solve.registry import choose

FULL = {"fill": 1.0, "lengths": (12, 30), "widths": 3, "min_window": 1, "max_window": 1}
SORTS = {
    "5 rows, 80 blocks come and go": {"rows": 5, "row_capacity": 5, "periods": 150, "blocks": 80},
    "12 rows, 60 periods": {"rows": 12, "row_capacity": 7, "periods": 60, "stay": 25},
    "12 rows, 200 periods": {"rows": 12, "row_capacity": 8, "periods": 200, "stay": 30},
}
SEEDS, SECONDS = range(100, 105), 10

if __name__ == "__main__":
    load_for(choose("search"))
    for name, sort in SORTS.items():
        seconds, fills = [], []
        for seed in SEEDS:
            yard = blockyard.generate(**sort, **FULL, seed=seed)
            result = blockyard.solve(yard, "search", time_limit=SECONDS)
            if result.plan:
                seconds.append(next(step.seconds for step in result.history if step.relocations is not None))
                fills.append(max(Story.of(yard, result).fills(range(yard.periods + 1))))
        found = f"{len(seconds)} of {len(SEEDS)} get a plan, the last after {max(seconds, default=0):.1f} s"
        print(f"{name}: {found}; at their peak {min(fills, default=0):.0%} to {max(fills, default=0):.0%} full")
