"""How large the yard of a table is. The flags say that, or the yard file, and they must agree."""

from collections.abc import Mapping
from dataclasses import replace

from instances.errors import InputError, counted, notify
from instances.files.options import ReadOptions
from instances.files.tables.header import Header, Title, how_to_map
from instances.files.tables.vocabulary import key_of
from instances.files.tables.yard_file import YardFile


def with_size_of(yard: YardFile, options: ReadOptions) -> ReadOptions:
    """The options, with the rows and the slots that the yard file gives."""
    if options.rows not in (None, len(yard.rows)):
        flag = "--row-capacity has" if options.row_slots else "--rows gives"
        raise InputError(
            f"{flag} {counted(options.rows or 0, 'row')}, but the yard file has {len(yard.rows)}. Drop the flag."
        )
    if options.clearance and not yard.has_lengths:
        raise InputError("--clearance is added to lengths, but the yard file has none. Drop the flag, or add them.")
    slots = tuple(row.capacity for row in yard.rows if row.capacity)
    if slots and options.row_capacity and (options.row_slots or (options.row_capacity,) * len(slots)) != slots:
        raise InputError("--row-capacity differs from the capacities in the yard file. Drop the flag.")
    slots = slots or options.row_slots
    if yard.has_lengths and len(set(slots)) > 1:
        raise InputError(
            "the rows have lengths, and unequal capacities too. Beside lengths, one capacity holds for all rows. "
            "Make them equal, or leave them out."
        )
    row_slots = slots if len(set(slots)) > 1 else ()
    return replace(
        options, rows=len(yard.rows), row_capacity=max(slots, default=options.row_capacity), row_slots=row_slots
    )


def columns_that_count(
    header: Header, columns: Mapping[str, list[Title]], yard: YardFile, mapped: Mapping[str, str]
) -> dict[str, list[Title]]:
    """The schedule's columns, less any size that the rows do not have."""
    if yard.has_lengths and "length" not in columns:
        advice = how_to_map(header.titles, columns, "length")
        raise InputError(f"the rows of the yard file have lengths, but no column gives the blocks' lengths. {advice}")
    if yard.has_widths and not columns.keys() & {"width", "allowed_rows"}:
        advice = how_to_map(header.titles, columns, "width")
        notify(f"The rows have widths, but the blocks have none, so each may use any row. {advice}")
    if "width" in columns and not yard.has_widths:
        notify("The blocks have widths, but the yard file has no column headed width. So each may use any row.")
    unused = [name for name, has in (("length", yard.has_lengths), ("width", yard.has_widths)) if not has]
    for name in unused:
        if name in map(key_of, mapped):
            raise InputError(f"--column {name} is given, but the yard file has no column {name}. Add it there.")
    return {name: titles for name, titles in columns.items() if name not in unused}
