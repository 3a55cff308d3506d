"""A yard and the requests on it."""

import math
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, StrictInt, StrictStr, model_validator

from instances import limits
from instances.document import BlockId, Document
from instances.errors import InputError, counted, shortened
from instances.notation import Notation

Window = tuple[int, ...]

_Positive = Annotated[StrictInt, Field(ge=1)]
_Window = Annotated[tuple[StrictInt, ...], Field(fail_fast=True), AfterValidator(lambda w: tuple(sorted(set(w))))]
_Row = Annotated[tuple[BlockId, ...], Field(fail_fast=True)]


class Instance(Document):
    """A yard and its requests. `rows` lists each row from the inside out; windows are kept sorted."""

    format: Literal["blockyard-instance/1"] = "blockyard-instance/1"
    name: StrictStr = "yard"
    periods: _Positive
    row_capacity: _Positive
    rows: Annotated[tuple[_Row, ...], Field(fail_fast=True)]
    store: dict[BlockId, _Window] = Field(default_factory=dict)
    retrieve: dict[BlockId, _Window] = Field(default_factory=dict)
    move_limit: Annotated[StrictInt, Field(ge=0)] | None = None
    meta: dict[str, Any] = Field(default_factory=dict)

    @property
    def blocks(self) -> list[str]:
        """Every block: the initial ones row by row, then the arrivals."""
        return [block for row in self.rows for block in row] + list(self.store)

    @property
    def slots(self) -> int:
        """How many blocks the yard can hold."""
        return len(self.rows) * self.row_capacity

    def date_of(self, period: int) -> date | None:
        """The day on which a period begins, where `meta["first_date"]` gives the day of period 1."""
        moment = notation_of(self).time_of(period)
        return moment.date() if moment else None

    def when(self, period: int) -> str:
        """`period 3`, or `period 3 (2019-03-16)` where there are dates."""
        return notation_of(self).when(period)

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed."""
        return type(self)(**{**dict(self), **changes})

    def to_dict(self) -> dict[str, Any]:
        """The document as plain lists and dictionaries, less the optional keys that say nothing."""
        document = super().to_dict()
        if self.move_limit is None:
            del document["move_limit"]
        if not self.meta:
            del document["meta"]
        return document

    @model_validator(mode="before")
    @classmethod
    def _fit_the_limits(cls, document: Any) -> Any:
        """Sizes come first, so that an oversized document is refused before it is copied."""
        if isinstance(document, dict):
            rows, store, retrieve = (document.get(key) for key in ("rows", "store", "retrieve"))
            limits.require_within_limits(rows=_length(rows), blocks=max(_length(store), _length(retrieve)))
            limits.require_within_limits(
                blocks=_entries(rows) + _length(store), window_entries=_entries(store) + _entries(retrieve)
            )
            for side, windows in (("store", store), ("retrieve", retrieve)):
                if isinstance(windows, dict) and len(set(map(str, windows))) < len(windows):
                    raise InputError(f"{side}: a block is given both as a number and as text. Keep one.")
        return document

    @model_validator(mode="after")
    def _be_consistent(self) -> Self:
        if not self.rows:
            raise InputError("rows: a yard needs at least one row. Write [] for each empty row.")
        limits.require_within_limits(rows=len(self.rows), row_capacity=self.row_capacity, periods=self.periods)
        self._check_windows(self._place_blocks())
        _require_json(self.name, "name")
        _require_json(self.meta, "meta")
        return self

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
    """The periods that lie in some window. Nothing can move in any other."""
    return sorted({t for window in {*instance.store.values(), *instance.retrieve.values()} for t in window})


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
