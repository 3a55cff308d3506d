"""More wrong models. These were written after the yards were finished, by a language model that had not seen them."""

from itertools import combinations, pairwise, permutations, product

from view import View


def _release(v: View, block: str) -> int:
    return v.yard.retrieve.get(block, [v.yard.periods + 1])[0]


def _goes_in(v: View, block: str, period: int):
    return v.moved(block, period) + v.stored(block, period)


def _with_those_behind(v: View):
    """Each block of the starting yard, with the blocks behind it."""
    return [(b, row[:j]) for row in v.yard.rows for j, b in enumerate(row)]


def rows_that_start_empty_stay_sorted_by_height(v: View) -> None:
    """Symmetry breaking. But the rows can be renamed only once, not in each period."""
    empty = [i for i in v.rows if not v.yard.rows[i]]
    for t, (i, k) in product(v.periods, pairwise(empty)):
        v.add(v.height(t, i) >= v.height(t, k))


def twin_arrivals_come_and_go_in_the_same_order(v: View) -> None:
    """Symmetry breaking for equal windows. Either the storages or the retrievals may be ordered, but not both."""
    store, retrieve = v.yard.store, v.yard.retrieve
    for a, b in combinations(store, 2):
        if store[a] == store[b] and retrieve.get(a) == retrieve.get(b):
            for event in (v.stored, v.retrieved):
                v.add(sum(t * event(a, t) for t in v.periods) <= sum(t * event(b, t) for t in v.periods))


def the_busier_of_two_like_periods_comes_first(v: View) -> None:
    """Symmetry breaking for neighbouring periods with the same open windows. But one may prepare for the other."""
    windows = [*v.yard.store.values(), *v.yard.retrieve.values()]
    for t, u in pairwise(v.periods):
        if all((t in window) == (u in window) for window in windows):
            early, late = (sum(v.stored(b, s) + v.retrieved(b, s) for b in v.blocks) for s in (t, u))
            v.add(early >= late)


def a_front_block_leaves_as_soon_as_it_may(v: View) -> None:
    """Dominance. It forgets that the retrieval uses up a move of the limit."""
    for b, window in v.yard.retrieve.items():
        for t, i, j in product(window, v.rows, v.positions):
            covered = sum(v.at(c, t - 1, i, j + 1) for c in v.blocks) if j + 1 in v.positions else 0
            v.add(v.retrieved(b, t) >= v.at(b, t - 1, i, j) - covered)


def blocks_that_go_in_together_are_sorted_by_deadline(v: View) -> None:
    """Dominance, true for fixed dates. With windows, the later deadline may leave first."""
    for (a, b), t in product(permutations(v.blocks, 2), v.periods):
        if v.deadline(a) < v.deadline(b):
            for i, (j, k) in product(v.rows, combinations(v.positions, 2)):
                v.add(_goes_in(v, a, t) + v.at(a, t, i, j) + v.at(b, t, i, k) <= 2)


def no_sure_blocker_is_made_while_a_row_is_empty(v: View) -> None:
    """Dominance. But the empty row may be worth more to later arrivals."""
    for (a, b), t in product(permutations(v.blocks, 2), v.periods):
        if v.deadline(a) < _release(v, b):
            for i, k in permutations(v.rows, 2):
                for j, front in combinations(v.positions, 2):
                    v.add(_goes_in(v, b, t) + v.at(a, t, i, j) + v.at(b, t, i, front) <= 2 + v.height(t, k))


def a_block_that_never_leaves_joins_a_settled_row(v: View) -> None:
    """Dominance: it goes in front of others that never leave, if there is room. But that room may be needed."""
    staying = [b for b in v.blocks if b not in v.yard.retrieve]
    for t, i in product(v.periods, v.rows):
        settled = v.model.new_bool_var(f"settled_with_room_{t}_{i}")
        innermost = sum(v.at(b, t, i, 0) for b in staying)
        outermost = sum(v.at(b, t, i, v.positions[-1]) for b in v.blocks)
        v.add(settled >= innermost - outermost - sum(v.in_row(b, t, i) for b in v.yard.retrieve))
        for b, k in product(staying, v.rows):
            if k != i:
                v.add(settled + _goes_in(v, b, t) + v.at(b, t, k, 0) <= 2)


