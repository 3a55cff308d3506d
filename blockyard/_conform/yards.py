"""Tiny yards for `conform`, and the ways to make a yard smaller."""

import random
from collections.abc import Iterator, Mapping
from typing import Any

from blockyard._catalogue import example
from instances.errors import InputError
from instances.feasibility import find_overflow
from instances.instance import Instance

_TRAPS = ("same-period-is-free", "back-to-own-row", "phase1-overfills", "limit-costs-more", "unsorted-wins")


def trap_yards() -> Iterator[Instance]:
    """The edge cases, and the yards that show one trap each."""
    yield Instance(name="empty", periods=1, row_capacity=1, rows=[[]])
    yield Instance(name="one-blocker", periods=1, row_capacity=2, rows=[["a", "b"]], retrieve={"a": [1]})
    yield Instance(
        name="past-the-limit", periods=1, row_capacity=2, rows=[["a", "b"]], retrieve={"a": [1]}, move_limit=1
    )
    yield Instance(name="hole", periods=3, row_capacity=2, rows=[["a", "b"]], retrieve={"a": [2], "b": [1, 3]})
    yield from map(example, _TRAPS)


def random_yard(rng: random.Random, name: str) -> Instance:
    """Crowded, with narrow windows: a roomy yard costs nothing, and so shows nothing."""
    rows, capacity, periods = rng.choice((1, 2, 2, 2, 3, 3)), rng.choice((1, 2, 3, 3, 3, 4)), rng.randint(2, 7)
    widths = rng.choice(((1,), (1, 1, 2), (1, 2, 3)))

    def window(first: int, last: int) -> list[int]:
        return rng.sample(range(first, last + 1), min(rng.choice(widths), last - first + 1))

    names = iter(rng.sample("abcdefghijklmnopqrstuvwxyz", 20))
    layout: list[list[str]] = [[] for _ in range(rows)]
    for _ in range(min(6, rng.choice((0, rows * capacity // 2, rows * capacity - 1, rows * capacity)))):
        rng.choice([row for row in layout if len(row) < capacity]).append(next(names))
    retrieve = {block: window(1, periods) for row in layout for block in row if rng.random() < 0.75}
    store = {}
    for _ in range(rng.randint(0, 8 - sum(map(len, layout)))):
        block, split = next(names), rng.randint(1, periods)
        store[block] = window(1, split)
        if split < periods and rng.random() < 0.8:
            retrieve[block] = window(split + 1, periods)
    limit = rng.randint(1, 4) if rng.random() < 0.25 else None
    return Instance(
        name=name, periods=periods, row_capacity=capacity, rows=layout, store=store, retrieve=retrieve, move_limit=limit
    )


def smaller_yards(yard: Instance) -> Iterator[Instance]:
    """Each yard that has one thing less, the boldest cuts first, as long as it is not overfull."""
    for changes in _cuts(yard):
        try:
            smaller = yard.replace(**changes)
        except InputError:  # a row has become too short for the blocks that it starts with
            continue
        if not find_overflow(smaller):
            yield smaller


def _fewer_rules(yard: Instance) -> Iterator[dict[str, Any]]:
    """A rule that is still there after shrinking is one that the fault needs."""
    if yard.early_moves:
        yield {"early_moves": False}
    if yard.lengths:
        yield {"lengths": {}}
    if yard.row_lengths:
        yield {"lengths": {}, "row_lengths": None}
    for block in yard.allowed_rows:
        yield {"allowed_rows": {b: rows for b, rows in yard.allowed_rows.items() if b != block}}


def _cuts(yard: Instance) -> Iterator[dict[str, Any]]:
    sides = {"store": yard.store, "retrieve": yard.retrieve}

    def without(blocks: tuple[str, ...], rows: tuple[tuple[str, ...], ...]) -> dict[str, Any]:
        by_block: dict[str, Mapping[str, Any]] = {**sides, "lengths": yard.lengths, "allowed_rows": yard.allowed_rows}
        kept = {key: {b: value for b, value in values.items() if b not in blocks} for key, values in by_block.items()}
        return {"rows": [[block for block in row if block not in blocks] for row in rows], **kept}

    yield from _fewer_rules(yard)
    for i, row in enumerate(yard.rows) if len(yard.rows) > 1 else ():
        cut = without(row, yard.rows[:i] + yard.rows[i + 1 :])
        allowed = {b: [r - (r > i + 1) for r in rows if r != i + 1] for b, rows in cut["allowed_rows"].items()}
        lengths = yard.row_lengths and yard.row_lengths[:i] + yard.row_lengths[i + 1 :]
        yield {**cut, "allowed_rows": allowed, "row_lengths": lengths}
    yield from (without((block,), yard.rows) for block in yard.blocks)
    for position in range(yard.row_capacity) if yard.row_capacity > 1 else ():
        across = tuple(row[position] for row in yard.rows if position < len(row))
        yield {**without(across, yard.rows), "row_capacity": yard.row_capacity - 1}
    if yard.move_limit is not None:
        yield {"move_limit": None}
    for block in yard.blocks if yard.move_limit else ():
        yield {**without((block,), yard.rows), "move_limit": (yard.move_limit or 1) - 1}
    for block in yard.retrieve:
        yield {"retrieve": {b: w for b, w in yard.retrieve.items() if b != block}}
    for side, windows in sides.items():
        for block, window in windows.items():
            for period in window if len(window) > 1 else ():
                yield {side: {**windows, block: [t for t in window if t != period]}}
    for gone in range(2, yard.periods + 1):  # merge a period into the one before it
        merged = {
            side: {block: [t - (t >= gone) for t in window] for block, window in windows.items()}
            for side, windows in sides.items()
        }
        if all(max(w) < min(merged["retrieve"].get(block, [yard.periods])) for block, w in merged["store"].items()):
            yield {**merged, "periods": yard.periods - 1}
