"""The stays that are worth offering to a row at the present prices.

A stay earns the price of its commodity at its start. If it ends in a relocation, it pays 1 and the price at its end.
A row takes a stay only if that is a gain, or if it needs a retrieval as the cause of some relocations. So for each
stretch of time it is enough to know the cheapest retrieval, and as many other gains as a row has slots.
"""

from heuristic.bounds.kernel.tables import NEVER, NO_PRICE, Tables, length_of
from heuristic.compiled.marks import Record, compiled, inlined


@compiled
def list_offers(tables: Tables) -> None:
    """Fill `retrieval`, `others` and `other_count`."""
    for start in range(tables.sizes.horizon):
        for length in range(tables.sizes.to_horizon + 1):
            tables.retrieval[start, length].cost = NEVER
            tables.other_count[start, length] = 0
    for number in range(len(tables.commodities)):
        commodity = tables.commodities[number]
        for start in range(commodity.first, commodity.last):
            if tables.may_be_outside[commodity.price_at + start]:
                _offer_stays_from(tables, commodity, start)


@inlined
def _offer_stays_from(tables: Tables, commodity: Record, start: int) -> None:
    earns = commodity.price_at + start
    earned = tables.price[earns]
    for at in range(commodity.window_from, commodity.window_to):
        if tables.windows[at] > start:
            for _ in range(commodity.copies):
                _offer_retrieval(tables, start, length_of(tables, start, tables.windows[at]), earns)
    if earned <= 1:  # then no relocation is a gain
        return
    in_window = commodity.window_from
    for end in range(start + 1, commodity.last):
        while tables.windows[in_window] < end:
            in_window += 1
        pays = commodity.price_at + end
        # A block that comes out within its window is taken to leave. That costs less, since no price is negative.
        if tables.windows[in_window] != end and end <= tables.last_end[start]:
            for _ in range(commodity.copies):
                _offer_other(tables, start, end - start, earns, pays, 1 + tables.price[pays] - earned)


@inlined
def _offer_retrieval(tables: Tables, start: int, length: int, earns: int) -> None:
    cheapest, cost = tables.retrieval[start, length], -tables.price[earns]
    if cost < cheapest.cost:
        cheapest.earns, earns = earns, cheapest.earns
        cheapest.cost, cost = cost, cheapest.cost
    _offer_other(tables, start, length, earns, NO_PRICE, cost)


@inlined
def _offer_other(tables: Tables, start: int, length: int, earns: int, pays: int, cost: float) -> None:
    """One step of an insertion sort. The dearest stay drops out of a full list."""
    if cost >= 0:
        return
    others, rank = tables.others[start, length], tables.other_count[start, length]
    tables.other_count[start, length] = min(rank + 1, tables.sizes.depth)
    while rank > 0 and others[rank - 1].cost > cost:
        others[rank] = others[rank - 1]
        rank -= 1
    others[rank].earns, others[rank].pays, others[rank].cost = earns, pays, cost
