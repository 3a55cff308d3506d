"""From where each block is in each period, to the moves that lead there.

    period 0: a b | .        period 1: b | .

`a` has gone, so it was retrieved. `b` stood in front of it, so it came out, and was placed into row 1 again.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from instances.errors import InputError, counted, shortened
from instances.instance import Instance
from instances.plain import plain

Layout = Sequence[Sequence[str]] | Mapping[str, tuple[int, int]]
_Rows = list[list[str]]


def steps_between(instance: Instance, layouts: Mapping[int, Layout] | Iterable[Layout]) -> list[dict[str, Any]]:
    """The steps of `Plan.from_layouts`. Whether they keep to the rules is for the checker to say."""
    before, steps = [list(row) for row in instance.rows], []
    for period, layout in sorted(_by_period(instance, plain(layouts)).items()):
        after = _rows_of(layout, len(before), period)
        if period == 0 and after != before:
            raise InputError("The layout of period 0 is not the yard at the start. Fix it to the instance's rows.")
        inside = {block for row in after for block in row}
        retrieve = [block for row in before for block in row if block not in inside]
        place = [
            {"block": block, "row": number}
            for number, (old, new) in enumerate(zip(before, after, strict=True), 1)
            for block in new[_untouched(old, new) :]
        ]
        steps += [{"period": period, "retrieve": retrieve, "place": place}] if retrieve or place else []
        before = after
    return steps


def _untouched(old: Sequence[str], new: Sequence[str]) -> int:
    """How many blocks at the inner end of a row are where they were. All in front of them came out, or are new."""
    return next((k for k, (was, now) in enumerate(zip(old, new, strict=False)) if was != now), min(len(old), len(new)))


def _by_period(instance: Instance, layouts: Any) -> Mapping[int, Layout]:
    if isinstance(layouts, Mapping):
        return layouts
    if len(layouts) not in (instance.periods, instance.periods + 1):
        raise InputError(
            f"There are {counted(len(layouts), 'layout')} for {counted(instance.periods, 'period')}. Give one for "
            "each, with or without the start in front, or a dictionary by period."
        )
    return dict(enumerate(layouts, instance.periods + 1 - len(layouts)))


def _rows_of(layout: Layout, count: int, period: int) -> _Rows:
    if not isinstance(layout, Mapping):
        if len(layout) != count:
            raise InputError(f"The layout of period {period} has {counted(len(layout), 'row')}. Give all {count}.")
        return [list(map(str, row)) for row in layout]
    rows: _Rows = [[] for _ in range(count)]
    for block, (row, position) in sorted(layout.items(), key=lambda item: tuple(item[1])):
        if row == 0:  # it is outside
            continue
        place = f"In period {period}, block {shortened(str(block))} is in row {row}, position {position}"
        if not 1 <= row <= count or position < 1:
            raise InputError(f"{place}. Rows count from 1 to {count}, and positions from 1.")
        if position <= len(rows[row - 1]):
            raise InputError(f"{place}, where {shortened(rows[row - 1][-1])} is too. Keep blocks apart.")
        if position > len(rows[row - 1]) + 1:
            raise InputError(f"{place}, but the slot behind it is empty. Fill each row from position 1.")
        rows[row - 1].append(str(block))
    return rows
