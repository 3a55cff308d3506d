"""Tiny yards for the added rules: some that show one trap each, and random ones."""

import random
from collections.abc import Collection, Iterator
from typing import Any

from instances.instance import RULES, Instance


def ruled_trap_yards() -> Iterator[Instance]:
    """Each is named after what it shows. Where rows or blocks could be confused, it comes in both orders."""
    for name, document in _TRAPS.items():
        yard = Instance(name=name, **document)
        yield yard
        if len(yard.rows) > 1:
            yield _mirrored(yard)


def with_random_rules(yard: Instance, rules: Collection[str], rng: random.Random) -> Instance:
    """The yard under a random mix of these rules. They are drawn tight, so that they often decide the optimum."""
    offered = [rule for rule in RULES if rule in rules]
    chosen = [rule for rule in offered if rng.random() < 0.5] or [rng.choice(offered)]
    numbers = range(1, len(yard.rows) + 1)
    changes: dict[str, Any] = {"early_moves": "early_moves" in chosen}
    if "row_lengths" in rules and {"row_lengths", "lengths"}.intersection(chosen):
        lengths = {block: rng.choice((1, 2, 2, 3)) for block in yard.blocks if "lengths" in chosen}
        usual = yard.row_capacity * (2 if lengths else 1)
        taken = [sum(lengths.get(block, 1) for block in row) for row in yard.rows]
        changes |= {"lengths": lengths, "row_lengths": [max(1, least, usual + rng.randint(-2, 2)) for least in taken]}
        changes["row_capacity"] = yard.row_capacity + rng.randint(0, 2)
    if "allowed_rows" in chosen:
        some = [block for block in yard.blocks if rng.random() < 0.4]
        changes["allowed_rows"] = {block: rng.sample(numbers, rng.randint(1, len(numbers))) for block in some}
    return yard.replace(**changes)


def _mirrored(yard: Instance) -> Instance:
    """The rows in the opposite order, and the arrivals too."""
    return yard.replace(
        name=f"{yard.name}-mirrored",
        rows=yard.rows[::-1],
        store=dict(reversed(yard.store.items())),
        row_lengths=yard.row_lengths and yard.row_lengths[::-1],
        allowed_rows={block: [len(yard.rows) + 1 - row for row in rows] for block, rows in yard.allowed_rows.items()},
    )


_TRAPS: dict[str, dict[str, Any]] = {
    # Both rows are empty, but a must take the short one, so that b and c can share the other.
    "empty-rows-differ-in-size": {
        "periods": 4,
        "rows": [[], []],
        "row_lengths": [2, 1],
        "store": {"a": [1], "b": [2], "c": [2]},
        "retrieve": {"a": [3], "b": [4], "c": [4]},
    },
    "the-capacity-binds-in-a-long-row": {
        "periods": 3,
        "row_capacity": 2,
        "rows": [["a", "b"], ["c"]],
        "row_lengths": [5, 2],
        "store": {"d": [1]},
        "retrieve": {"c": [2], "d": [3]},
    },
    # a and b have one window. Only the long one can stand behind x, and only the short one beside y.
    "one-window-two-lengths": {
        "periods": 2,
        "rows": [["x"], ["y"]],
        "row_lengths": [5, 3],
        "lengths": {"x": 2, "y": 2, "a": 3, "b": 1},
        "store": {"a": [1], "b": [1]},
        "retrieve": {"a": [2], "b": [2]},
    },
    # The row that would cost nothing has a free slot, but is 1 too short.
    "a-slot-but-no-length": {
        "periods": 3,
        "row_capacity": 3,
        "rows": [["x"], ["y"]],
        "row_lengths": [6, 6],
        "lengths": {"x": 4, "y": 3, "a": 3},
        "store": {"a": [1]},
        "retrieve": {"y": [2], "a": [3]},
    },
    "a-blocker-needs-the-length-just-freed": {
        "periods": 1,
        "rows": [["a", "b"], ["c"]],
        "row_lengths": [5, 3],
        "lengths": {"a": 2, "b": 3, "c": 3, "d": 5},
        "store": {"d": [1]},
        "retrieve": {"a": [1], "c": [1]},
    },
    "one-window-two-sets-of-rows": {
        "periods": 3,
        "row_capacity": 2,
        "rows": [["x"], []],
        "store": {"a": [1], "b": [1]},
        "retrieve": {"x": [2], "a": [3], "b": [3]},
        "allowed_rows": {"a": [1], "b": [2]},
    },
    # The rows are empty and of one size, but a must leave row 1 to b, which comes later.
    "empty-rows-differ-in-who-may-use-them": {
        "periods": 4,
        "row_capacity": 2,
        "rows": [[], []],
        "store": {"a": [1], "b": [2]},
        "retrieve": {"a": [3], "b": [4]},
        "allowed_rows": {"b": [1]},
    },
    # b starts in a row that it may not use. It may stay there, but cannot go back.
    "no-way-back-to-its-first-row": {
        "periods": 3,
        "row_capacity": 2,
        "rows": [["a", "b"], ["c"]],
        "retrieve": {"a": [1], "c": [2], "b": [3]},
        "allowed_rows": {"b": [2], "c": []},
    },
    # Moving a, so that both arrivals go in behind it, costs 1. Without that, both are in its way.
    "an-early-move-saves-one": {
        "periods": 2,
        "row_capacity": 3,
        "rows": [["a"]],
        "store": {"b": [1], "c": [1]},
        "retrieve": {"a": [2]},
        "early_moves": True,
    },
    "an-early-move-of-a-block-that-was-stored": {
        "periods": 3,
        "row_capacity": 3,
        "rows": [[]],
        "store": {"a": [1], "b": [2], "c": [2]},
        "retrieve": {"a": [3]},
        "early_moves": True,
    },
    "an-early-move-in-an-idle-period": {
        "periods": 2,
        "row_capacity": 2,
        "rows": [["a", "b"], []],
        "retrieve": {"a": [2]},
        "move_limit": 1,
        "early_moves": True,
    },
    "an-early-move-of-a-block-that-never-leaves": {
        "periods": 1,
        "row_capacity": 1,
        "rows": [["a"], []],
        "store": {"b": [1]},
        "allowed_rows": {"b": [1]},
        "early_moves": True,
    },
}
