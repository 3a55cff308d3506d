"""A plan as a set of stays, indexed by row and period.

    period  1   2   3   4   5          In this row, b and c each stand in front of a.
    a       |---------------|          front:  a  b  a  c
    b           |---|                  load:   1  2  1  2
    c                   |---|

A set of stays is a plan exactly if, in each row, no two stays cross, they fit, and each relocation has a retrieval
behind it in its period. Here the busy periods count from 1, and period 0 is the time before them. An initial stay
starts at 0 or earlier: the further in it stands, the earlier.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heuristic.compiled.marks import Record, Table, compiled, fields, inlined

# Stay 0 is the wall at the back of every row. It starts before all others, and never ends. It also means "no stay".
WALL = 0
NO_ROW = -1
GROUP = 62  # rows come in groups, so that one whole number has a bit for each row of a group

# `behind` is the stay that this one stands directly in front of. `previous` is its block's stay before this one.
STAY = fields("block row start end relocated behind previous linked")
# Each window is a slice of `State.windows`. An initial block has a `first_row` and a `first_start` instead of a store
# window. `last_stay` is WALL while a block is taken out. `placed_in` is the last move that placed the block.
# If there is an old plan to keep near to, the block left in `old_end`, and has a slice of `State.old_places`.
BLOCK = fields(
    "store_from store_to retrieve_from retrieve_to first_row first_start last_end movable last_stay queued placed_in "
    "old_from old_to old_end",
    "priority",
)
PLACE = fields("row start")
YARD = fields("rows groups capacity never move_limit has_old_plan", "typical_stay")
# `excess` counts the moves past the move limit, over all periods, and `changes` those that the old plan does not have.
# The others say how much of each list is in use.
COUNTS = fields("relocations excess changes free_stays movable queue journal journal_checked shortlist")
MOVE = fields(
    "number failed order ejections first_group groups focus focus_row focus_at random",
    "excess_cost change_cost change_score",
)
WAY = fields("row start end relocated", "score")

Numbers = NDArray[np.int64]
_AT_ONCE = 32


class State(NamedTuple):
    """All that one worker knows."""

    yard: Record
    blocks: Table
    windows: Numbers
    old_places: Table
    stays: Table
    front: NDArray[np.int32]  # by [row, period]: the stay nearest to the open end, when the period ends
    load: NDArray[np.int16]  # by [row, period]: how many blocks the row holds then
    full: Numbers  # by [group, period]: a bit for each row that is full then
    moves: Numbers  # by period
    counts: Record
    free_stays: Numbers
    movable: Numbers  # the blocks that this worker may change
    move: Record  # the change that is being tried
    queue: Numbers  # the blocks that it has yet to place
    journal: Numbers  # the stays that it has added, and with a minus sign those that it has removed
    shortlist: Numbers  # the rows that it tries for the block at hand
    way: Record  # the best way found for the block at hand


@inlined
def front_at(state: State, row: int, period: int) -> int:
    """The stay nearest to the open end when the period ends."""
    return np.int64(state.front[row, max(period, 0)])  # type: ignore[return-value]


@inlined
def keeps_first_row(block: Record) -> bool:
    """Whether the block is an initial one that is to be given its first stay. It has no choice of row or start."""
    return bool(block.last_stay == WALL and block.first_row != NO_ROW)


@inlined
def in_window(state: State, first: int, past_last: int, period: int) -> bool:
    """Whether a slice of `windows` holds the period."""
    if first == past_last or not state.windows[first] <= period <= state.windows[past_last - 1]:
        return False
    at = min(first + period - state.windows[first], past_last - 1)  # it is further left only if there are holes
    while state.windows[at] > period:
        at -= 1
    return bool(state.windows[at] == period)


@inlined
def may_leave(state: State, block: Record, period: int) -> bool:
    """Whether the block may be retrieved in the period."""
    return in_window(state, block.retrieve_from, block.retrieve_to, period)


@inlined
def may_arrive(state: State, block: Record, period: int) -> bool:
    """Whether the block may be stored in the period."""
    return in_window(state, block.store_from, block.store_to, period)


@inlined
def full_rows(state: State, group: int, start: int, end: int) -> int:
    """A bit for each row of the group that is full at some time from `start` up to `end`."""
    bits, full = 0, state.full[group, max(start, 0) : end]
    for period in range(len(full)):
        bits |= full[period]
    return int(bits)


@inlined
def has_room(state: State, row: int, start: int, end: int) -> bool:
    """Whether the row has a free slot all the time from `start` up to `end`."""
    return full_rows(state, row // GROUP, start, end) >> row % GROUP & 1 == 0


@inlined
def is_new_place(state: State, block: Record, row: int, start: int) -> bool:
    """Whether there is an old plan, and it does not put the block into this row in this period."""
    is_new = bool(state.yard.has_old_plan and start > 0)
    for at in range(block.old_from, block.old_to):
        is_new &= state.old_places[at].row != row or state.old_places[at].start != start
    return is_new


@inlined
def is_new_end(state: State, block: Record, end: int) -> bool:
    """Whether there is an old plan, and it does not retrieve the block in this period."""
    return bool(state.yard.has_old_plan and end != block.old_end)


@inlined
def changes_in(state: State, stay: Record) -> int:
    """How many of the stay's two moves the old plan does not have. A relocation counts where its next stay begins."""
    block = state.blocks[stay.block]
    return int(is_new_place(state, block, stay.row, stay.start)) + (
        not stay.relocated and is_new_end(state, block, stay.end)
    )


