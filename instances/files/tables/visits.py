"""From entries to visits: each with its windows in periods, and an id of its own."""

import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, time
from typing import NamedTuple

from instances import limits
from instances.errors import InputError, counted, listed, notify, shortened
from instances.files.options import ReadOptions
from instances.files.tables.bad_lines import BadLine, BadLines, Cause
from instances.files.tables.entries import Entry, Span, times_of
from instances.files.tables.timeline import Timeline
from instances.files.times import date_readings, whole_number
from instances.notation import Notation, length_text


class Schedule(NamedTuple):
    """The period of each time that the entries have, and how to write those periods back."""

    entries: list[Entry]
    period: dict[str, int]
    periods: int
    notation: Notation

    def window(self, span: Span) -> range:
        """The periods from the first time to the last."""
        return range(self.period[span[0]], self.period[span[1]] + 1)


def schedule_of(entries: Sequence[Entry], timeline: Timeline, options: ReadOptions, bad: BadLines) -> Schedule:
    """The entries whose times make sense. A bad line has no say in when period 1 is."""
    word = "on" if timeline.moments else "in period"
    days = timeline.numbers or {text: moment.toordinal() for text, moment in timeline.moments.items()}
    entries = sound(entries, bad, lambda entry: _require_readable(entry, timeline))
    entries = sound(entries, bad, lambda entry: _require_forward(entry, days, word))
    notation, ticks = _ticks(entries, timeline, options)
    entries = sound(entries, bad, lambda entry: _require_forward(entry, ticks, word))
    entries = sound(entries, bad, lambda entry: _require_apart(entry, ticks, word, options.skip_same_period))
    brief = {entry.line: entry for entry in entries if _is_within_a_period(entry, ticks)}
    if brief:
        blocks = listed(entry.block for entry in brief.values())
        notify(f"Left out {counted(len(brief), 'block')} that came and went within one period: {blocks}.")
    visitors = _Visitors(ticks)
    lasting = sound([entry for entry in entries if entry.line not in brief], bad, visitors.admit)
    lines = {text: entry.line for entry in reversed([*lasting, *brief.values()]) for text in times_of(entry)}
    first = min((ticks[text] for text in lines), default=1)
    if notation.start:
        notation = replace(notation, start=notation.time_of(first))
    elif first == 0:
        notify("A time is 0, so the times count from 0. Saved instances and plans count from 1.")
        notation = replace(notation, first_period=0)
    shift = 1 - first if notation.start or first == 0 else 0
    period = {text: ticks[text] + shift for text in lines}
    return Schedule(lasting, period, _horizon(period, lines, options), notation)


def name_visits(schedule: Schedule) -> tuple[dict[int, str], dict[str, str]]:
    """The id for each line; and for each visit but a block's first, the id of the visit before it."""
    visits = defaultdict(list)
    for entry in schedule.entries:
        visits[entry.block].append(entry)
    ids: dict[int, str] = {}
    follows: dict[str, str] = {}
    for block, entries in visits.items():
        name, number = block, 1
        for k, entry in enumerate(sorted(entries, key=lambda entry: _extent(entry, schedule.period))):
            if k:
                number += 1
                while f"{block}#{number}" in visits:  # the file has that id for another block
                    number += 1
                follows[f"{block}#{number}"] = name
                name = f"{block}#{number}"
            ids[entry.line] = name
    if follows:
        notify(f"Some blocks come more than once. Each later visit gets an id of its own: {listed(follows)}.")
    return ids, follows


def announce_past_arrivals(arrivals: Sequence[tuple[str, str]], schedule: Schedule, order: str | None) -> None:
    """A line with a place and an arrival. An arrival that lies within the schedule may be a booking instead."""
    if not arrivals:
        return
    first, notation = min(schedule.period.values(), default=1), schedule.notation

    def is_later(text: str) -> bool:
        if notation.start is None:
            return (number := whole_number(text)) is not None and notation.from_own_period(number) > first
        moments = [moment for its_order, moment in date_readings(text).items() if order in (None, its_order)]
        return bool(moments) and notation.period_at(min(moments)) > first

    later = [block for block, text in arrivals if is_later(text)]
    doubt = (
        f" But the schedule begins before the arrival of {listed(later)}. If a block is not there yet, empty its place."
    )
    notify(
        "A block with both a place and an arrival is in the yard already, and its arrival is taken as past. That holds "
        f"for {counted(len(arrivals), 'block')}: {listed(block for block, _ in arrivals)}.{doubt if later else ''}"
    )


