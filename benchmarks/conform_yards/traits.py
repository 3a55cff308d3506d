"""What a plan does that a model might forbid. A yard needs a trait if every one of its optimal plans has it."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import combinations, pairwise, permutations

from optimal_plans import Turn

from blockyard import Instance

Trait = tuple[str, str]  # the need under which `conform` counts it, and what the plan does
Tests = dict[str, object]  # for each thing that a plan may do, whether it does


def traits(yard: Instance, turns: list[Turn]) -> set[Trait]:
    """All the traits of one plan."""
    leaves = dict.fromkeys(yard.blocks, math.inf) | {block: turn.period for turn in turns for block in turn.leaving}
    found = [("repeated relocations", tests) for tests in _repeats(yard, turns, leaves)]
    for turn in turns:
        found += [("choice of row", tests) for tests in _rows(yard, turn, leaves)]
        found += [("order in a row", tests) for tests in _orders(yard, turn, leaves)]
        found += [("choice of period", tests) for tests in _periods(yard, turn, leaves)]
        found += [("holes in windows", tests) for tests in _holes(yard, turn)]
        found += [("busy periods", _bustle(yard, turn)), ("tight limits", _limits(yard, turn))]
    return {(need, name) for need, tests in found for name, holds in tests.items() if holds}


def timing_traits(yard: Instance, turns: list[Turn]) -> set[Trait]:
    """The traits of a plan for a yard with a move limit and with equal windows, which invite a false symmetry."""
    leaves = dict.fromkeys(yard.blocks, math.inf) | {block: turn.period for turn in turns for block in turn.leaving}
    found = [("equal windows", tests) for tests in _symmetries(yard, turns, leaves)]
    for turn in turns:
        found += [("tight limits", tests) for tests in (*_periods(yard, turn, leaves), _digs(yard, turn))]
    return {(need, f"under a limit, {name}") for need, tests in found for name, holds in tests.items() if holds}


def _symmetries(yard: Instance, turns: list[Turn], leaves: dict) -> Iterator[Tests]:
    arrives = {block: turn.period for turn in turns for block in turn.arriving}
    start = _where(yard.rows)
    for a, b in permutations(yard.blocks, 2):
        leave_alike = a in yard.retrieve and yard.retrieve[a] == yard.retrieve.get(b)
        come_alike = a in yard.store and yard.store[a] == yard.store.get(b)
        is_behind = a in start and b in start and start[a][0] == start[b][0] and start[a] < start[b]
        yield {
            "twins leave in the reverse order": come_alike
            and leave_alike
            and arrives[a] < arrives[b]
            and leaves[a] > leaves[b],
            "twins come apart": come_alike and arrives[a] != arrives[b],
            "twins leave apart": leave_alike and leaves[a] != leaves[b],
            "the inner of two twins leaves first": leave_alike and is_behind and leaves[a] < leaves[b],
            "the earlier leaver of two twins comes first": come_alike
            and arrives[a] < arrives[b]
            and leaves[a] < leaves[b],
            "the earlier leaver of two twins comes last": come_alike
            and arrives[a] > arrives[b]
            and leaves[a] < leaves[b],
        }
    for early, late in pairwise(turns):
        if all((early.period in w) == (late.period in w) for w in (*yard.store.values(), *yard.retrieve.values())):
            for sort in (("leaving",), ("arriving",), ("blockers",), ("leaving", "arriving")):
                first, second = (sum(len(getattr(turn, name)) for name in sort) for turn in (early, late))
                name = f"of two like periods has more {' or '.join(sort)}"
                yield {f"the first {name}": first > second, f"the second {name}": first < second}


def _digs(yard: Instance, turn: Turn) -> Tests:
    """What stood in front of a leaver at the start may have gone since."""
    fronts = [row[row.index(block) + 1 :] for row in yard.rows for block in turn.leaving if block in row]
    staying = [sum(yard.retrieve.get(b, [math.inf])[0] >= turn.period for b in front) for front in fronts]
    return {
        "a block leaves that began too deep": any(count >= yard.move_limit for count in staying),
        "a period is left below the limit, though a request waits": len(turn.leaving + turn.blockers + turn.arriving)
        < yard.move_limit
        and any(turn.period in yard.retrieve.get(b, ()) for row in turn.dug for b in row[-1:]),
    }


def _at_least(name: str, count: int, least: int = 2) -> Tests:
    return {f"{name}: {level}": True for level in range(least, count + 1)}


def _where(layout: tuple[tuple[str, ...], ...]) -> dict[str, tuple[int, int]]:
    return {block: (i, j) for i, row in enumerate(layout) for j, block in enumerate(row)}


def _repeats(yard: Instance, turns: list[Turn], leaves: dict) -> Iterator[Tests]:
    arrives = {block: turn.period for turn in turns for block in turn.arriving}
    moves = {block: [turn.period for turn in turns if block in turn.blockers] for block in yard.blocks}
    yield _at_least("blocks relocated again", sum(len(periods) > 1 for periods in moves.values()), 1)
    for block, periods in moves.items():
        sort = ("an arrival" if block in arrives else "an initial block") + (" that leaves" * (block in yard.retrieve))
        yield _at_least(f"relocations of {sort}", len(periods), 1)
        yield {
            "relocated in two periods running": any(b == a + 1 for a, b in pairwise(periods)),
            "relocated just after arriving": arrives.get(block, -1) + 1 in periods,
            "relocated just before leaving": leaves[block] - 1 in periods,
            "relocated in the last period": yard.periods in periods,
        }
        rows = [_where(turn.after)[block][0] for turn in turns if block in _where(turn.after)]
        visited = [row for before, row in pairwise([None, *rows]) if before != row]
        yield {"comes back to a row": len(set(visited)) < len(visited), "visits three rows": len(set(visited)) > 2}


def _rows(yard: Instance, turn: Turn, leaves: dict) -> Iterator[Tests]:
    was, heights = _where(turn.before), [len(row) for row in turn.dug]
    with_room = [i for i, row in enumerate(turn.after) if len(row) < yard.row_capacity]
    first_out = [min((leaves[block] for block in row), default=math.inf) for row in turn.after]
    for block, i, j in turn.placed():
        others, behind = [k for k in with_room if k != i], turn.after[i][:j]
        earliest = min((leaves[other] for other in behind), default=math.inf)
        window = yard.retrieve.get(block, [math.inf])
        tests = {
            "shuns an empty row": j > 0 and any(not turn.after[k] for k in others),
            "takes an empty row, though another is safe": j == 0
            and any(turn.after[k] and first_out[k] >= leaves[block] for k in others),
            "blocks another": earliest < leaves[block],
            "blocks another, though a row is safe": earliest < leaves[block]
            and any(first_out[k] >= leaves[block] for k in others),
            "blocks the sooner of two": earliest < leaves[block] and any(first_out[k] > earliest for k in others),
            "shuns a tighter fit": any(leaves[block] <= first_out[k] < earliest for k in others),
            "shuns an earlier row": any(k < i for k in others),
            "shuns a later row": any(k > i for k in others),
            "shuns a fuller row": any(heights[k] > heights[i] for k in others),
            "shuns an emptier row": any(heights[k] < heights[i] for k in others),
            "takes the last slot": j == yard.row_capacity - 1 and others,
            "goes to a row dug just now": turn.dug[i] != turn.before[i] and was.get(block, [None])[0] != i,
            "goes to a row that was not dug": turn.dug[i] == turn.before[i],
            "stands before a block that never leaves": any(other not in yard.retrieve for other in behind),
            "stands before one with an earlier deadline, for free": earliest >= leaves[block]
            and any(yard.retrieve.get(other, [math.inf])[-1] < window[-1] for other in behind),
            "stands before one that leaves with it": leaves[block] == earliest < math.inf,
        }
        if block in was:
            row, position = was[block]
            tests |= {
                "returns to its row": i == row,
                "returns to its row, though another has room": i == row and others,
            }
            tests |= {"goes left": i < row, "goes right": i > row, "skips a row": abs(i - row) > 1}
            tests |= {
                "goes further out": j > position,
                "goes further in": j < position,
                "keeps its slot": (i, j) == was[block],
            }
        who = ("a blocker" if block in was else "an arrival") + " that stays" * (block not in yard.retrieve)
        yield {f"{who} {name}": holds for name, holds in tests.items()}
    yield {
        "a row is empty before one in use": any(not a and b for a, b in pairwise(turn.after)),
        "a row is lower than the next": any(len(a) < len(b) for a, b in pairwise(turn.after)),
        **_at_least("rows differ in height by", max(map(len, turn.after)) - min(map(len, turn.after))),
    }


def _orders(yard: Instance, turn: Turn, leaves: dict) -> Iterator[Tests]:
    was = _where(turn.before)
    for (inner, i, _), (outer, k, _) in combinations(turn.placed(), 2):
        from_one_row = inner in was and outer in was and was[inner][0] == was[outer][0]
        if i != k:
            yield {"blockers of one row part": from_one_row, "arrivals part": inner not in was and outer not in was}
            continue
        inner_window, outer_window = (yard.retrieve.get(block, [math.inf]) for block in (inner, outer))
        yield {
            "blockers keep their order": from_one_row and was[inner] < was[outer],
            "blockers turn round": from_one_row and was[inner] > was[outer],
            "blockers of two rows meet": inner in was and outer in was and not from_one_row,
            "an arrival goes behind a blocker": inner not in was and outer in was,
            "an arrival goes before a blocker": inner in was and outer not in was,
            "arrivals go in the order of their ids": inner not in was and outer not in was and inner < outer,
            "arrivals go against the order of their ids": inner not in was and outer not in was and inner > outer,
            "the earlier leaver goes behind": leaves[inner] < leaves[outer],
            "the earlier deadline goes behind": inner_window[-1] < outer_window[-1],
            "the window that opens first goes behind": inner_window[0] < outer_window[0],
        }
    now = _where(turn.after)
    for a, b in combinations(turn.blockers, 2):
        yield {"two blockers swap rows": was[a][0] == now[b][0] != was[b][0] == now[a][0]}


def _periods(yard: Instance, turn: Turn, leaves: dict) -> Iterator[Tests]:
    for side, blocks, windows in (("retrieval", turn.leaving, yard.retrieve), ("storage", turn.arriving, yard.store)):
        fixed = {window[-1] for window in (*yard.retrieve.values(), *yard.store.values())}
        for window in (windows[block] for block in blocks):
            yield _at_least(f"periods that a {side} waits", window.index(turn.period), 1)
            yield _at_least(f"periods that a {side} is early", len(window) - 1 - window.index(turn.period), 1)
            yield {
                f"a {side} in the middle of its window": window[0] < turn.period < window[-1],
                f"a {side} in a period with no deadline": turn.period not in fixed,
                f"an early {side} beside a relocation": turn.period < window[-1] and turn.blockers,
            }
    was = _where(turn.before)
    for block, (i, j) in was.items():
        window = yard.retrieve.get(block, ())
        waits = turn.period in window and block not in turn.leaving
        yield {
            "a block at the front may leave, but waits": waits and j == len(turn.before[i]) - 1,
            "a blocker may leave, but waits": waits and block in turn.blockers,
            "a block is dug out before it must be": block in turn.leaving
            and turn.period < window[-1]
            and set(turn.before[i][j:]) & set(turn.blockers),
            "a block leaves before one with an earlier deadline": block in turn.leaving
            and any(leaves[b] > turn.period and yard.retrieve.get(b, [math.inf])[-1] < window[-1] for b in was),
        }


def _holes(yard: Instance, turn: Turn) -> Iterator[Tests]:
    for side, blocks, windows in (("retrieval", turn.leaving, yard.retrieve), ("storage", turn.arriving, yard.store)):
        for window in (windows[block] for block in blocks):
            holes = [early for early, late in pairwise(window) if late > early + 1]
            before, after = any(turn.period <= hole for hole in holes), any(turn.period > hole for hole in holes)
            yield {f"a {side} before a hole": before, f"a {side} after a hole": after}
            yield {f"a {side} between holes": before and after}


def _bustle(yard: Instance, turn: Turn) -> Tests:
    was = _where(turn.before)
    blockers, leavers = (Counter(was[block][0] for block in blocks) for blocks in (turn.blockers, turn.leaving))
    return {
        **_at_least("relocations in a period", len(turn.blockers)),
        **_at_least("rows with blockers", len(blockers)),
        **_at_least("retrievals from a row with blockers", max((leavers[i] for i in blockers), default=0)),
        **_at_least("blocks into one row", max(Counter(i for _, i, _ in turn.placed()).values(), default=0)),
        **_at_least("storages beside a relocation", len(turn.arriving) * bool(turn.blockers), 1),
        "a blocker between two leavers": any(
            was[a] < was[b] < was[c] and was[a][0] == was[c][0]
            for a in turn.leaving
            for b in turn.blockers
            for c in turn.leaving
        ),
        "the yard is full after a relocation": turn.blockers and sum(map(len, turn.after)) == yard.slots,
        "an arrival needs a slot freed just now": sum(map(len, turn.before)) + len(turn.arriving) > yard.slots,
    }


def _limits(yard: Instance, turn: Turn) -> Tests:
    sorts = {"retrievals": turn.leaving, "relocations": turn.blockers, "storages": turn.arriving}
    if sum(map(len, sorts.values())) != yard.move_limit:
        return {}
    tests = {f"the limit is met by {', '.join(name for name, blocks in sorts.items() if blocks)}": True}
    return tests | _at_least("relocations at the limit", len(turn.blockers), 1)
