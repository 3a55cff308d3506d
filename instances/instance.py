"""A yard and the requests on it."""

import math
from bisect import bisect_right
from datetime import date
from itertools import accumulate
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    ModelWrapValidatorHandler,
    SerializerFunctionWrapHandler,
    StrictBool,
    StrictInt,
    StrictStr,
    model_serializer,
    model_validator,
)

from instances import limits
from instances.document import BlockId, Document
from instances.errors import InputError, counted, shortened
from instances.notation import Notation

Window = tuple[int, ...]
RULES = ("row_lengths", "lengths", "allowed_rows", "early_moves")  # the keys that add to the paper's rules

_Positive = Annotated[StrictInt, Field(ge=1)]
_Length = Annotated[StrictInt, Field(ge=1, le=limits.LENGTH)]
_Numbers = Annotated[tuple[StrictInt, ...], Field(fail_fast=True), AfterValidator(lambda w: tuple(sorted(set(w))))]
_Row = Annotated[tuple[BlockId, ...], Field(fail_fast=True)]


class Instance(Document):
    """A yard and its requests. `rows` lists each row from the inside out; windows are kept sorted.

    `row_lengths`, `lengths`, `allowed_rows` and `early_moves` add to the paper's rules. With `row_lengths`, a
    `row_capacity` that is left out becomes a count that never binds. The `format` follows from the rules in use.
    """

    format: Literal["blockyard-instance/1", "blockyard-instance/2"] = "blockyard-instance/1"
    name: StrictStr = "yard"
    periods: _Positive
    row_capacity: _Positive
    rows: Annotated[tuple[_Row, ...], Field(fail_fast=True)]
    store: dict[BlockId, _Numbers] = Field(default_factory=dict)
    retrieve: dict[BlockId, _Numbers] = Field(default_factory=dict)
    move_limit: Annotated[StrictInt, Field(ge=0)] | None = None
    row_lengths: Annotated[tuple[_Length, ...], Field(fail_fast=True)] | None = None
    lengths: dict[BlockId, _Length] = Field(default_factory=dict)
    allowed_rows: dict[BlockId, _Numbers] = Field(default_factory=dict)
    early_moves: StrictBool = False
    meta: dict[str, Any] = Field(default_factory=dict)

    @property
    def rules(self) -> frozenset[str]:
        """Those of the keys `row_lengths`, `lengths`, `allowed_rows` and `early_moves` that the instance uses."""
        return frozenset(rule for rule in RULES if getattr(self, rule))

    @property
    def blocks(self) -> list[str]:
        """Every block: the initial ones row by row, then the arrivals."""
        return [block for row in self.rows for block in row] + list(self.store)

    @property
    def slots(self) -> int:
        """How many blocks the yard can hold. If the blocks have lengths, that is with the shortest in each row."""
        return sum(row_slots(self))

    def date_of(self, period: int) -> date | None:
        """The day on which a period begins, where `meta["first_date"]` gives the day of period 1."""
        notation = notation_of(self)
        moment = notation.time_of(period)
        return moment.date() if moment and notation.has_dates else None

    def when(self, period: int) -> str:
        """`period 3`, or `period 3 (2019-03-16)` where there are dates."""
        return notation_of(self).when(period)

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed."""
        document = dict(self)
        if "row_capacity" not in self.model_fields_set and changes.get("row_lengths", self.row_lengths):
            del document["row_capacity"]  # it was left out, and must not bind the copy either
        return type(self)(**{**document, **changes})

    def to_dict(self) -> dict[str, Any]:
        """The document as plain lists and dictionaries, less the optional keys that say nothing."""
        document = super().to_dict()
        if self.move_limit is None:
            del document["move_limit"]
        if not self.meta:
            del document["meta"]
        return document

    @model_serializer(mode="wrap")
    def _without_unused_rules(self, serialise: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        """It has no return type, since pydantic would put that into the schema in place of the fields."""
        document: dict[str, Any] = serialise(self)
        document |= {"format": _format_of(self)} if "format" in document else {}
        return {key: value for key, value in document.items() if value or key not in RULES}

    @model_validator(mode="wrap")
    @classmethod
    def _fill_in(cls, document: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """Set what follows from the rest. The instance is frozen, so this goes past its guard, before anyone has it."""
        lacks_capacity = isinstance(document, dict) and document.get("row_capacity") is None
        is_open = lacks_capacity and document.get("row_lengths") is not None
        instance = validate({**document, "row_capacity": 1} if is_open else document)
        vars(instance)["format"] = _format_of(instance)
        instance._check_sizes()
        if is_open:
            vars(instance)["row_capacity"] = max(1, *most_blocks_in(instance))
            instance.model_fields_set.remove("row_capacity")
        instance._be_consistent()
        return instance

    @model_validator(mode="before")
    @classmethod
    def _fit_the_limits(cls, document: Any) -> Any:
        """Sizes come first, so that an oversized document is refused before it is copied."""
        if isinstance(document, dict):
            rows, store, retrieve = (document.get(key) for key in ("rows", "store", "retrieve"))
            limits.require_within_limits(rows=_length(rows), blocks=max(_length(store), _length(retrieve)))
            limits.require_within_limits(
                blocks=_entries(rows) + _length(store),
                window_entries=_entries(store) + _entries(retrieve),
                allowed_entries=_entries(document.get("allowed_rows")),
            )
            for key in ("store", "retrieve", "lengths", "allowed_rows"):
                if isinstance(by_block := document.get(key), dict) and len(set(map(str, by_block))) < len(by_block):
                    raise InputError(f"{key}: a block is given both as a number and as text. Keep one.")
        return document

    def _check_sizes(self) -> None:
        if not self.rows:
            raise InputError("rows: a yard needs at least one row. Write [] for each empty row.")
        if self.row_lengths is not None and len(self.row_lengths) != len(self.rows):
            raise InputError(
                f"row_lengths: it has {counted(len(self.row_lengths), 'length')}, but the yard has "
                f"{counted(len(self.rows), 'row')}. Give one for each row."
            )
        if self.lengths and self.row_lengths is None:
            raise InputError("lengths: the blocks have lengths, but the rows have none. Add row_lengths.")
        known = set(self.blocks) if self.lengths or self.allowed_rows else set()
        for key in ("lengths", "allowed_rows"):
            if unknown := [block for block in getattr(self, key) if block not in known]:
                raise InputError(
                    f"{key}: block {shortened(unknown[0])} is in no row and is never stored. Add or remove it."
                )
        for block, rows in self.allowed_rows.items():
            if rows and (rows[0] < 1 or rows[-1] > len(self.rows)):
                row = rows[0] if rows[0] < 1 else rows[-1]
                raise InputError(
                    f"allowed_rows: block {shortened(block)} has row {shortened(str(row))}. "
                    f"Keep within 1..{len(self.rows)}."
                )
        for number, (held, length) in enumerate(zip(self.rows, self.row_lengths or (), strict=False), 1):
            if (taken := sum(length_of(self, block) for block in held)) > length:
                raise InputError(
                    f"row {number} starts with blocks whose lengths add up to {taken:,}, but its own length is "
                    f"{length:,}. Correct the lengths or move blocks to another row."
                )

    def _be_consistent(self) -> None:
        limits.require_within_limits(rows=len(self.rows), row_capacity=self.row_capacity, periods=self.periods)
        self._check_windows(self._place_blocks())
        _require_json(self.name, "name")
        _require_json(self.meta, "meta")

    def _place_blocks(self) -> dict[str, int]:
        row_of: dict[str, int] = {}
        for number, row in enumerate(self.rows, 1):
            if len(row) > self.row_capacity:
                raise InputError(
                    f"row {number} holds {counted(len(row), 'block')}, but row_capacity is {self.row_capacity}. "
                    "Raise the capacity or move blocks to another row."
                )
            for block in row:
                if block in row_of:
                    raise InputError(
                        f"row {number}: block {shortened(block)} appears twice; it is already in row {row_of[block]}. "
                        "Give each block its own id."
                    )
                row_of[block] = number
        return row_of

    def _check_windows(self, row_of: dict[str, int]) -> None:
        def refuse(side: str, block: str, cause: str) -> InputError:
            return InputError(f"{side}: block {shortened(block)} {cause}")

        for side, windows in (("store", self.store), ("retrieve", self.retrieve)):
            for block, window in windows.items():
                if not window:
                    raise refuse(side, block, "has an empty window. Give it at least one period.")
                if window[0] < 1 or window[-1] > self.periods:
                    period = shortened(str(window[0] if window[0] < 1 else window[-1]))
                    raise refuse(side, block, f"has period {period} in its window. Keep within 1..{self.periods}.")
        for block in self.store:
            if block in row_of:
                raise refuse("store", block, f"appears twice; it is already in row {row_of[block]}. Rename one.")
        for block, window in self.retrieve.items():
            if block not in row_of and block not in self.store:
                raise refuse("retrieve", block, "is unknown: it is in no row and is never stored. Add or remove it.")
            if block in self.store and self.store[block][-1] >= window[0]:
                raise refuse(
                    "retrieve",
                    block,
                    f"may leave in period {window[0]}, but may arrive as late as period {self.store[block][-1]}. "
                    "Its store window must end before its retrieve window starts.",
                )


def notation_of(instance: Instance) -> Notation:
    """How the instance's own file names its rows, positions and times."""
    return Notation.from_meta(instance.meta)


