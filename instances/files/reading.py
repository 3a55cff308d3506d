"""Reading any supported file, told apart by its content."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

from instances.certificate import Certificate
from instances.check_certificate import is_certificate
from instances.collector import collector_paused
from instances.errors import InputError, located, notify
from instances.files import windows
from instances.files.delimited import text_grids
from instances.files.disk import AnyPath, read_bytes, require_small
from instances.files.encoding import decode
from instances.files.grid import TABLE_SUFFIXES
from instances.files.jsonfile import parse_document
from instances.files.options import ReadOptions, read_clearance, require_same
from instances.files.stacks import is_stack_file, read_stacks
from instances.files.stowage import is_stowage_file, read_stowage
from instances.files.tables.table import read_table
from instances.files.tables.yard_file import YardFile, read_yard_file
from instances.files.workbooks.reading import require_no_markup, workbook_grids
from instances.instance import Instance, notation_of
from instances.notation import length_text, unread_keys
from instances.plain import plain_arguments
from instances.plan import Plan
from instances.result import Result


@plain_arguments
def read_instance(
    path: AnyPath,
    *,
    rows: int | None = None,
    row_capacity: int | Sequence[int] | None = None,
    periods: int | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
    skip_same_period: bool = False,
    widen: int = 0,
    closed: Sequence[int | str | date] = (),
    move_limit: int | None = None,
    skip_bad_lines: bool = False,
    period_length: str | None = None,
    yard: AnyPath | None = None,
    clearance: float | str | None = None,
    early_moves: bool = False,
) -> Instance:
    """Read a JSON instance, a table (CSV, TSV, xlsx, xls, ods), a stack file or a stowage file.

    `rows`, `row_capacity`, `periods` and `move_limit` supply what the file lacks. For any file, `widen` lets each
    single period slip by so many either way, and `closed` takes periods, dates or weekdays out of every window.

    For tables, `columns` maps our names to the file's headers, as in `{"block": "Hull+Block"}`. `date_order` is `dmy`,
    `mdy` or `ymd`, and `period_length` is like `15min`, `2h` or `7d`. `skip_same_period` leaves out blocks that come
    and go within one period, and `skip_bad_lines` every line that cannot be planned.

    `yard` is a table with a line for each row. With it, the schedule's columns `length`, `width` and `allowed_rows` are
    read, and `clearance` is added to each length. A list as `row_capacity` gives unequal rows. `early_moves` lets any
    block be moved in any period.
    """
    options = ReadOptions(
        rows=rows,
        row_capacity=None if isinstance(row_capacity, list | tuple) else row_capacity,  # type: ignore[arg-type]
        periods=periods,
        encoding=encoding,
        sheet=sheet,
        columns=columns or {},
        date_order=date_order,
        skip_same_period=skip_same_period,
        widen=widen,
        skip_bad_lines=skip_bad_lines,
        period_length=period_length,
        clearance=read_clearance(clearance),
    )
    if isinstance(row_capacity, list | tuple):
        options = options.with_slots(row_capacity)
    if options.clearance and yard is None:
        raise InputError("--clearance is added to the lengths of a table. Give it with --yard, or drop it.")
    data, yard_file = read_bytes(path), None if yard is None else _read_yard(yard, options)
    with located(path):
        instance = parse_instance(data, Path(path), options, yard_file)
        if early_moves:
            instance = instance.replace(early_moves=early_moves)
        _require_period_length(instance, options)
        if move_limit is not None:
            require_same("move_limit", move_limit, instance.move_limit)
            instance = instance.replace(move_limit=move_limit)
        if widen:
            instance = windows.widen(instance, widen)
        if closed:
            instance = windows.close(instance, [closed] if isinstance(closed, str) else closed)
    return instance


def _read_yard(path: AnyPath, options: ReadOptions) -> YardFile:
    """`--encoding` is meant for the schedule. It holds for this file only if that is not plain UTF-8."""
    data = read_bytes(path)
    with located(path):
        is_utf8 = data.decode(errors="ignore").encode() == data and b"\0" not in data
        grids = workbook_grids(data, None) or text_grids(decode(data, None if is_utf8 else options.encoding))
        return read_yard_file(grids, options.columns)


def _require_period_length(instance: Instance, options: ReadOptions) -> None:
    if not options.period_length:
        return
    notation = notation_of(instance)
    if notation.start is None:
        raise InputError("--period-length needs dates, but this file counts in periods. Drop the flag.")
    if options.length != notation.period_length:
        stated = length_text(notation.period_length)
        raise InputError(f"--period-length is {options.period_length}, but the file says {stated}. Drop the flag.")


@collector_paused()
def parse_instance(data: bytes, path: Path, options: ReadOptions, yard: YardFile | None = None) -> Instance:
    """The instance in these bytes. The path gives the default name, and picks the message for a broken JSON file."""
    name = path.stem.encode(errors="replace").decode()
    if sheets := workbook_grids(data, options.sheet):
        return read_table(sheets, name, options, yard)
    text = decode(data, options.encoding)
    if not text.strip():
        raise InputError("the file is empty. Give a JSON instance, a table, a stack file or a stowage file.")
    require_no_markup(text)
    has_stacks, is_stowage = is_stack_file(text), is_stowage_file(text)
    is_json = path.suffix.lower() == ".json" or re.match(r'\s*+(\{|\[\s*+[\[{"])', text)
    if yard and (has_stacks or is_stowage or is_json):
        raise InputError("--yard gives the rows for a table, but this file has rows of its own. Drop the flag.")
    if is_stowage:
        return read_stowage(text, name, options)
    if has_stacks:
        return read_stacks(text, name, options)
    if is_json:
        document = parse_document(text, "blockyard-instance/1")
        if str(document["format"]).startswith(("blockyard-plan/", "blockyard-result/", "blockyard-certificate/")):
            raise InputError("this is a plan or a result, not a yard. Give the yard first, and its plan after it.")
        instance = Instance(**{"name": name, **document})
        options.require_same_slots(() if instance.lengths else instance.row_lengths or ())
        capacity = max(options.row_slots, default=instance.row_capacity)
        options.require_agreement(rows=len(instance.rows), row_capacity=capacity, periods=instance.periods)
        for fault in unread_keys(instance.meta):
            notify(f"meta: {fault}")
        return instance
    return read_table(text_grids(text), name, options, yard)


def read_plan(path: AnyPath) -> Plan | Result:
    """Read a plan file or a result file, whichever it is. Of a certificate, it reads the plan."""
    data = read_bytes(path)
    if not is_certificate(data):
        return parse_plan(data, path)
    if (plan := read_certificate(path).plan) is None:
        raise InputError(f"{path}: this certificate holds no plan. Give a file that does.")
    return plan


def read_certificate(path: AnyPath) -> Certificate:
    """Read a certificate. Nothing that it claims is checked until it is given to `check`."""
    data = read_bytes(path)
    with located(path):
        document = parse_document(decode(data), "blockyard-certificate/1")
        unsaved = {name for name, field in Certificate.model_fields.items() if field.exclude}
        for key in sorted(unsaved & document.keys()):
            raise InputError(f"{key}: unknown key. Correct or remove it.")
        return Certificate(**document)


@collector_paused()
def parse_plan(data: bytes, path: AnyPath) -> Plan | Result:
    """The plan or the result in a file's content."""
    require_small(data, path)
    with located(path):
        if Path(path).suffix.lower() in TABLE_SUFFIXES:
            raise InputError("a table is not a plan, even a move list. Give the JSON that solve -o result.json saves.")
        document = parse_document(decode(data), "blockyard-plan/1")
        if str(document["format"]).startswith("blockyard-instance/"):
            raise InputError("this is a yard, not a plan. Give the JSON that solve -o result.json saves.")
        return Result(**document) if str(document["format"]).startswith("blockyard-result/") else Plan(**document)
