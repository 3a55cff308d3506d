"""What `replan` prints."""

from blockyard._console.text import moves_text, size_text, table
from blockyard._replan.alignment import NO_SUCH_ROW
from blockyard._solve.text import headline
from instances.errors import counted
from instances.instance import Instance, notation_of
from instances.result import Result

_MOST_CHANGES = 300


def replan_text(revised: Instance, result: Result) -> str:
    """The changes, and then all the moves from today on. A long text ends with its headline again."""
    changed = "" if result.changed_moves is None else f"; {counted(result.changed_moves, 'move')} changed"
    title = headline(result) + changed
    parts = [f"{title}\n{size_text(revised)}; replanning with {result.solver} took {result.seconds:.2f} s"]
    parts += [result.message] if result.message else []
    if result.changes:
        parts.append(f"What has changed:\n{_changes_text(revised, result)}")
    if result.plan and result.fixed_before:
        moves = moves_text(revised, result.plan, result.fixed_before)
        parts.append(
            f"The moves from {revised.when(result.fixed_before)} on, in the order in which to make them:\n{moves}"
        )
    text = "\n\n".join(parts)
    return f"{text}\n\n{title}" if text.count("\n") > 24 else text


def _changes_text(revised: Instance, result: Result) -> str:
    notation, changes = notation_of(revised), result.changes or ()

    def move(period: int | None, row: int | None) -> str:
        if period is None:
            return "-"
        goal = "" if row is None else " to a row that is gone" if row == NO_SUCH_ROW else f" to row {notation.row(row)}"
        return (notation.time_text(period) or notation.when(period)) + goal

    lines = [["  block", "move", "was", "is now"]]
    for change in changes[:_MOST_CHANGES]:
        was, now = move(change.old_period, change.old_row), move(change.period, change.row)
        # The old plan alone does not tell whether a block that is dropped was to arrive, or was inside.
        action = "put in" if change.action == "store" and change.block not in revised.store else change.action
        lines.append([f"  {change.block}", action, was, now if now != was else "the same, in another order"])
    rest = len(changes) - _MOST_CHANGES
    return table(lines) + (f"\n  and {rest:,} more; -o result.json saves them all" if rest > 0 else "")