def earlier_visits(instance: Instance) -> dict[str, str]:
    """For each visit of a block that has been here before, the id of the visit before it."""
    given = instance.meta.get("earlier_visit")
    return {
        later: earlier
        for later, earlier in (given.items() if isinstance(given, dict) else ())
        if later in instance.store and isinstance(earlier, str) and earlier in instance.retrieve
        if instance.retrieve[earlier][-1] <= instance.store[later][0]
    }


def stretches(window: Window) -> list[tuple[int, int]]:
    """The first and last period of each part of a window that has no hole."""
    members = set(window)
    starts, ends = ([period for period in window if period + step not in members] for step in (-1, 1))
    return list(zip(starts, ends, strict=True))


def busy_periods(instance: Instance) -> list[int]:
    """The periods that a solver must look at: as a rule, those that lie in some window.

    In any other, only an early move can be made, and that can as well wait for the next busy period. Under a move limit
    it cannot, since that period may have no move to spare. Then every period counts, up to the last request.
    """
    periods = sorted({t for window in {*instance.store.values(), *instance.retrieve.values()} for t in window})
    if periods and instance.early_moves and instance.move_limit is not None:
        return list(range(1, periods[-1] + 1))
    return periods


def dig_periods(instance: Instance) -> list[int]:
    """The busy periods in which a block can come out of a row."""
    if instance.early_moves:
        return busy_periods(instance)
    return sorted({period for window in instance.retrieve.values() for period in window})


