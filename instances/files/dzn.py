"""An instance as the data of a MiniZinc model. Blocks are numbered from 1, in the order of `Instance.blocks`."""

import json
from collections.abc import Iterable, Mapping

from instances.instance import RULES, Instance, length_of, stretches


def dzn_values(instance: Instance) -> dict[str, str]:
    """Every parameter that a model may declare. A rule that the yard does not use gets values that never bind."""
    blocks, numbers = instance.blocks, tuple(range(1, len(instance.rows) + 1))
    start = {block: (i, j) for i, row in enumerate(instance.rows, 1) for j, block in enumerate(row, 1)}
    return {
        "rows": str(len(instance.rows)),
        "row_capacity": str(instance.row_capacity),
        "periods": str(instance.periods),
        "blocks": str(len(blocks)),
        "move_limit": str(len(blocks) if instance.move_limit is None else instance.move_limit),
        "id": _array(map(literal, blocks)),
        "start_row": _array(start.get(block, (0, 0))[0] for block in blocks),
        "start_position": _array(start.get(block, (0, 0))[1] for block in blocks),
        "store": _array(_set(instance.store.get(block, ())) for block in blocks),
        "retrieve": _array(_set(instance.retrieve.get(block, ())) for block in blocks),
        "row_lengths": _array(instance.row_lengths or [instance.row_capacity] * len(numbers)),
        "lengths": _array(length_of(instance, block) for block in blocks),
        "allowed_rows": _array(_set(instance.allowed_rows.get(block, numbers)) for block in blocks),
        "early_moves": literal(instance.early_moves),
    }


def dzn_file(instance: Instance) -> str:
    """MiniZinc refuses data that a model does not declare, so an added rule is written only if the yard uses it."""
    unused = set(RULES) - instance.rules
    return assignments({name: value for name, value in dzn_values(instance).items() if name not in unused})


def assignments(values: Mapping[str, str]) -> str:
    """A line for each parameter."""
    return "".join(f"{name} = {value};\n" for name, value in values.items())


def literal(value: bool | int | float | str) -> str:
    """Text stays text. Its backslashes are doubled, so `\\(x)` is not evaluated, and control letters are spelt out."""
    if isinstance(value, str):
        value = "".join(letter if letter >= " " or letter in "\n\t" else ascii(letter)[1:-1] for letter in value)
    return json.dumps(value, ensure_ascii=False)


def _array(items: Iterable[object]) -> str:
    return f"[{', '.join(map(str, items))}]"


def _set(members: tuple[int, ...]) -> str:
    is_a_range = len(members) > 1 and len(stretches(members)) == 1
    return f"{members[0]}..{members[-1]}" if is_a_range else f"{{{', '.join(map(str, members))}}}"
