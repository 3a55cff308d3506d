"""A yard as the lesson's page draws it. The fillers of a row are one block there, so that a large case fits."""

from collections.abc import Callable
from typing import Any

from blockyard._drawing.story import INK, STAYING, Story
from instances.instance import Instance

Role = Callable[[str], str]  # from a block to `vertex`, `separator`, `floor`, `filler` or plain `block`
_FILLS = {"vertex": "#ffffff", "separator": "#59626d", "floor": INK, "filler": STAYING, "block": "#f5ec7a"}


def colours(role: str) -> tuple[str, str]:
    """The fill and the ink of a block."""
    return _FILLS[role], "#ffffff" if role in ("separator", "floor") else INK


def scene(instance: Instance, role: Role) -> dict[str, Any]:
    """All that the page needs to draw a yard and to play it. Every window has one period."""
    blocks = [block for block in instance.blocks if role(block) != "filler"]
    return {
        "capacity": instance.row_capacity,
        "periods": instance.periods,
        "fillers": _fillers(instance, role),
        "rows": [[block for block in row if role(block) != "filler"] for row in instance.rows],
        "blocks": {
            block: {
                "role": role(block),
                "arrives": instance.store.get(block, [None])[0],
                "leaves": instance.retrieve[block][0],
                "colours": colours(role(block)),
            }
            for block in blocks
        },
    }


def moment(story: Story, period: int, role: Role) -> dict[str, Any]:
    """The end of a period. Positions count from the front of a row's fillers."""
    fillers, layout = _fillers(story.instance, role), story.layout(period)
    return {
        "slots": {
            b: (row, position - fillers[row - 1]) for b, (row, position) in layout.items() if role(b) != "filler"
        },
        "count": story.relocations(period),
        "placed": [move.block for move in story.moves.get(period, ()) if move.target],
    }


def _fillers(instance: Instance, role: Role) -> list[int]:
    return [sum(role(block) == "filler" for block in row) for row in instance.rows]