@inlined
def cost(state: State) -> float:
    """The relocations, with each move past the move limit and each change priced in."""
    counts, move = state.counts, state.move
    return float(counts.relocations + move.excess_cost * counts.excess + move.change_cost * counts.changes)


@compiled
def link(state: State, number: int) -> None:
    """Put a stay into its row, as the last stay of its block. It must cross no stay there."""
    stay = state.stays[number]
    behind = front_at(state, stay.row, stay.start)
    while _nests_in(state.stays[behind], stay):
        behind = state.stays[behind].behind
    stay.behind = behind
    _hand_over(state, stay, behind, number)
    _count(state, stay, 1)
    stay.linked = True
    state.blocks[stay.block].last_stay = number


@compiled
def unlink(state: State, number: int) -> None:
    """Take the last stay of a block out of its row."""
    stay = state.stays[number]
    _hand_over(state, stay, number, stay.behind)
    _count(state, stay, -1)
    stay.linked = False
    state.blocks[stay.block].last_stay = stay.previous


@inlined
def _nests_in(inner: Record, outer: Record) -> bool:
    """Of two stays that share a period and do not cross, whether the first must stand in front."""
    return bool(inner.start > outer.start or (inner.start == outer.start and inner.end < outer.end))


@inlined
def _hand_over(state: State, stay: Record, old: int, new: int) -> None:
    """While `stay` lasts, whatever stood directly in front of the stay `old` now stands in front of `new`."""
    front, period, end = state.front[stay.row], max(stay.start, 0), stay.end
    while period < end:
        if front[period] == old:
            period += _replace_run(front[period:end], old, new)
        else:
            child = state.stays[front[period]]
            while child.behind != old:
                child = state.stays[child.behind]
            child.behind = new
            period = child.end


@inlined
def _replace_run(front: NDArray[np.int32], old: int, new: int) -> int:
    """Replace `old` until some other value comes, and return how often."""
    done = 0
    while done + _AT_ONCE <= len(front) and _differences(front[done:], old) == 0:
        done += _AT_ONCE
    while done < len(front) and front[done] == old:
        done += 1
    for period in range(done):
        front[period] = new
    return done


@inlined
def _differences(values: NDArray[np.int32], value: int) -> np.int32:
    """0 if the first values all equal this one. With no way out of the loop, the processor compares many at once."""
    bits = np.int32(0)
    for at in range(_AT_ONCE):
        bits = np.int32(bits | values[at] ^ np.int32(value))
    return bits


@inlined
def _count(state: State, stay: Record, change: int) -> None:
    """A relocation is one move. It is counted where its stay ends, and not again where the next begins."""
    _change_load(state, stay, change)
    state.counts.relocations += change * stay.relocated
    if state.yard.has_old_plan:
        state.counts.changes += change * changes_in(state, stay)
    if stay.previous == WALL and stay.start > 0:
        _count_move(state, stay.start, change)
    if stay.end < state.yard.never:
        _count_move(state, stay.end, change)


@inlined
def _change_load(state: State, stay: Record, change: int) -> None:
    loads, capacity = state.load[stay.row, max(stay.start, 0) : stay.end], state.yard.capacity
    highest = np.int16(0)
    for period in range(len(loads)):
        highest = max(highest, loads[period])
        loads[period] += np.int16(change)
    if highest + max(change, 0) == capacity:  # the row was full at some time, or is now
        full, bit = state.full[stay.row // GROUP, max(stay.start, 0) : stay.end], 1 << stay.row % GROUP
        for period in range(len(loads)):
            full[period] = full[period] | bit if loads[period] == capacity else full[period] & ~bit


@inlined
def _count_move(state: State, period: int, change: int) -> None:
    before, limit = state.moves[period], state.yard.move_limit
    state.moves[period] += change
    state.counts.excess += max(0, before + change - limit) - max(0, before - limit)
