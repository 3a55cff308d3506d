"""The flags that several commands take. Each is defined once, so it means the same in all of them."""

import inspect
import re
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from blockyard._catalogue import locate
from instances.errors import InputError
from instances.files.reading import read_instance
from instances.instance import Instance

YardFile = Annotated[
    str, Argument(metavar="INSTANCE", help="A JSON instance, a table, a stack or stowage file, or example:NAME.")
]
PictureOut = Annotated[Path, Option("--out", "-o", help="A page, as .html, or a figure, as .svg, .pdf or .png.")]
TimeLimit = Annotated[float, Option("--time-limit", metavar="SECONDS", help="The time for each run of a solver.")]
Workers = Annotated[int | None, Option("--workers", help="The cores to use.", show_default="all; 8 at most a solve")]
RunWorkers = Annotated[int, Option("--workers", help="The cores to use for each run.")]
Scheduler = Annotated[str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")]
Seed = Annotated[int, Option("--seed", help="The seed of every random choice.")]
Supports = Annotated[
    list[str] | None,
    Option("--supports", metavar="RULES", help="The added rules that a program handles, as in row_lengths,lengths."),
]
From = Annotated[str | None, Option("--from", metavar="PERIOD_OR_DATE", help="List only the moves from then on.")]
Until = Annotated[str | None, Option("--until", metavar="PERIOD_OR_DATE", help="List only the moves up to then.")]
Json = Annotated[bool, Option("--json", help="Print JSON, for programs.")]
InstanceOut = Annotated[
    Path | None, Option("--out", "-o", help="Save the instance as .json, .csv, .tsv, .xlsx or .dzn.")
]
Permutation = Annotated[str | None, Option("--permutation", "-p", help="Each of 1..s once, as in 3,1,4,2.")]
SetSize = Annotated[int | None, Option("-q", help="The most vertices in a set.")]
SetCount = Annotated[int | None, Option("-r", help="The most sets.")]

# For each argument of `read_instance`: its flag, its type, its default and its help.
_READING: dict[str, tuple[str, Any, Any, str]] = {
    "rows": ("--rows", int | None, None, "The number of rows, where the file lacks it."),
    "row_capacity": (
        "--row-capacity",
        str | None,
        None,
        "The slots in each row, where the file lacks it: 7, or 7,7,5.",
    ),
    "yard": ("--yard", str | None, None, "A table of the rows: row, then length or capacity, and any width."),
    "clearance": ("--clearance", str | None, None, "The safety space to add to each block's length: 2 or 50cm."),
    "early_moves": ("--early-moves", bool, False, "Let any block be moved in any period."),
    "periods": ("--periods", int | None, None, "The number of periods, where idle ones end the horizon."),
    "move_limit": ("--move-limit", int | None, None, "The most moves in a period, where the file has no limit."),
    "encoding": ("--encoding", str | None, None, "The text's encoding, where it cannot be told."),
    "sheet": ("--sheet", str | None, None, "The worksheet to read."),
    "columns": ("--column", list[str] | None, None, "Name a column's header: block=Hull, or Hull+No. Repeatable."),
    "date_order": ("--date-order", str | None, None, "dmy, mdy or ymd, where the dates could be either."),
    "skip_same_period": ("--skip-same-period", bool, False, "Leave out blocks that come and go within one period."),
    "skip_bad_lines": ("--skip-bad-lines", bool, False, "Leave out each line of a table that cannot be planned."),
    "period_length": ("--period-length", str | None, None, "How long a period is: 15min, 2h or 7d. By default 1d."),
    "widen": ("--widen", int, 0, "Let each single period slip by so many either way."),
    "closed": ("--closed", list[str] | None, None, "Periods, dates or weekdays with no moves: sun,2019-05-01."),
}


class Reader:
    """The reading flags that a command was given."""

    def __init__(self, **flags: Any) -> None:
        columns = {}
        for mapping in flags["columns"] or ():
            name, equals, header = mapping.partition("=")
            if not equals or name.strip() in columns:
                raise InputError(f'--column is "{mapping}". Write each column once as NAME=HEADER, as in block=Hull.')
            columns[name.strip()] = header
        closed = [item.strip() for items in flags["closed"] or () for item in items.split(",") if item.strip()]
        self.arguments = {**flags, "columns": columns, "closed": closed}
        if flags["row_capacity"] is not None:
            self.arguments["row_capacity"] = capacities(flags["row_capacity"])
        if flags["yard"] is not None:
            self.arguments["yard"] = locate(flags["yard"])

    def inputs(self, source: str) -> list[Path]:
        """The files that are read for a yard. No output may replace one."""
        return [locate(source), *filter(None, [self.arguments["yard"]])]

    def __call__(self, source: str) -> Instance:
        return read_instance(locate(source), **self.arguments)


def reads_yards(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading flags. They reach it as its first argument, a `Reader`."""

    @wraps(command)
    def with_reader(**arguments: Any) -> None:
        command(Reader(**{name: arguments.pop(name) for name in _READING}), **arguments)

    parameters = [*inspect.signature(command).parameters.values()][1:]
    for name, (flag, kind, default, text) in _READING.items():
        annotation = Annotated[kind, Option(flag, help=text)]  # type: ignore[valid-type]
        parameters.append(
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
        )
    with_reader.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_reader.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_reader


def numbers(flag: str, text: str) -> list[int]:
    """The whole numbers in a text such as `0,1,2` or `12-30`."""
    found: list[int] = []
    for part in text.split(","):
        ends = re.fullmatch(r"\s*([0-9]{1,18})\s*(?:(?:-|\.\.)\s*([0-9]{1,18})\s*)?", part)
        span = range(int(ends[1]), int(ends[2] or ends[1]) + 1) if ends else range(0)
        if not 0 < len(span) <= 10_000:
            raise InputError(f'{flag} is "{text}". Give a number, a list such as 0,1,2, or a range such as 12-30.')
        found += span
    return found


def capacities(text: str) -> int | list[int]:
    """What `--row-capacity` says: one number for all rows, or a list such as `7,7,5`."""
    try:
        return [int(part) for part in text.split(",")] if "," in text else int(text)
    except ValueError:
        raise InputError(f'--row-capacity is "{text}". Give a whole number, or one for each row: 7,7,5.') from None
