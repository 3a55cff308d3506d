"""What a user can tell the readers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property

from instances.errors import InputError, counted, require_whole
from instances.files.sizes import BadSize, Size, read_size
from instances.limits import require_within_limits
from instances.notation import DAY, parse_length


@dataclass(frozen=True)
class ReadOptions:
    """The arguments of `read_instance`, which describes them.

    Where the rows have unequal numbers of slots, those are `row_slots`, and `row_capacity` is the greatest.
    """

    rows: int | None = None
    row_capacity: int | None = None
    periods: int | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    skip_same_period: bool = False
    widen: int = 0
    skip_bad_lines: bool = False
    period_length: str | None = None
    row_slots: tuple[int, ...] = ()
    clearance: Size | None = None

    def __post_init__(self) -> None:
        for name in ("rows", "row_capacity", "periods"):
            if getattr(self, name) is not None:
                require_whole(flag(name), getattr(self, name), 1)
        require_whole("--widen", self.widen, 0)
        require_within_limits(rows=self.rows or 0, row_capacity=self.row_capacity or 0, periods=self.periods or 0)
        if self.date_order not in (None, "dmy", "mdy", "ymd"):
            raise InputError(f'--date-order is "{self.date_order}". Choose from dmy, mdy, ymd.')
        if self.period_length is not None and parse_length(self.period_length) is None:
            raise InputError(f'--period-length is "{self.period_length}". Write it like 15min, 2h or 7d.')

    @cached_property
    def length(self) -> timedelta:
        """How long a period is."""
        return parse_length(self.period_length) or DAY

    def with_slots(self, slots: Sequence[int]) -> "ReadOptions":
        """The options with a number of slots for each row."""
        for count in slots or [0]:
            require_whole("A number in --row-capacity", count, 1)
        if self.rows not in (None, len(slots)):
            raise InputError(
                f"--row-capacity has {counted(len(slots), 'row')}, but --rows is {self.rows}. Drop --rows."
            )
        unequal = tuple(slots) if len(set(slots)) > 1 else ()
        return replace(self, rows=len(slots), row_capacity=max(slots), row_slots=unequal)

    def require_same_slots(self, stated: Sequence[int]) -> None:
        """Refuse unequal numbers of slots that are not those which the file states."""
        if self.row_slots and self.row_slots != tuple(stated):
            raise InputError("--row-capacity gives other slots than the file states. Drop the flag or edit the file.")

    def require_agreement(self, **stated: int) -> None:
        """Refuse a flag that contradicts what the file states."""
        for name, value in stated.items():
            require_same(name, getattr(self, name), value)


def read_clearance(given: object) -> Size | None:
    """The safety space, from a number or a text such as `1,5 m`. None if there is none."""
    if given is None:
        return None
    try:
        size = read_size(str(given), may_be_zero=True)
    except BadSize as fault:
        raise InputError(f"--clearance is {fault}. Write a length such as 2 or 1.5.") from None
    return size if size.number else None


def require_same(name: str, given: int | None, stated: int | None) -> None:
    """A flag supplies what a file lacks. Where both speak and differ, neither wins in silence."""
    if given is not None and stated is not None and given != stated:
        raise InputError(f"{flag(name)} is {given}, but the file says {stated}. Drop the flag or edit the file.")


def flag(name: str) -> str:
    """The command line's name for an argument."""
    return "--" + name.replace("_", "-")
