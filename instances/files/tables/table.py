"""A table with one line for each block, read as an instance.

Each step sets aside the lines that it finds bad, and goes on with the rest. So one message can name them all.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from instances.errors import InputError, counted, located, notify
from instances.feasibility import blocks_inside
from instances.files.grid import Grid
from instances.files.options import ReadOptions, flag
from instances.files.tables.bad_lines import BadLines
from instances.files.tables.entries import Entry, EntryReader
from instances.files.tables.fitting import Fitting
from instances.files.tables.header import Header, Title, find_header, how_to_map, locate_columns, require_schedule
from instances.files.tables.no_date import without_stand_ins
from instances.files.tables.places import (
    Numbering,
    announce,
    fill_rows,
    least_size,
    numbering_in,
    numbering_of,
    require_inside,
    require_slots,
)
from instances.files.tables.timeline import read_timeline
from instances.files.tables.visits import Schedule, announce_past_arrivals, name_visits, schedule_of, sound
from instances.files.tables.vocabulary import SCHEDULE, SCHEDULE_WITH_SIZES
from instances.files.tables.yard_file import YardFile
from instances.files.tables.yard_size import columns_that_count, with_size_of
from instances.instance import Instance


def read_table(grids: Iterable[Grid], name: str, options: ReadOptions, yard: YardFile | None = None) -> Instance:
    """The instance in the one grid that has a header. Its rows are those of the yard file, if there is one."""
    options = with_size_of(yard, options) if yard else options
    header, columns = _header_and_columns(grids, options, yard)
    bad = BadLines()
    reader = EntryReader(header, columns, bad)
    entries = without_stand_ins(reader.read(), options, bad)
    if fitting := yard and Fitting(yard, entries, columns, options.clearance):
        entries = sound(entries, bad, fitting.admit)
    schedule = schedule_of(entries, read_timeline(entries, header.grid.epoch, options), options, bad)
    places = [entry.place for entry in schedule.entries if entry.place], reader.places.values()
    numbering = numbering_in(yard, *places) if yard else numbering_of(*places)
    rows = fill_rows(schedule.entries, reader.places, numbering, bad)
    schedule = schedule._replace(entries=[entry for entry in schedule.entries if entry.line not in bad])

    no_size = None if yard else _missing_size(schedule, least_size(rows, numbering), options)
    if bad and not (options.skip_bad_lines and schedule.entries):
        raise bad.refusal(may_skip=bool(schedule.entries), also=no_size)
    if bad:
        placed = sum(line in bad for line in reader.places)
        freed = f" {counted(placed, 'block')} of those had a place in the yard, which now counts as free."
        notify(bad.summary() + (freed if placed else ""))
    if no_size or options.rows is None:
        raise InputError(no_size)
    _require_room(rows, numbering, options, yard)
    if fitting:
        fitting.require_room(rows)
    announce_past_arrivals(reader.past_arrivals, schedule, options.date_order)
    announce(numbering)
    if not any(entry.retrieve for entry in schedule.entries):
        may_have_one = len(header.titles) > len(columns) and not any(name.startswith("retrieve") for name in columns)
        advice = f" A column may say when. {how_to_map(header.titles, columns, 'retrieve')}" if may_have_one else ""
        notify(f"No block in the table ever leaves.{advice}")

    ids, follows = name_visits(schedule)
    names = yard.own_names() if yard else numbering.names(options.rows)
    notation = replace(schedule.notation, row_names=names, first_position=numbering.first_position)
    rules, notation = fitting.keys(ids, notation) if fitting else ({}, notation)
    return Instance(
        name=name,
        periods=schedule.periods,
        row_capacity=options.row_capacity,
        rows=[[ids[entry.line] for entry in rows.get(number, ())] for number in range(1, options.rows + 1)],
        store={ids[entry.line]: schedule.window(entry.store) for entry in schedule.entries if entry.store},
        retrieve={ids[entry.line]: schedule.window(entry.retrieve) for entry in schedule.entries if entry.retrieve},
        meta=notation.to_meta() | ({"earlier_visit": follows} if follows else {}),
        **{"row_lengths": options.row_slots or None, **rules},
    )


def _header_and_columns(
    grids: Iterable[Grid], options: ReadOptions, yard: YardFile | None
) -> tuple[Header, dict[str, list[Title]]]:
    vocabulary = SCHEDULE_WITH_SIZES if yard else SCHEDULE
    header = find_header(grids, options.columns, vocabulary)
    with located(f"line {header.line}"):
        columns = locate_columns(header, options.columns, vocabulary)
        require_schedule(header.titles, columns)
        return header, columns_that_count(header, columns, yard, options.columns) if yard else columns


def _require_room(
    rows: Mapping[int, Sequence[Entry]], numbering: Numbering, options: ReadOptions, yard: YardFile | None
) -> None:
    """The blocks at the start must be within the rows and their slots."""
    if options.rows and options.row_capacity:
        if yard or options.row_slots:
            source = "the yard file" if yard and yard.rows[0].capacity else "--row-capacity"
            require_slots(rows, options.row_slots or [options.row_capacity] * options.rows, source)
        require_inside(rows, numbering, options.rows, options.row_capacity)


def _missing_size(schedule: Schedule, least: tuple[int, int], options: ReadOptions) -> str | None:
    """If a flag for the yard's size is missing, the message that says how large the yard must be."""
    missing = [flag(size) for size in ("rows", "row_capacity") if getattr(options, size) is None]
    if not missing:
        return None
    peak, period = _peak(schedule)
    when = f"in {schedule.notation.when(period)}" if period else "at the start"
    start = f" The blocks at the start need {counted(least[0], 'row')} of {least[1]}." if least[1] else ""
    return (
        f"a table does not state the yard's size. Give {' and '.join(missing)}, or --yard with a file of the rows. "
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