def length_of(instance: Instance, block: str) -> int:
    """A block that is not listed has the length 1."""
    return instance.lengths.get(block, 1)


def row_slots(instance: Instance) -> list[int]:
    """The most blocks that each row can hold. No row is given slots that its length would leave unused."""
    if instance.row_lengths is None:
        return [instance.row_capacity] * len(instance.rows)
    counts = most_blocks_in(instance) if instance.lengths else instance.row_lengths
    return [min(instance.row_capacity, count) for count in counts]


def most_blocks_in(instance: Instance) -> list[int]:
    """For each of the `row_lengths`, how many blocks it holds if it gets the shortest ones."""
    totals = list(accumulate(sorted(length_of(instance, block) for block in instance.blocks)))
    return [bisect_right(totals, length) for length in instance.row_lengths or ()]


def _format_of(instance: Instance) -> str:
    return f"blockyard-instance/{2 if instance.rules else 1}"


def _length(value: object) -> int:
    return len(value) if isinstance(value, list | tuple | dict | set | range) else 0


def _entries(value: object) -> int:
    if isinstance(value, dict):
        return sum(map(_length, value.values()))
    return sum(map(_length, value)) if isinstance(value, list | tuple) else 0


def _require_json(value: object, key: str, depth: int = 0) -> None:
    """Whatever is carried along must be something that we can save again."""
    if depth > limits.NESTING:
        raise InputError(f"{key}: nesting is past the limit of {limits.NESTING} levels. Flatten it.")
    if isinstance(value, dict | list | tuple):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            _require_json(item, key, depth + 1)
    elif isinstance(value, str):
        if not value.isascii() and any("\ud800" <= letter <= "\udfff" for letter in value):
            raise InputError(f"{key}: {shortened(ascii(value))} is not valid Unicode text. Correct it.")
    elif not (value is None or isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))):
        raise InputError(
            f"{key}: JSON cannot hold {shortened(repr(value))}. Use text, finite numbers, lists or objects."
        )
