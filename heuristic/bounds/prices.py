"""The price bound: a Lagrangian relaxation in which each row fills itself alone.

Take two empty rows of three slots. a, b and c arrive in the periods 1, 2 and 3, and leave in 4, 5 and 6. Any two cross.
Let each pay a price of 1 on arrival, which the row that takes it in earns. A row may take any blocks, even those that
the other row takes. But a second block costs it a relocation, so it gains at most 1. The blocks pay 3 and the two rows
gain 2. So every plan has at least 1 relocation.

In general, block b pays the price π(b, t) ≥ 0 when it arrives or is relocated in period t. In a real plan, a row earns
each price that is paid, so the plan's cost is unchanged. Now let each row choose its stays freely, and each arrival its
period. The total can only fall. So any prices give a lower bound, and subgradient steps look for the best.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from heuristic.bounds.commodities import commodities_of, usable_depth
from heuristic.bounds.nesting import TO_HORIZON, Floats, Gap, Group, Nesting
from heuristic.bounds.offers import Offers, longest_stay
from heuristic.bounds.row_by_row import cheapest_digging
from heuristic.timetable import Timetable
from instances.instance import Instance
from instances.solving.settings import OutOfTime, Settings

# Prices lie on this grid and under this cap, so that every sum is exact in floating point and so is the bound.
_GRID = 2.0**-16
_HIGHEST = 64.0
# The steps of a round shrink from the first length to the last. Each of the first rounds halves both.
_FIRST_STEP = 0.4
_LAST_STEP = 0.03
_HALVINGS = 4
_ROUNDS = (50, 100, 200, 400, 800)  # the steps in each round of `price_bound`
# Past these sizes the tables take too much memory, or a step more than about a second.
_MOST_ENTRIES = 3_000_000
_MOST_ADDITIONS = 100_000_000
_MOST_DEPTH = 255
_MOST_PERIODS = 9_999

Spans = set[tuple[int, int]]


class Relaxation(NamedTuple):
    """The relaxed problem, solved at some prices.

    `surplus[c, t]` is how many blocks of commodity c are outside in period t, less how many the rows take in. It is a
    subgradient: raising the price where it is positive tends to raise the value.
    """

    value: float
    nesting: Nesting
    surplus: Floats


@dataclass
class _Choices:
    """How often a row has chosen each (start, end), for a stay and for a gap."""

    stays: Counter[tuple[int, int]] = field(default_factory=Counter)
    gaps: Counter[tuple[int, int]] = field(default_factory=Counter)


class Prices:
    """`price[commodity[b], t]` is π(b, t). It, `nesting` and `value` are those of the best bound so far.

    The last line of `price` is for the blocks that are never outside, and stays 0.
    """

    def __init__(self, yard: Timetable, watch: Callable[[], None]) -> None:
        self.yard, self._watch = yard, watch
        self.depth = usable_depth(yard)
        commodities = commodities_of(yard)
        self.commodity = np.full(len(yard.names), len(commodities))
        for number, commodity in enumerate(commodities):
            self.commodity[commodity.blocks] = number
        self.price: Floats = np.zeros((len(commodities) + 1, yard.horizon + 1))
        self._offers = Offers(yard, commodities, watch)
        self._rows = Counter(map(tuple, yard.rows))  # all the empty rows choose alike
        self._arrivals = Counter((int(self.commodity[b]), window) for b, window in enumerate(yard.store) if window)
        self._choices: dict[tuple[int, ...], _Choices] = defaultdict(_Choices)
        self._rounds = 0
        self._direction = np.zeros_like(self.price)
        self.value, self.nesting, _ = self._relax(self.price)

    @property
    def bound(self) -> int:
        """The best bound so far."""
        return math.ceil(self.value)

    def steps(self, number: int) -> Iterator[None]:
        """One round of subgradient steps from the best prices, with a pause after each."""
        shrunk = 2 ** min(self._rounds, _HALVINGS)
        self._rounds += 1
        self._choices.clear()
        price = self.price
        for length in np.geomspace(_FIRST_STEP / shrunk, _LAST_STEP / shrunk, number) / math.sqrt(len(self.yard.rows)):
            price = _on_grid(price + length * self._direction)
            relaxation = self._relax(price)
            self._direction = (self._direction + relaxation.surplus) / 2  # the mean damps a zigzag
            if relaxation.value > self.value:
                self.value, self.price, self.nesting = relaxation.value, price, relaxation.nesting
            yield

    def shortlist(self, times: int) -> list[tuple[Spans, Spans]]:
        """For each row, the (start, end) periods of the stays and gaps that it chose so many times in the last round.

        Near the best prices, a row keeps returning to the choices that good plans are made of.
        """
        period = [*self.yard.periods, self.yard.never]

        def frequent(tally: Counter[tuple[int, int]]) -> Spans:
            return {(period[start], period[end]) for (start, end), count in tally.items() if count >= times}

        choices = (self._choices[tuple(row)] for row in self.yard.rows)
        return [(frequent(chosen.stays), frequent(chosen.gaps)) for chosen in choices]

    def _relax(self, price: Floats) -> Relaxation:
        """Let each arrival and each row do what is cheapest for it."""
        costs = self._offers.costs(price)
        nesting, surplus = self._offers.nesting(costs), np.zeros_like(price)
        value = self._let_blocks_arrive(price, surplus)
        groups: list[Group] = []
        copies: list[int] = []
        for row, count in self._rows.items():
            cost, gaps = self._dig(row, price, nesting, surplus)
            taken = [group for gap in gaps for group in nesting.groups(gap)]
            self._note_choices(row, gaps, taken)
            value += count * cost
            groups += taken
            copies += [count] * len(taken)
        if groups:
            self._offers.count_in(groups, copies, costs, surplus)
        surplus[-1] = 0
        return Relaxation(value, nesting, surplus)

    def _let_blocks_arrive(self, price: Floats, surplus: Floats) -> float:
        """Each arrives in its cheapest period. Returns what they pay."""
        paid = 0.0
        for (commodity, window), count in self._arrivals.items():
            period = min(window, key=price[commodity].item)
            paid += count * price.item(commodity, period)
            surplus[commodity, period] += count
        return paid

    def _dig(self, row: tuple[int, ...], price: Floats, nesting: Nesting, surplus: Floats) -> tuple[float, list[Gap]]:
        """An initial row's least cost, and the gaps that it then has. Its blockers are added to the surplus."""
        self._watch()
        yard = self.yard
        cost, exits = cheapest_digging(
            yard,
            row,
            blocker_cost=lambda block, period: 1 + price.item(self.commodity[block], period),
            gap_cost=lambda room, start, end: nesting.cost(min(room, self.depth), start, end),
        )
        for block, period in zip(row, exits, strict=True):
            if period not in yard.retrieve[block]:
                surplus[self.commodity[block], period] += 1  # a row that holds a block has no copy
        between_digs = enumerate(zip([*exits, 0], [yard.horizon, *exits], strict=True))
        return cost, [Gap(min(yard.capacity - held, self.depth), s, e) for held, (s, e) in between_digs if s < e]

    def _note_choices(self, row: tuple[int, ...], gaps: list[Gap], groups: list[Group]) -> None:
        choices = self._choices[row]
        choices.gaps.update((gap.start, gap.end) for gap in gaps)
        for length, start, _, _ in groups:
            choices.stays[start, self.yard.horizon if length == TO_HORIZON else start + length] += 1