def relocations_wait_for_a_deadline(v: View) -> None:
    """Dominance: dig only when some window closes. But that period may have no moves to spare."""
    closing = {window[-1] for window in (*v.yard.store.values(), *v.yard.retrieve.values())}
    for b, t in v.each():
        if t not in closing:
            v.add(v.moved(b, t) == 0)


def two_rows_never_trade_blockers(v: View) -> None:
    """Dominance: both could have gone home instead. But each may fit only in the other's row."""
    for t, (i, k), (a, b) in product(v.periods, combinations(v.rows, 2), permutations(v.blocks, 2)):
        v.add(v.in_row(a, t - 1, i) + v.in_row(a, t, k) + v.in_row(b, t - 1, k) + v.in_row(b, t, i) <= 3)


def a_blocker_never_ends_in_the_slot_it_left(v: View) -> None:
    """It takes a relocation for a change of slot. But another block may fill the gap behind the blocker."""
    for (b, t), i, j in product(v.each(), v.rows, v.positions):
        v.add(v.moved(b, t) + v.at(b, t - 1, i, j) + v.at(b, t, i, j) <= 2)


def no_more_relocations_than_blocks(v: View) -> None:
    """A bound on the objective that is too small: a tight yard moves the same blocks again and again."""
    v.add(sum(v.moved(b, t) for b, t in v.each()) <= len(v.blocks))


def a_well_placed_block_is_never_relocated(v: View) -> None:
    """Preprocessing: its window opens and closes no later than those behind it. But the limit may keep it in."""
    for b, behind in _with_those_behind(v):
        if all(_release(v, b) <= _release(v, a) and v.deadline(b) <= v.deadline(a) for a in behind):
            v.add(sum(v.moved(b, t) for t in v.periods) == 0)


def periods_with_too_deep_a_dig_are_dropped(v: View) -> None:
    """Preprocessing: the blocks in front that cannot have left exceed the move limit. But they may have moved."""
    if v.yard.move_limit is None:
        return
    for row in v.yard.rows:
        for (j, b), t in product(enumerate(row), v.periods):
            if 1 + sum(_release(v, c) >= t for c in row[j + 1 :]) > v.yard.move_limit:
                v.add(v.retrieved(b, t) == 0)


def disjoint_windows_force_a_relocation(v: View) -> None:
    """A cut, true for intervals: no shared period, and the block behind is due first. But windows may interleave."""
    retrieve = v.yard.retrieve
    for b, behind in _with_those_behind(v):
        if any(v.deadline(a) < v.deadline(b) and set(retrieve[a]).isdisjoint(retrieve.get(b, ())) for a in behind):
            v.add(sum(v.moved(b, t) for t in v.periods) >= 1)


def a_change_of_row_counts_twice_in_the_move_limit(v: View) -> None:
    """A misread rule: it sums the blocks that each row handles, so both rows count such a blocker."""
    if v.yard.move_limit is None:
        return
    for t in v.periods:
        changes = {b: v.model.new_bool_var(f"changes_row_{b}_{t}") for b in v.blocks}
        for b, i in product(v.blocks, v.rows):
            v.add(changes[b] >= v.moved(b, t) + v.in_row(b, t - 1, i) - v.in_row(b, t, i) - 1)
        v.add(sum(_goes_in(v, b, t) + v.retrieved(b, t) + changes[b] for b in v.blocks) <= v.yard.move_limit)


def blockers_go_in_before_arrivals(v: View) -> None:
    """A misread rule: the blockers and the arrivals of a period may go in any order."""
    for a, window in v.yard.store.items():
        for b, t, i, (j, k) in product(v.blocks, window, v.rows, combinations(v.positions, 2)):
            if b != a:
                v.add(v.stored(a, t) + v.at(a, t, i, j) + v.moved(b, t) + v.at(b, t, i, k) <= 3)
