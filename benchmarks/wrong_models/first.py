"""Restrictions that look harmless, and lose the optimum on some yard. These were written along with the yards."""

from itertools import pairwise, permutations, product

from view import View


def relocated_at_most_once(v: View) -> None:
    for b in v.blocks:
        v.add(sum(v.moved(b, t) for t in v.periods) <= 1)


def relocated_at_most_five_times(v: View) -> None:
    for b in v.blocks:
        v.add(sum(v.moved(b, t) for t in v.periods) <= 5)


def three_relocations_in_a_period(v: View) -> None:
    for t in v.periods:
        v.add(sum(v.moved(b, t) for b in v.blocks) <= 3)


def ten_relocations_in_a_period(v: View) -> None:
    for t in v.periods:
        v.add(sum(v.moved(b, t) for b in v.blocks) <= 10)


def positions_stop_at_four(v: View) -> None:
    for (b, t), i, j in product(v.each(), v.rows, v.positions[4:]):
        v.add(v.at(b, t, i, j) <= v.at(b, t - 1, i, j))


def only_the_first_six_rows_take_blocks(v: View) -> None:
    for (b, t), i in product(v.each(), v.rows[6:]):
        v.add(v.in_row(b, t, i) <= v.in_row(b, t - 1, i))


def blockers_go_at_most_three_rows(v: View) -> None:
    for (b, t), i in product(v.each(), v.rows):
        v.add(v.in_row(b, t - 1, i) + sum(v.in_row(b, t, k) for k in v.rows if abs(k - i) > 3) <= 1)


def blockers_go_home_only_if_no_other_row_has_room(v: View) -> None:
    for (b, t), (i, k) in product(v.each(), permutations(v.rows, 2)):
        stays_home = v.moved(b, t) + v.in_row(b, t - 1, i) + v.in_row(b, t, i) - 2
        v.add(v.height(t, k) >= v.yard.row_capacity * stays_home)


def never_relocated_in_two_periods_running(v: View) -> None:
    for b, (t, u) in product(v.blocks, pairwise(v.periods)):
        v.add(v.moved(b, t) + v.moved(b, u) <= 1)


def only_the_ends_of_a_store_window(v: View) -> None:
    for b, window in v.yard.store.items():
        v.add(sum(v.stored(b, t) for t in window[1:-1]) == 0)


def only_the_first_four_periods_of_a_retrieve_window(v: View) -> None:
    for b, window in v.yard.retrieve.items():
        v.add(sum(v.retrieved(b, t) for t in window[4:]) == 0)


def a_block_that_may_leave_is_not_relocated(v: View) -> None:
    for b, window in v.yard.retrieve.items():
        v.add(sum(v.moved(b, t) for t in window) == 0)