def price_bound(instance: Instance, settings: Settings) -> int:
    """The best bound that some rounds of steps reach in the time; 0 if the yard is too large for the tables."""
    yard = Timetable(instance)
    if not affordable(yard):
        return 0
    prices = Prices(yard, settings.require_time)
    with suppress(OutOfTime):
        for steps in _ROUNDS:
            list(prices.steps(steps))
    return prices.bound


def affordable(yard: Timetable) -> bool:
    """Whether the tables are small enough to build, and a step quick enough to take."""
    depths, lengths = usable_depth(yard) + 1, longest_stay(yard) + 1
    entries = lengths * depths * yard.horizon
    if entries > _MOST_ENTRIES or entries * (lengths + depths) > _MOST_ADDITIONS:
        return False
    commodities = commodities_of(yard)
    change = np.zeros(yard.horizon + 2, np.int64)
    for blocks, window, first_outside, _ in commodities:
        change[first_outside] += min(len(blocks), usable_depth(yard))
        change[window[-1]] -= min(len(blocks), usable_depth(yard))
    offers = int(change.cumsum().max()) * lengths // 2 * yard.horizon
    prices = len(commodities) * yard.horizon
    return max(offers, prices) <= _MOST_ENTRIES and usable_depth(yard) <= _MOST_DEPTH and yard.horizon <= _MOST_PERIODS


def _on_grid(price: Floats) -> Floats:
    return np.clip(np.round(price / _GRID) * _GRID, 0, _HIGHEST)
