"""What `replan` and `snapshot` print."""

from collections.abc import Sequence
from pathlib import Path

from blockyard._console.text import Room, move_list_text, size_text, table, yard_text
from blockyard._solve.alignment import NO_SUCH_ROW
from blockyard._solve.text import headline, with_ending
from instances.errors import counted
from instances.files.days import Days
from instances.instance import Instance, notation_of
from instances.notation import Notation
from instances.result import Change, Result

_MOST_CHANGES = 300


def replan_text(revised: Instance, result: Result, days: Days, room: Room) -> str:
    """The changes, and then the moves of these days."""
    changed = "" if result.changed_moves is None else f"; {counted(result.changed_moves, 'move')} changed"
    title = headline(result) + changed
    parts = [f"{title}\n{size_text(revised)}; replanning with {result.solver} took {result.seconds:.2f} s"]
    parts += [result.message] if result.message else []
    if result.changes:
        parts.append(f"What has changed:\n{_changes_text(revised, result.changes, min(room.lines, _MOST_CHANGES))}")
    parts += [move_list_text(revised, result.plan, days, room)] if result.plan else []
    return with_ending("\n\n".join(parts), title, result)


def snapshot_text(yard: Instance, out: Path | None, command: str) -> str:
    """What `snapshot` prints. `command` solves the file."""
    past = counted(yard.meta["relocations_before"], "relocation")
    return (
        f"Wrote {out}: {size_text(yard)}\nThe plan has made {past} so far.\n\n{yard_text(yard)}\n\n"
        f"Correct what has gone otherwise. Then plan the rest:\n  {command}"
    )


def change_text(revised: Instance, change: Change) -> str:
    """`relocate K1 (was 2026-03-04 to row 2, is now -)`."""
    was, now = _was_and_now(notation_of(revised), change)
    return f"{change.action} {change.block} (was {was}, is now {now})"


def _changes_text(revised: Instance, changes: Sequence[Change], most: int) -> str:
    notation = notation_of(revised)
    lines = [["  block", "move", "was", "is now"]]
    lines += ([f"  {change.block}", change.action, *_was_and_now(notation, change)] for change in changes[:most])
    rest = len(changes) - most
    return table(lines) + (f"\n  and {rest:,} more; -o result.json saves them all" if rest > 0 else "")


def _was_and_now(notation: Notation, change: Change) -> tuple[str, str]:
    def move(period: int | None, row: int | None) -> str:
        if period is None:
            return "-"
        goal = "" if row is None else " to a row that is gone" if row == NO_SUCH_ROW else f" to row {notation.row(row)}"
        return (notation.time_text(period) or notation.when(period)) + goal

    was, now = move(change.old_period, change.old_row), move(change.period, change.row)
    return was, now if now != was else "the same, in another order"
