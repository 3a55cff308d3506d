"""The relaxed problem: each arrival and each row does what is cheapest for it, at the present prices."""

from heuristic.bounds.kernel.nesting import fill_tables, take_stays
from heuristic.bounds.kernel.offers import list_offers
from heuristic.bounds.kernel.tables import NEVER, NO_PRICE, Tables, length_of, note_choice
from heuristic.compiled.marks import Record, by_reference, compiled, inlined


def relax(given: Tables) -> float:
    """The value of the relaxed problem, which is a lower bound. The surplus must be 0, and is filled in."""
    tables = by_reference(given)
    list_offers(tables)
    fill_tables(tables)
    value = _let_blocks_arrive(tables)
    tables.choosing.count = 0
    for number in range(len(tables.rows)):
        row, tables.choosing.row = tables.rows[number], number
        _price_diggings(tables, row)
        value += row.copies * _take_cheapest_digging(tables, row)
    tables.surplus[NO_PRICE] = 0
    return value


@compiled
def _let_blocks_arrive(tables: Tables) -> float:
    """Each arrives in its cheapest period. Returns what they pay."""
    paid = 0.0
    for number in range(len(tables.arrivals)):
        arrival = tables.arrivals[number]
        cheapest = arrival.price_at + tables.windows[arrival.window_from]
        for at in range(arrival.window_from + 1, arrival.window_to):
            if tables.price[arrival.price_at + tables.windows[at]] < tables.price[cheapest]:
                cheapest = arrival.price_at + tables.windows[at]
        paid += tables.price[cheapest]
        tables.surplus[cheapest] += 1
    return paid


@inlined
def _room(tables: Tables, held: int) -> int:
    """The usable slots in front of so many initial blocks, in the row that is choosing."""
    return int(min(tables.rows[tables.choosing.row].slots - held, tables.sizes.depth))


@inlined
def _gap_cost(tables: Tables, held: int, start: int, end: int) -> float:
    return float(tables.filled[_room(tables, held), start, length_of(tables, start, end)])


@compiled
def _price_diggings(tables: Tables, row: Record) -> None:
    """The dynamic program of the row-by-row bound, with prices on the blockers and on the gaps between two digs.

    `digging_cost[j, t]` is the least cost if the row's j innermost blocks are first dug into in period t.
    """
    cost, horizon = tables.digging_cost, tables.sizes.horizon
    for held in range(row.blocks_to - row.blocks_from + 1):
        for period in range(horizon + 1):
            cost[held, period] = NEVER
    cost[0, horizon] = 0
    for held in range(row.blocks_to - row.blocks_from):
        for behind in range(horizon + 1):
            if cost[held, behind] < NEVER:
                _add_block(tables, tables.initial_blocks[row.blocks_from + held], held, behind)
                if tables.sizes.early_moves:
                    _move_early(tables, tables.initial_blocks[row.blocks_from + held], held, behind)


@inlined
def _add_block(tables: Tables, block: Record, held: int, behind: int) -> None:
    """The block leaves before the one behind it comes out, or with it. Or else it is a blocker then."""
    so_far = tables.digging_cost[held, behind]
    for at in range(block.window_from, block.window_to):
        leaves = tables.windows[at]
        if leaves > behind:
            _offer(tables, held + 1, behind, behind, so_far + 1 + tables.price[block.price_at + behind])
            return
        _offer(tables, held + 1, leaves, behind, so_far + _gap_cost(tables, held, leaves, behind))
        if leaves == behind:
            return


@inlined
def _move_early(tables: Tables, block: Record, held: int, behind: int) -> None:
    """The block is relocated before the one behind it comes out. Within its window, it would rather leave."""
    for period in range(min(behind, tables.windows[block.window_to - 1])):
        if not _may_leave(tables, block, period):
            moving = 1 + tables.price[block.price_at + period] + _gap_cost(tables, held, period, behind)
            _offer(tables, held + 1, period, behind, tables.digging_cost[held, behind] + moving)


@inlined
def _offer(tables: Tables, held: int, period: int, behind: int, cost: float) -> None:
    if cost < tables.digging_cost[held, period]:
        tables.digging_cost[held, period], tables.dug_behind[held, period] = cost, behind


@compiled
def _take_cheapest_digging(tables: Tables, row: Record) -> float:
    """Follow the cheapest digging from the outside in. Its blockers and its stays go into the surplus."""
    blocks, least, dug = row.blocks_to - row.blocks_from, NEVER, 0
    for period in range(tables.sizes.horizon + 1):
        if tables.digging_cost[blocks, period] < NEVER:
            cost = tables.digging_cost[blocks, period] + _gap_cost(tables, blocks, 0, period)
            if cost < least:
                least, dug = cost, period
    take_stays(tables, _room(tables, blocks), 0, dug, row.copies)
    for held in range(blocks - 1, -1, -1):
        block, behind = tables.initial_blocks[row.blocks_from + held], tables.dug_behind[held + 1, dug]
        if not _may_leave(tables, block, dug):
            tables.surplus[block.price_at + dug] += row.copies
        if dug < behind:
            note_choice(tables, dug, behind, True)
        take_stays(tables, _room(tables, held), dug, behind, row.copies)
        dug = behind
    return least


@inlined
def _may_leave(tables: Tables, block: Record, period: int) -> bool:
    at = block.window_from
    while tables.windows[at] < period:
        at += 1
    return bool(tables.windows[at] == period)
