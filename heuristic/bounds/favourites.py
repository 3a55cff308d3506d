"""The stays that the prices favour. Near the best prices, a row keeps returning to the choices of good plans."""

from collections import Counter
from typing import NamedTuple

from heuristic.bounds.prices import Prices

Spans = set[tuple[int, int]]


class RowFavourites(NamedTuple):
    """The (start, end) of stays, and of gaps between two digs for initial blocks, in the instance's periods."""

    stays: Spans
    gaps: Spans


class Favourites:
    """Takes one more round of price steps, and counts what each row chooses in them."""

    def __init__(self, prices: Prices, steps: int) -> None:
        self._yard = prices.yard
        self._tally: Counter[tuple[int, int, int, int]] = Counter()
        for _ in prices.steps(steps):
            self._tally.update(prices.choices().tolist())

    def chosen(self, times: int) -> list[RowFavourites]:
        """For each row of the yard, what it chose at least so many times."""
        period, of_empty_rows = [*self._yard.periods, self._yard.never], RowFavourites(set(), set())
        of_other_rows = [RowFavourites(set(), set()) for row in self._yard.rows if row]
        as_in_the_tables = [of_empty_rows, *of_other_rows]
        for (row, start, end, is_gap), count in self._tally.items():
            if count >= times:
                spans = as_in_the_tables[row].gaps if is_gap else as_in_the_tables[row].stays
                spans.add((period[start], period[end]))
        in_order = iter(of_other_rows)
        return [next(in_order) if row else of_empty_rows for row in self._yard.rows]
