"""Whether the blocks that must be inside in one period can be shared out among the rows, by length and allowed rows.

Take two rows of length 30, and three blocks of length 20. The lengths add up to 60 on both sides, but each row takes
only one of the blocks. So counting is not enough here, and this is bin packing.

We keep one packing and carry it through the periods. Only where a new block finds no row do we count, and then search.
The search may give up. And a yard that passes in each period may still have no plan, since blocks cannot move freely.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from instances.errors import counted, listed, shortened
from instances.fit import Fit, Room, Shape, fits
from instances.instance import Instance, notation_of
from instances.likeness import takers_of

# A step tries one block in one row. These keep the test within about a second.
_MOST_STEPS = 2_000_000
_MOST_SEARCH_STEPS, _SEARCH_STEPS_IN_A_PERIOD = 300_000, 30_000
_MOST_NAMED = 20  # blocks


@dataclass(frozen=True)
class Overflow:
    """The first period at whose end some blocks must be inside that the yard has no room for."""

    period: int
    blocks: tuple[str, ...]
    message: str


class _GaveUp(Exception):
    """The search has used up its steps."""


def find_unpackable(instance: Instance) -> Overflow | None:
    """The first period that is shown to have no packing. Each block comes as late, and leaves as early, as it may."""
    coming, going = defaultdict(list), defaultdict(list)
    for block, window in instance.store.items():
        coming[window[-1]].append(block)
    for block, window in instance.retrieve.items():
        going[window[0]].append(block)
    packing = _Packing(instance, Fit(instance))
    for period in sorted({*coming, *going}):
        if packing.steps > _MOST_STEPS:
            break
        for block in going[period]:
            packing.remove(block)
        for block in coming[period]:
            packing.add(block)
        if coming[period] and packing.unplaced and (overflow := packing.mend(period)):
            return overflow
    return None


class _Packing:
    def __init__(self, instance: Instance, fit: Fit) -> None:
        self._instance, self._fit = instance, fit
        self._first_row = {block: i for i, row in enumerate(instance.rows) for block in row}
        self._fixed_until = _fixed_until(instance)
        self._row_of = dict(self._first_row)
        self._rooms = [fit.room(i, row) for i, row in enumerate(instance.rows)]
        self.unplaced: dict[str, None] = {}
        self.steps = self._search_steps = 0

    def remove(self, block: str) -> None:
        self.unplaced.pop(block, None)
        if (row := self._row_of.pop(block, None)) is not None:
            self._rooms[row] = self._rooms[row].plus(self._fit.shape[block])

    def add(self, block: str) -> None:
        shape = self._fit.shape[block]
        row = next((i for i, room in enumerate(self._rooms) if fits(shape, i, room)), None)
        self.steps += len(self._rooms) if row is None else row + 1
        if row is None:
            self.unplaced[block] = None
        else:
            self._row_of[block], self._rooms[row] = row, self._rooms[row].less(shape)

    def mend(self, period: int) -> Overflow | None:
        """Pack all the blocks afresh, or say why that cannot be done."""
        shapes = {block: self._shape_in(period, block) for block in (*self._row_of, *self.unplaced)}
        every_row = (1 << len(self._rooms)) - 1
        for rows in sorted({every_row, *(shape.rows for shape in shapes.values())}, key=lambda r: (r.bit_count(), r)):
            self.steps += len(shapes) + len(self._rooms)
            confined = {block: shape for block, shape in shapes.items() if shape.rows | rows == rows}
            if self.steps > _MOST_STEPS:
                return None
            if overflow := self._count(period, confined, [i for i in range(len(self._rooms)) if rows >> i & 1]):
                return overflow
        blocks = sorted(shapes, key=lambda block: (shapes[block].rows.bit_count(), -shapes[block].length))
        try:
            found = self._search([shapes[block] for block in blocks])
        except _GaveUp:
            return None
        if found is None:
            return self._overflow(period, blocks, "", "No way to share them out among the rows lets them all fit")
        self._row_of, self._rooms = dict(zip(blocks, found[0], strict=True)), found[1]
        self.unplaced.clear()
        return None

    def _shape_in(self, period: int, block: str) -> Shape:
        """With the rows in which the block could stand then. An initial block may still be where it started."""
        shape = self._fit.shape[block]
        own = 1 << self._first_row[block] if block in self._first_row else 0
        is_fixed = period < self._fixed_until.get(block, 0)
        return Shape(shape.length, own if is_fixed else own | self._fit.rows_for(shape))

    def _count(self, period: int, shapes: Mapping[str, Shape], rows: Sequence[int]) -> Overflow | None:
        """These blocks can stand only in these rows. Are they too many, or too long?"""
        notation, rooms = notation_of(self._instance), [self._fit.empty[row] for row in rows]
        if not rows:
            return self._homeless(period, next(iter(shapes)))
        where, those = "", "the yard has"
        if len(rows) < len(self._rooms):
            names = f"row{'s' * (len(rows) > 1)} {listed(notation.row(row + 1) for row in rows)}"
            where, those = f" that can stand only in {names}", "those rows have" if len(rows) > 1 else "that row has"
        needed, length = sum(shape.length for shape in shapes.values()), sum(room.length for room in rooms)
        if self._instance.lengths and needed > length:
            cause = f"They need a length of {notation.size_text(needed)}, but {those} {notation.size_text(length)}"
            return self._overflow(period, list(shapes), where, cause)
        if len(shapes) > (slots := sum(room.slots for room in rooms)):
            return self._overflow(period, list(shapes), where, f"But {those} room for only {slots:,}")
        count = 0
        for least, more in sorted(Counter(shape.length for shape in shapes.values()).items(), reverse=True):
            count, most = count + more, sum(room.length // least for room in rooms)
            self.steps += len(rooms)
            if count > most:
                cause = (
                    f"Each needs a length of {notation.size_text(least)} or more, and {those} room for {most:,} such"
                )
                return self._overflow(period, [b for b, shape in shapes.items() if shape.length >= least], where, cause)
        return None

    def _homeless(self, period: int, block: str) -> Overflow:
        shape, size = self._fit.shape[block], notation_of(self._instance).size_text
        longest = max((room.length for i, room in enumerate(self._fit.empty) if shape.may_enter(i)), default=None)
        cause = "it has no allowed row. Allow it one"
        if longest is not None:
            cause = (
                f"it needs a length of {size(shape.length)}, and the longest row that it may use has {size(longest)}. "
                "Correct one of the two"
            )
        return Overflow(
            period, (block,), f"In {self._instance.when(period)}, block {shortened(block)} must be inside, but {cause}."
        )

    def _overflow(self, period: int, blocks: Sequence[str], where: str, cause: str) -> Overflow:
        message = (
            f"In {self._instance.when(period)}, {counted(len(blocks), 'block')}{where} must be inside: "
            f"{listed(blocks, _MOST_NAMED)}. {cause}. Add room, or widen their windows."
        )
        return Overflow(period, tuple(blocks), message)

    def _search(self, shapes: Sequence[Shape]) -> tuple[list[int], list[Room]] | None:
        """A row for each shape, and the rooms that are left; None if there is no way. It goes depth first."""
        rooms = list(self._fit.empty)
        takers = takers_of(shapes, len(rooms))
        last_step = min(
            self._search_steps + max(_SEARCH_STEPS_IN_A_PERIOD, 2 * len(shapes) * len(rooms)), _MOST_SEARCH_STEPS
        )

        def rows_for(shape: Shape) -> Iterator[int]:
            """The tightest first. Rows with the same room, and open to the same blocks, fail alike: one will do."""
            self._search_steps += len(rooms)
            if self._search_steps > last_step:
                raise _GaveUp
            unlike = {(room, takers[row]): row for row, room in enumerate(rooms) if fits(shape, row, room)}
            return iter(sorted(unlike.values(), key=lambda row: (sum(takers[row]), rooms[row].length)))

        chosen: list[int] = []
        untried = [rows_for(shapes[0])]
        while untried:
            if (row := next(untried[-1], None)) is not None:
                rooms[row] = rooms[row].less(shapes[len(chosen)])
                chosen.append(row)
                if len(chosen) == len(shapes):
                    return chosen, rooms
                untried.append(rows_for(shapes[len(chosen)]))
            else:
                untried.pop()
                if chosen:
                    row = chosen.pop()
                    rooms[row] = rooms[row].plus(shapes[len(chosen)])
        return None


def _fixed_until(instance: Instance) -> dict[str, int]:
    """For each initial block, the first period in which it can be moved: when a block behind it may leave."""
    if instance.early_moves:
        return {}
    first = {}
    for row in instance.rows:
        dug = instance.periods + 1
        for block in row:
            first[block] = dug
            dug = min(dug, instance.retrieve.get(block, (dug,))[0])
    return first
