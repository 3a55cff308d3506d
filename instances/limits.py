"""The sizes past which input is refused at once."""

from instances.errors import InputError

FILE_BYTES = 64 * 2**20
UNPACKED_BYTES = 128 * 2**20
NESTING = 64
BLOCKS = 200_000
ROWS = 20_000
SLOTS = 2_000_000
PERIODS = 100_000
WINDOW_ENTRIES = 5_000_000
ALLOWED_ENTRIES = 5_000_000
LENGTH = 1_000_000_000


class PastLimit(InputError):
    """The input is well formed, but too large."""


def require_within_limits(
    *,
    rows: int = 0,
    row_capacity: int = 0,
    blocks: int = 0,
    periods: int = 0,
    window_entries: int = 0,
    allowed_entries: int = 0,
) -> None:
    """Refuse a yard of these sizes if one is past its limit. Call it before building anything of that size."""
    if max(rows, max(rows, 1) * row_capacity, blocks, periods, window_entries, allowed_entries) <= ROWS:
        return  # no limit is lower, and a reader asks for each line
    for size, limit, noun in (
        (rows, ROWS, "rows"),
        (max(rows, 1) * row_capacity, SLOTS, "slots"),
        (blocks, BLOCKS, "blocks"),
        (periods, PERIODS, "periods"),
        (window_entries, WINDOW_ENTRIES, "window entries"),
        (allowed_entries, ALLOWED_ENTRIES, "allowed rows of blocks"),
    ):
        if size > limit:
            amount = f"{size:,}" if size < 10**18 else "so many"
            raise PastLimit(f"{amount} {noun} are past the limit of {limit:,} {noun}. Split the work into parts.")
