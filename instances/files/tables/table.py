"""A table with one line for each block, read as an instance.

Each step sets aside the lines that it finds bad, and goes on with the rest. So one message can name them all.
"""

from collections.abc import Iterable
from dataclasses import replace

from instances.errors import InputError, counted, located, notify
from instances.feasibility import blocks_inside
from instances.files.grid import Grid
from instances.files.options import ReadOptions, flag
from instances.files.tables.bad_lines import BadLines
from instances.files.tables.entries import EntryReader
from instances.files.tables.header import find_header, how_to_map, locate_columns
from instances.files.tables.places import announce, fill_rows, least_size, numbering_of, require_inside
from instances.files.tables.timeline import read_timeline
from instances.files.tables.visits import Schedule, announce_past_arrivals, name_visits, schedule_of
from instances.instance import Instance


def read_table(grids: Iterable[Grid], name: str, options: ReadOptions) -> Instance:
    """The instance in the one grid that has a header."""
    header = find_header(grids, options.columns)
    with located(f"line {header.line}"):
        columns = locate_columns(header, options.columns)
    bad = BadLines()
    reader = EntryReader(header, columns, bad)
    entries = reader.read()
    schedule = schedule_of(entries, read_timeline(entries, header.grid.epoch, options), options, bad)
    numbering = numbering_of([entry.place for entry in schedule.entries if entry.place], reader.places.values())
    rows = fill_rows(schedule.entries, reader.places, numbering, bad)
    schedule = schedule._replace(entries=[entry for entry in schedule.entries if entry.line not in bad])

    no_size = _missing_size(schedule, least_size(rows, numbering), options)
    if bad and not (options.skip_bad_lines and schedule.entries):
        raise bad.refusal(may_skip=bool(schedule.entries), also=no_size)
    if bad:
        placed = sum(line in bad for line in reader.places)
        freed = f" {counted(placed, 'block')} of those had a place in the yard, which now counts as free."
        notify(bad.summary() + (freed if placed else ""))
    if options.rows is None or options.row_capacity is None:
        raise InputError(no_size)
    require_inside(rows, numbering, options.rows, options.row_capacity)
    announce_past_arrivals(reader.past_arrivals, schedule, options.date_order)
    announce(numbering)
    if not any(entry.retrieve for entry in schedule.entries):
        may_have_one = len(header.titles) > len(columns) and not any(name.startswith("retrieve") for name in columns)
        advice = f" A column may say when. {how_to_map(header.titles, columns, 'retrieve')}" if may_have_one else ""
        notify(f"No block in the table ever leaves.{advice}")

    ids, follows = name_visits(schedule)
    names, first_position = numbering.names(options.rows), numbering.first_position
    notation = replace(schedule.notation, row_names=names, first_position=first_position)
    return Instance(
        name=name,
        periods=schedule.periods,
        row_capacity=options.row_capacity,
        rows=[[ids[entry.line] for entry in rows.get(number, ())] for number in range(1, options.rows + 1)],
        store={ids[entry.line]: schedule.window(entry.store) for entry in schedule.entries if entry.store},
        retrieve={ids[entry.line]: schedule.window(entry.retrieve) for entry in schedule.entries if entry.retrieve},
        meta=notation.to_meta() | ({"earlier_visit": follows} if follows else {}),
    )


def _missing_size(schedule: Schedule, least: tuple[int, int], options: ReadOptions) -> str | None:
    """If a flag for the yard's size is missing, the message that says how large the yard must be."""
    missing = [flag(size) for size in ("rows", "row_capacity") if getattr(options, size) is None]
    if not missing:
        return None
    peak, period = _peak(schedule)
    when = f"in {schedule.notation.when(period)}" if period else "at the start"
    start = f" The blocks at the start need {counted(least[0], 'row')} of {least[1]}." if least[1] else ""
    return (
        f"a table does not state the yard's size. Give {' and '.join(missing)}. "
        f"The schedule needs {counted(peak, 'slot')} at its peak, {when}.{start}"
    )


def _peak(schedule: Schedule) -> tuple[int, int]:
    """The most blocks that must be inside at once, and the first period with so many."""
    entries = schedule.entries
    initial = sum(entry.place is not None for entry in entries)
    store = [schedule.window(entry.store) for entry in entries if entry.store]
    retrieve = [schedule.window(entry.retrieve) for entry in entries if entry.retrieve]
    inside = {0: initial, **blocks_inside(initial, store, retrieve)}
    period = max(inside, key=inside.__getitem__)
    return inside[period], period
