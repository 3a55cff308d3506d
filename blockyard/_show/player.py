"""The plan player's page."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from blockyard._console.text import size_text
from blockyard._drawing.palette import LONG, Palette, shade
from blockyard._drawing.render import render
from blockyard._drawing.ruler import Ruler
from blockyard._drawing.story import INK, STAYING, Story
from instances.instance import Instance, busy_periods, notation_of, row_slots

_TEMPLATE = Path(__file__).parent / "page" / "player.html"
_ACTIONS = ("retrieve", "store", "relocate")


def player_page(instance: Instance, stories: Sequence[tuple[str, Story]], message: str | None) -> str:
    """Frame 0 is the start. Each period in which some plan moves has two more: its first half and its second."""
    periods = sorted({period for _, story in stories for period in story.moves})
    notation, ruler = notation_of(instance), Ruler.of(instance)
    first = notation.start if notation.time_of(instance.periods) else None
    palette = Palette.of(stories[0][1])
    data = {
        "palette": {
            "limits": palette.limits,
            "byWait": palette.by_wait,
            "shades": palette.shades,
            "never": (STAYING, INK),
        },
        "rows": [
            {"name": notation.row(i + 1), "slots": slots, "length": ruler.rows[i], "note": ruler.row_notes[i]}
            for i, slots in enumerate(row_slots(instance))
        ],
        "toLength": ruler.to_length,
        "horizon": max([1, *busy_periods(instance), *periods]),
        "limit": instance.move_limit,
        "firstTime": f"{first.isoformat()}Z" if first else None,
        "hasDates": notation.has_dates,
        "periodSeconds": notation.period_length.total_seconds(),
        "hasClock": notation.has_clock,
        "firstPeriod": notation.first_period,
        "firstPosition": notation.first_position,
        "periods": periods,
        "blocks": [
            {"id": block, "store": instance.store.get(block, ()), "retrieve": instance.retrieve.get(block, ())}
            | ({"length": ruler.blocks[block], "note": ruler.block_notes[block]} if ruler.to_length else {})
            for block in instance.blocks
        ],
        "plans": [_plan_data(label, story, periods) for label, story in stories],
    }
    ramp = [shade(step / 4)[0] for step in range(5)]
    is_long = bool(periods) and periods[-1] >= LONG
    facts: dict[str, Any] = {
        "size": size_text(instance),
        "message": message,
        "is_long": is_long,
        "has_times": bool(first),
    }
    facts["key"] = palette.key(instance) if palette.by_wait else None
    return render(_TEMPLATE, instance=instance, **facts, ramp=ramp, data=data)


def _plan_data(label: str, story: Story, periods: list[int]) -> dict[str, Any]:
    """A block's track lists (frame, state, row, position) wherever one of those changes."""
    tracks: dict[str, list[tuple[int, str, int, int]]] = {block: [] for block in story.instance.blocks}
    for block, slot in story.layout(0).items():
        tracks[block].append((0, "initial", *slot))
    counts, tallies = [0], []
    for k, period in enumerate(periods):
        out, back = 2 * k + 1, 2 * k + 2
        moves = story.moves.get(period, [])
        for _, block, action, source, target in moves:
            waiting = {"retrieve": "retrieved", "relocate": "blocker", "store": "arriving"}[action]
            waiting = "early" if (period, block) in story.early else waiting
            tracks[block].append((out, waiting, *(source or (0, 0))))
            if target:
                tracks[block].append((back, "relocated" if source else "stored", *target))
        tally = Counter(move.action for move in moves)
        tallies.append([tally[action] for action in _ACTIONS])  # type: ignore[index]
        counts += [counts[-1] + tally["relocate"]] * 2
    fills = [round(share, 4) for share in story.fills([0, *periods])]
    blocks = [{"track": track, "leaves": story.leaves.get(block)} for block, track in tracks.items()]
    return {"label": label, "counts": counts, "tallies": tallies, "fills": fills, "blocks": blocks}
