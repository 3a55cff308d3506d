"""Yards for tests, and an oracle that tries everything."""

import csv
import json
import math
import time
from functools import cache
from itertools import permutations, product
from pathlib import Path

from hypothesis import strategies as st

import blockyard
from reductions.mes_source import MES

DATA = Path(__file__).parent / "data"
TINY = [
    (blockyard.Instance(**line["instance"]), line["optimum"])
    for line in map(json.loads, (DATA / "tiny.jsonl").read_text().splitlines())
]
BEST_KNOWN = {
    Path(line["file"]).stem: int(line["best_known"])
    for line in csv.DictReader((DATA / "best-known.csv").read_text().splitlines())
}
TRAPS = {
    "back-to-own-row": 2,
    "same-period-is-free": 0,
    "unsorted-wins": 1,
    "phase1-overfills": 0,
    "limit-costs-more": 2,
    "overfull": None,
}


@st.composite
def yards(draw, most_blocks=8, fixed=False, limits=True, roomy=False):
    """Empty to full yards, with holes in their windows. With `roomy`, arrivals that would overfill are left out."""
    rng = draw(st.randoms(use_true_random=True))
    rows, capacity, periods = rng.choice([1, 2, 2, 3]), rng.randint(1, 4), rng.randint(1, 8)

    def window(first, last):
        return rng.sample(range(first, last + 1), min(last - first + 1, 1 if fixed else rng.choice([1, 1, 2, 3])))

    layout = [[] for _ in range(rows)]
    initial = min(most_blocks, rng.choice([0, rows * capacity // 2, rows * capacity - 1, rows * capacity]))
    for number in range(initial):
        rng.choice([row for row in layout if len(row) < capacity]).append(f"i{number}")
    retrieve = {block: window(1, periods) for row in layout for block in row if rng.random() < 0.8}
    limit = rng.randint(1, 5) if limits and rng.random() < 0.3 else None
    yard = blockyard.Instance(periods=periods, row_capacity=capacity, rows=layout, retrieve=retrieve, move_limit=limit)
    for number in range(rng.choice([0, 1, most_blocks - initial, most_blocks - initial]) * (initial < most_blocks)):
        split = rng.randint(1, periods)
        leaves = {f"a{number}": window(split + 1, periods)} if split < periods and rng.random() < 0.85 else {}
        larger = yard.replace(store={**yard.store, f"a{number}": window(1, split)}, retrieve=yard.retrieve | leaves)
        if not (blockyard.find_overflow(larger) and (roomy or rng.random() < 0.8)):
            yard = larger
    return yard


def all_cases(max_size):
    return [problem for s in range(1, max_size + 1) for problem in MES.cases(s)]


def optimum(yard):
    """By `exhaustive`; None if there is no plan."""
    result = blockyard.solve(yard, "exhaustive")
    assert result.status in ("optimal", "infeasible")
    return result.relocations


def brute_force(yard, always_sorting=False):
    """The least (relocations, steps) over every period, order and row, with no pruning; None if there is no plan."""
    requests = [("store", b) for b in yard.store] + [("retrieve", b) for b in yard.retrieve]
    choices = product(*(getattr(yard, side)[block] for side, block in requests))
    best = min((_best(yard, dict(zip(requests, c, strict=True)), always_sorting) for c in choices), key=lambda b: b[0])
    return None if best[0] == math.inf else best


def _best(yard, when, always_sorting):
    @cache
    def onward(period, rows):
        if period > yard.periods:
            return 0, []
        leaving = [b for b in yard.retrieve if when["retrieve", b] == period]
        depths = [next((j for j, b in enumerate(row) if b in leaving), len(row)) for row in rows]
        blockers = [b for row, depth in zip(rows, depths, strict=True) for b in row[depth:] if b not in leaving]
        outside = blockers + [b for b in yard.store if when["store", b] == period]
        best = math.inf, []
        if yard.move_limit is not None and len(leaving) + len(outside) > yard.move_limit:
            return best
        latest_first = sorted(outside, key=lambda b: -when.get(("retrieve", b), math.inf))
        orders = [latest_first] if always_sorting else permutations(outside)
        for order, targets in product(orders, product(range(len(rows)), repeat=len(outside))):
            after = [row[:depth] for row, depth in zip(rows, depths, strict=True)]
            for block, row in zip(order, targets, strict=True):
                after[row] += (block,)
            if max(map(len, after)) <= yard.row_capacity:
                cost, steps = onward(period + 1, tuple(after))
                if cost + len(blockers) < best[0]:
                    place = [{"block": block, "row": row + 1} for block, row in zip(order, targets, strict=True)]
                    best = cost + len(blockers), [{"period": period, "retrieve": leaving, "place": place}, *steps]
        return best

    return onward(1, yard.rows)


def eventually(condition, seconds=60):
    """Waits for something that another process does."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value
