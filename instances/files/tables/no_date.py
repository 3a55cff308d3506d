"""The ways in which a system or a person says "no date yet". Each is read as an empty cell."""

import re
from collections.abc import Collection, Sequence
from datetime import date

from instances.errors import listed, notify
from instances.files.options import ReadOptions
from instances.files.tables.bad_lines import BadLine, BadLines, Cause
from instances.files.tables.entries import Entry
from instances.files.times import date_readings, day_count

_WORDS = re.compile(
    r"t\.?b\.?[adc]\.?|unknown|open|never|pending|not set|-?infinity|offen|k\.? ?a\.?|미정|없음|\?+", re.IGNORECASE
)
_NO_SUCH_DAY = re.compile(
    r"""(?: [0_\-]*\s*(?:[-./]\s*[0_\-]*\s*){2,3}   # 00.00.0000, and a mask such as __/__/____
          | 0{6,8} | 9{8} | 9999-99-99 | 99\.99\.9999 | 2958465     # the last is Excel's count for 9999-12-31
          | 1900[-./]0?1[-./]0?0 | 0?0[-./]0?1[-./]1900 | 0?1/0?0/1900 | 0?0-jan-(?:19)?00  # Excel's 0
          | 00010101
        ) (?: [\st]+ (?:12:)?[0:.]+ (?:\s*am|z)? )?""",
    re.IGNORECASE | re.VERBOSE,
)
# The least and the greatest dates of databases and spreadsheets.
_ENDS_OF_TIME = {
    *(date(1, 1, 1), date(1753, 1, 1), date(1899, 12, 30), date(1899, 12, 31)),
    *(date(2999, 12, 31), date(3000, 1, 1), date(4712, 12, 31)),
}
# These can be meant. The two of 1999 are 1899-12-30 and 9999-12-31, shown with a year of two digits.
_DAYS_ZERO = {date(1900, 1, 1), date(1904, 1, 1), date(1970, 1, 1), date(1999, 12, 30), date(1999, 12, 31)}
_FIRST_MODERN_YEAR = 2005
_ZERO = re.compile(r"0(?:[.,]0+)?|0?0:00(?::00)?")
_WORTH_A_LOOK = re.compile(r"0001|1753|1899|190[04]|1970|99|3000|4712|70\b")


def without_stand_ins(entries: Sequence[Entry], options: ReadOptions, bad: BadLines) -> list[Entry]:
    """The entries, less the times that stand for "none". A zero does so only as a departure among modern dates."""
    spans = {entry.store for entry in entries} | {entry.retrieve for entry in entries}
    texts = {text for span in spans for text in span or ()}
    never_dates = set(filter(_is_never_a_date, texts))
    zeros = {text for text in texts if _ZERO.fullmatch(text) or _days_in(text) & _DAYS_ZERO}
    if zeros and not _are_modern_dates(texts - never_dates - zeros, options):
        zeros = set()
    if not (never_dates or zeros):
        return list(entries)
    kept, emptied = [], set()
    for entry in entries:
        store = [text for text in entry.store or () if text in never_dates]
        retrieve = [text for text in entry.retrieve or () if text in never_dates or text in zeros]
        if store:
            bad.add(entry.line, BadLine(Cause.NO_ARRIVAL, f'{entry.name} has no date to be stored: "{store[0]}"'))
        elif len(retrieve) == 1:
            bad.add(entry.line, BadLine(Cause.HALF_A_WINDOW, f'{entry.name} has "{retrieve[0]}" as an end of a window'))
        else:
            kept.append(entry._replace(retrieve=None) if retrieve else entry)
            emptied.update(retrieve)
    if emptied:
        notify(
            f'These mean "no date yet", and are read as empty cells, so their blocks stay: {listed(sorted(emptied))}.'
        )
    return kept


def _is_never_a_date(text: str) -> bool:
    if _WORDS.fullmatch(text) or (len(text) < 40 and _NO_SUCH_DAY.fullmatch(text)):
        return True
    return any(day in _ENDS_OF_TIME or day.year == date.max.year for day in _days_in(text))


def _days_in(text: str) -> set[date]:
    return {moment.date() for moment in date_readings(text).values()} if _WORTH_A_LOOK.search(text) else set()


def _are_modern_dates(texts: Collection[str], options: ReadOptions) -> bool:
    def is_modern(text: str) -> bool:
        is_count = not options.periods and day_count(text)
        return bool(is_count) or any(day.year >= _FIRST_MODERN_YEAR for day in date_readings(text).values())

    return 2 * sum(map(is_modern, texts)) > len(texts)
