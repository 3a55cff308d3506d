"""How long the rows and the blocks are drawn. The unit is one slot, which has room for a block's id."""

from dataclasses import dataclass

from blockyard._console.text import block_length_text
from instances.instance import Instance, length_of, notation_of, row_slots

_SHORT_SHARE = 0.25  # of the blocks are drawn shorter than a slot,
_MOST_SLOTS = 16  # unless the longest row would then be longer than this


@dataclass(frozen=True)
class Ruler:
    """`rows` and `blocks` are lengths in slots. Their `notes` give the true lengths, where the blocks have any."""

    to_length: bool
    rows: list[float]
    blocks: dict[str, float]
    row_notes: list[str]
    block_notes: dict[str, str]

    @classmethod
    def of(cls, instance: Instance) -> "Ruler":
        """All lengths share one scale. A block is drawn with its clearance, since that is the length that it takes."""
        lengths, notation = {b: length_of(instance, b) for b in instance.blocks}, notation_of(instance)
        notes = {block: block_length_text(instance, notation, block) for block in lengths}
        if not (instance.lengths and instance.row_lengths):
            return cls(False, [*row_slots(instance)], dict.fromkeys(lengths, 1), [""] * len(instance.rows), notes)
        short = sorted(lengths.values())[int(_SHORT_SHARE * len(lengths))]
        slot = max(short, max(instance.row_lengths) / _MOST_SLOTS)
        rows, blocks = [length / slot for length in instance.row_lengths], {b: n / slot for b, n in lengths.items()}
        return cls(True, rows, blocks, list(map(notation.size_text, instance.row_lengths)), notes)
