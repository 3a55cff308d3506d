"""Saving instances, plans and results, in the format that the path's suffix names."""

from collections.abc import Iterator
from pathlib import Path

from instances.checker import Slot, replay
from instances.errors import InputError, located, notify, shortened
from instances.files.disk import AnyPath, write_atomically
from instances.files.grid import TABLE_SUFFIXES, Cell, table_bytes
from instances.instance import Instance
from instances.plan import Plan
from instances.result import Result

_OTHER_FORMATS = (".xls", ".xlsm", ".ods", ".html", ".htm", ".svg", ".pdf", ".png", ".tex", ".mps", ".lp", ".py")


def is_table(path: AnyPath) -> bool:
    """Whether the path's suffix names a table."""
    return Path(path).suffix.lower() in TABLE_SUFFIXES


def require_data_name(path: AnyPath) -> None:
    """Refuse a suffix under which JSON would pass for something else."""
    if Path(path).suffix.lower() in _OTHER_FORMATS:
        raise InputError(f"{path}: this is not written as {Path(path).suffix}. Use .json, {', '.join(TABLE_SUFFIXES)}.")


def write_instance(instance: Instance, path: AnyPath) -> None:
    """Save an instance as a table if the suffix is `.csv`, `.tsv` or `.xlsx`, and else as JSON.

    A table cannot hold the yard's size, so a notice gives the flags that bring it back. Nor can it hold a move limit
    or a hole in a window; those are refused.
    """
    require_data_name(path)
    if not is_table(path):
        write_atomically(path, instance.to_json() + "\n")
        return
    with located(path):
        data = table_bytes(_block_lines(instance), Path(path).suffix.lower())
    write_atomically(path, data)
    notify(
        f"A table does not hold the yard's size. Read {path} with "
        f"--rows {len(instance.rows)} --row-capacity {instance.row_capacity} --periods {instance.periods}"
    )


def write_plan(plan: Plan | Result, path: AnyPath) -> None:
    """Save a plan or a result as JSON."""
    require_data_name(path)
    if is_table(path):
        raise InputError(f"{path}: a plan is saved as JSON. End the name with .json, or save a move list: write_moves.")
    write_atomically(path, plan.to_json() + "\n")


def write_moves(instance: Instance, plan: Plan | Result, path: AnyPath) -> None:
    """Save a plan as a move list in CSV, TSV or xlsx: period, block, action, from, to, and the date if there is one."""
    if not is_table(path):
        raise InputError(f"{path}: a move list is a table. End the name with {', '.join(TABLE_SUFFIXES)}.")

    def row(slot: Slot | None) -> int | None:
        return slot.row if slot else None

    moves = replay(instance, plan)
    dated = instance.date_of(1) is not None
    lines: list[list[Cell]] = [["period", "block", "action", "from", "to", *["date"] * dated]]
    lines += (
        [period, block, action, row(source), row(target), *[instance.date_of(period)] * dated]
        for period, block, action, source, target in moves
    )
    with located(path):
        data = table_bytes(lines, Path(path).suffix.lower())
    write_atomically(path, data)


def _block_lines(instance: Instance) -> Iterator[list[Cell]]:
    if instance.move_limit is not None:
        raise InputError("a table cannot hold the move limit, and would lose it. Write JSON instead.")
    # Read back, the earliest date is period 1. So dates are safe only where period 1 is in some window.
    starts = [window[0] for window in (*instance.store.values(), *instance.retrieve.values())]
    dated = instance.date_of(instance.periods) is not None and 1 in starts
    if instance.date_of(1) and not dated:
        notify(f"Period 1 ({instance.date_of(1)}) is idle, so the table has period numbers rather than dates.")
    slots = {block: (i, j) for i, row in enumerate(instance.rows, 1) for j, block in enumerate(row, 1)}
    yield ["block", "row", "position", "store_from", "store_to", "retrieve_from", "retrieve_to"]
    for block in instance.blocks:
        if block != block.strip() or "\r" in block or "\0" in block:
            raise InputError(f"a table would lose the blanks in the id {shortened(repr(block))}. Write JSON instead.")
        line: list[Cell] = [block, *slots.get(block, (None, None))]
        for side, window in (("store", instance.store.get(block)), ("retrieve", instance.retrieve.get(block))):
            if window and len(window) <= window[-1] - window[0]:
                raise InputError(
                    f"the {side} window of block {shortened(block)} has a hole, which a table would lose. "
                    "Write JSON instead."
                )
            ends = (window[0], window[-1]) if window else ()
            line += [instance.date_of(period) if dated else period for period in ends] or [None, None]
        yield line
