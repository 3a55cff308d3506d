"""A wrong model that a language model wrote after it had read the yards, to find a gap among them."""

from view import View


def three_storages_in_a_period_where_there_is_a_choice(v: View) -> None:
    for t in v.periods:
        v.add(sum(v.stored(b, t) for b, window in v.yard.store.items() if len(window) > 1) <= 3)