def sound(entries: Sequence[Entry], bad: BadLines, require: Callable[[Entry], None]) -> list[Entry]:
    """The entries that pass a test. The others become bad lines."""
    for entry in entries:
        try:
            require(entry)
        except BadLine as fault:
            bad.add(entry.line, fault)
    return [entry for entry in entries if entry.line not in bad]


def _ticks(entries: Sequence[Entry], timeline: Timeline, options: ReadOptions) -> tuple[Notation, dict[str, int]]:
    """A tick is a period whose count may start anywhere. Dates are counted from the midnight before the earliest."""
    if not timeline.moments:
        return Notation(), timeline.numbers
    moments = {text: timeline.moments[text] for entry in entries for text in times_of(entry)}
    earliest = min(moments.values() or timeline.moments.values())
    notation = Notation(datetime.combine(earliest, time()), options.length)
    return notation, {text: notation.period_at(moment) for text, moment in moments.items()}


def _require_readable(entry: Entry, timeline: Timeline) -> None:
    for text in times_of(entry):
        if fault := timeline.faults.get(text):
            raise BadLine(fault.cause, fault.detail)


def _require_forward(entry: Entry, tick: Mapping[str, int], word: str) -> None:
    arrives, leaves = entry.store, entry.retrieve
    for span in (arrives, leaves):
        if span and tick[span[0]] > tick[span[1]]:
            raise BadLine(Cause.BACKWARD_WINDOW, f"{entry.name} has a window from {span[0]} back to {span[1]}")
    if arrives and leaves and tick[leaves[1]] < tick[arrives[0]]:
        detail = f"{entry.name} leaves {word} {leaves[1]}, before it arrives {word} {arrives[0]}"
        raise BadLine(Cause.LEAVES_FIRST, detail)


def _require_apart(entry: Entry, tick: Mapping[str, int], word: str, skip_same_period: bool) -> None:
    arrives, leaves = entry.store, entry.retrieve
    if not arrives or not leaves or tick[arrives[1]] < tick[leaves[0]]:
        return
    if not _is_within_a_period(entry, tick):
        detail = f"{entry.name} may leave {word} {leaves[0]}, but may arrive as late as {arrives[1]}"
        raise BadLine(Cause.WINDOWS_MEET, detail)
    if not skip_same_period:
        raise BadLine(Cause.SAME_PERIOD, f"{entry.name} comes and goes {word} {arrives[0]}")


def _is_within_a_period(entry: Entry, tick: Mapping[str, int]) -> bool:
    return bool(entry.store and entry.retrieve and len({tick[text] for text in times_of(entry)}) == 1)


class _Extent(NamedTuple):
    """From the first period in which a block may be inside, to the last in which it may leave."""

    start: float
    end: float
    line: int


def _extent(entry: Entry, tick: Mapping[str, int]) -> _Extent:
    start = tick[entry.store[0]] if entry.store else -math.inf
    return _Extent(start, tick[entry.retrieve[1]] if entry.retrieve else math.inf, entry.line)


class _Visitors:
    """A block may come again in the period in which it leaves, since blocks go out before they come in."""

    def __init__(self, tick: Mapping[str, int]) -> None:
        self._tick = tick
        self._extents: dict[str, list[_Extent]] = defaultdict(list)

    def admit(self, entry: Entry) -> None:
        """Note a visit, unless it overlaps one on an earlier line."""
        new, known = _extent(entry, self._tick), self._extents[entry.block]
        at = bisect(known, new)
        for other in known[max(at - 1, 0) : at + 1]:
            if other.start < new.end and new.start < other.end:
                raise BadLine(Cause.TWICE, f"{entry.name} appears twice; its visit on line {other.line} overlaps")
        known.insert(at, new)


def _horizon(period: Mapping[str, int], lines: Mapping[str, int], options: ReadOptions) -> int:
    if not period:
        return options.periods or 1
    first, last = min(period, key=period.__getitem__), max(period, key=period.__getitem__)
    place = f'line {lines[last]}: "{shortened(last)}"'
    if period[last] > limits.PERIODS:
        raise limits.PastLimit(
            f'{place} is {period[last] - 1:,} periods of {length_text(options.length)} after "{shortened(first)}" on '
            f"line {lines[first]}, past the limit of {limits.PERIODS:,} periods. Correct one, or give a longer "
            "--period-length."
        )
    if options.periods is not None and period[last] > options.periods:
        raise InputError(
            f"{place} is period {period[last]}, but --periods is {options.periods}. Raise or drop the flag."
        )
    return options.periods or period[last]
