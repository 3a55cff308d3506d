"""Checks a Blockyard certificate: python -I -S check_certificate.py INSTANCE.json CERTIFICATE.json

A certificate claims that its plan is valid, and that no plan has fewer than `lower_bound` relocations or that there is
no plan. The exit code is 0 if all that holds, 1 if not, and 2 if a file is not of its kind. This file needs only
Python's standard library, and computes with integers alone. The manual has the proofs: start at "Certificates".

`Yard` reads the instance, and `replay` plays the plan by the rules. A proof is of one of three kinds, and you need read
only the part for yours.

- By inequalities: `Relaxation` writes some that every valid plan satisfies. `check_inequalities` goes through the
  proof's cases. In each, a sum of inequalities must be impossible.
- By prices: `PricedCase` lets each row choose its stays alone. `check_prices` goes through the cases. In each, the
  total cost must be too high.
- By counting: `check_overfull` finds more blocks in the yard than it has room for.
"""

import json
import sys
from bisect import bisect_right
from collections import Counter, defaultdict, namedtuple
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any, NamedTuple

MOST_BYTES, MOST_DEPTH, MOST_WORK, LARGEST = 2**26, 500, 10**8, 2**63
RULES = "row_lengths lengths allowed_rows early_moves"
Terms = list[tuple[int, int]]  # a sum of (coefficient, number of a variable)


class Refused(Exception):
    """A file is malformed, or a claim does not hold."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Refused(fault)


def whole(value: Any, what: str, least: int = -LARGEST, most: int = LARGEST) -> int:
    if type(value) is not int or not least <= value <= most:  # this shuts out true, 1.0 and NaN
        raise Refused(f"Each {what} must be a whole number from {least} to {most}.")
    return value


def items(value: Any, what: str) -> list[Any]:
    require(type(value) is list, f"Each {what} must be a list.")
    return list(value)


def record(value: Any, keys: str) -> dict[str, Any]:
    require(type(value) is dict and set(value) <= set(keys.split()), f"Expected an object with only the keys: {keys}.")
    return dict(value)


def block_id(value: Any) -> str:
    require(type(value) in (str, int) and value != "", "A block's id must be text.")
    return str(value)


Shape = namedtuple("Shape", "length rows")  # with the rows that a block may be put into
ANY_ROW = (0,)


def may_enter(shape: Shape, number: int) -> bool:
    return shape.rows == ANY_ROW or number in shape.rows


class Yard:
    """An instance. A block that never leaves gets the window (`never`,), just after the last period.

    Without `row_lengths`, each row is as long as it has slots. Rows count from 1.
    """

    def __init__(self, document: Any) -> None:
        yard = record(document, f"format name periods row_capacity rows store retrieve move_limit meta {RULES}")
        require(yard.get("format") in ("blockyard-instance/1", "blockyard-instance/2"), "The format is not known.")
        self.never = whole(yard.get("periods"), "number of periods", 1) + 1
        self.limit = None if yard.get("move_limit") is None else whole(yard["move_limit"], "move_limit", 0)
        self.rows = [list(map(block_id, items(row, "row"))) for row in items(yard.get("rows"), "set of rows")]
        self.store, retrieve = self.windows(yard.get("store", {})), self.windows(yard.get("retrieve", {}))
        blocks = [block for row in self.rows for block in row] + list(self.store)
        self.leave = {block: retrieve.get(block, (self.never,)) for block in blocks}
        require(len(self.leave) == len(blocks) and set(retrieve) <= set(blocks), "A block is repeated or unknown.")
        require(all(w[-1] < self.leave[b][0] for b, w in self.store.items()), "A block may leave before it arrives.")
        self.read_rules(yard)
        self.totals = list(accumulate(sorted(shape.length for shape in self.shape.values())))  # of the shortest 1, 2, …
        require(self.rows and all(self.holds(i, row) for i, row in enumerate(self.rows, 1)), "A row is too full.")

    def read_rules(self, yard: dict[str, Any]) -> None:
        given, lengths, allowed = yard.get("row_lengths"), yard.get("lengths", {}), yard.get("allowed_rows", {})
        require(all(type(d) is dict and set(d) <= set(self.leave) for d in (lengths, allowed)), "A block is unknown.")
        require(given or not lengths, "The blocks have lengths, but the rows have none.")
        self.early = yard.get("early_moves", False)
        require(type(self.early) is bool, "The key early_moves must be true or false.")
        self.version = 2 if any(map(yard.get, RULES.split())) else 1
        is_open = given is not None and yard.get("row_capacity") is None
        self.capacity = max(1, len(self.leave)) if is_open else whole(yard.get("row_capacity"), "row_capacity", 1)
        given = [self.capacity] * len(self.rows) if given is None else items(given, "row_lengths")
        require(len(given) == len(self.rows), "Each row needs one length.")
        self.row_length = {number: whole(length, "length", 1) for number, length in enumerate(given, 1)}
        self.shape = {b: Shape(whole(lengths.get(b, 1), "length", 1), ANY_ROW) for b in self.leave}
        for block, rows in allowed.items():
            numbers = {whole(number, "allowed row", 1, len(self.rows)) for number in items(rows, "set of rows")}
            self.shape[block] = Shape(self.shape[block].length, tuple(sorted(numbers)))

    def periods_in(self, *requests: dict[str, tuple[int, ...]]) -> list[int]:
        return sorted({t for windows in requests for window in windows.values() for t in window} - {self.never})

    def exits(self, block: str, behind: int, digs: list[int]) -> list[tuple[int, bool]]:
        """When an initial block may first come out, and whether as a blocker, if the one behind it does in `behind`."""
        window, moving = self.leave[block], [t for t in digs if t <= behind] if self.early else [behind]
        return [(t, False) for t in window if t <= behind] + [(t, True) for t in moving if t < window[-1]]

    def slots(self, number: int) -> int:
        """The most blocks that the row can hold. No more fit into its length than the shortest ones would."""
        return min(self.capacity, bisect_right(self.totals, self.row_length[number]))

    def holds(self, number: int, row: list[str]) -> bool:
        return len(row) <= self.capacity and sum(self.shape[block].length for block in row) <= self.row_length[number]

    def windows(self, given: Any) -> dict[str, tuple[int, ...]]:
        require(type(given) is dict and all(given) and all(given.values()), "Each request needs an id and a window.")
        last = self.never - 1
        return {b: tuple(sorted({whole(t, "period", 1, last) for t in items(w, "window")})) for b, w in given.items()}


def replay(yard: Yard, plan: Any) -> int:
    """The relocations of a plan, which must keep every rule."""
    require(record(plan, "format steps").get("format") == "blockyard-plan/1", "The plan has no known format.")
    rows, expected, period, relocations = [list(row) for row in yard.rows], set(yard.store), 0, 0
    row_of = {block: row for row in rows for block in row}
    for step in items(plan.get("steps"), "set of steps"):
        period = whole(record(step, "period retrieve place").get("period"), "next period", period + 1, yard.never - 1)
        leaving = list(map(block_id, items(step.get("retrieve", []), "retrieve")))
        placements, outside, at = items(step.get("place", []), "place"), set(), f"In period {period} of the plan,"
        require(len(set(leaving)) == len(leaving), f"{at} a block is retrieved twice.")
        for block in leaving:
            is_due = block in row_of and period in yard.leave[block]
            require(is_due, f"{at} block {block!r:.60} is retrieved, but is absent or outside its window.")
        placed = [block_id(record(placement, "block row").get("block")) for placement in placements]
        for block in leaving + [block for block in placed if yard.early and block in row_of]:
            while block not in outside:
                outside.add(front := row_of[block].pop())
                del row_of[front]
        blockers = outside - set(leaving)
        relocations += len(blockers)
        for block, placement in zip(placed, placements, strict=True):
            arrives = block in expected and period in yard.store[block]
            require(block in blockers or arrives, f"{at} block {block!r:.60} is neither a blocker nor due to arrive.")
            (expected if arrives else blockers).remove(block)
            number = whole(placement.get("row"), "row number", 1, len(rows))
            require(may_enter(yard.shape[block], number), f"{at} block {block!r:.60} goes to a row that it may not.")
            row_of[block] = rows[number - 1]
            row_of[block].append(block)
            require(yard.holds(number, row_of[block]), f"{at} a row is too full.")
        require(not blockers, f"{at} a blocker stays outside.")
        require(yard.limit is None or len(leaving) + len(placements) <= yard.limit, f"{at} there are too many moves.")
    require(not expected and all(yard.leave[b] == (yard.never,) for b in row_of), "The plan leaves a request open.")
    return relocations


class Inequality(NamedTuple):
    terms: Terms
    most: int  # the terms add up to at most this, or to exactly this if it is an equation
    is_equation: bool = False


Span = namedtuple("Span", "start end moved")  # when a block goes into a row and next comes out, and if as a blocker
# From `start` until it is next dug in `end`, a row has a `length` with `room` slots free for stays, if `chosen` is 1.
Gap = namedtuple("Gap", "start end room length chosen")
Kind = namedtuple("Kind", "window shape")
Stays = dict[Span, dict[Shape, list[int]]]
Shaped = dict[tuple[Span, Shape], int]


def times(coefficient: int, variables: list[int]) -> Terms:
    return [(coefficient, variable) for variable in variables]


class Relaxation:
    """Variable k is a whole number from 0 to `highest[k]`. The labels (1) to (11) are those of the manual."""

    def __init__(self, yard: Yard) -> None:
        self.yard, self.work = yard, 0
        self.names: list[tuple[Any, ...]] = []
        self.highest: list[int] = []
        self.inequalities: list[Inequality] = []
        self.relocations: list[int] = []
        self.moves: dict[int, list[int]] = defaultdict(list)  # by period
        self.outside: dict[Kind, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))  # by kind
        self.kind = {block: Kind(window, yard.shape[block]) for block, window in yard.leave.items()}
        self.shapes = set(yard.shape.values())
        self.shortest = min((shape.length for shape in self.shapes), default=1)
        if yard.early:
            self.spend(yard.never**2 * (1 + len(yard.leave)))  # a block may have a stay between any two periods
            self.digs = list(range(1, yard.never))
        else:
            self.digs = yard.periods_in(yard.leave)
        gaps = [self.initial_blocks(number, row) for number, row in enumerate(yard.rows, 1)]
        for block, window in sorted(yard.store.items()):
            arrives = [self.variable(1, "arrives", block, period) for period in window]
            self.add(times(1, arrives), 1, True)  # (2)
            for period, variable in zip(window, arrives, strict=True):
                self.outside[self.kind[block]][period].append(variable)
                self.moves[period].append(variable)
        stays = self.stays()
        if yard.limit is not None:
            for period in sorted(self.moves):
                self.add(times(1, self.moves[period]), yard.limit)  # (4)
        held = [self.row(number, its_gaps, stays) for number, its_gaps in enumerate(gaps, 1)]
        for span, by_shape in stays.items():
            for shape, counts in by_shape.items():
                dealt = [row[span, shape] for row in held if (span, shape) in row]
                self.add(times(1, counts) + times(-1, dealt), 0, True)  # (5)

    def variable(self, highest: int, *name: Any) -> int:
        self.names.append(name)
        self.highest.append(highest)
        return len(self.names) - 1

    def add(self, terms: Terms, most: int, is_equation: bool = False) -> None:
        self.spend(10 * len(terms))
        self.inequalities.append(Inequality(terms, most, is_equation))

    def spend(self, steps: int) -> None:
        self.work += steps
        require(self.work <= MOST_WORK, "It cannot be checked, since the yard is too large for a proof of this kind.")

    def comes_out(self, variable: int, kind: Kind, period: int, moved: bool) -> None:
        if period < self.yard.never:
            self.moves[period].append(variable)
        if moved:
            self.relocations.append(variable)
            self.outside[kind][period].append(variable)

    def initial_blocks(self, number: int, row: list[str]) -> list[Gap]:
        """Each first comes out in one of its `exits`."""
        gaps, behind = [], {self.yard.never: [self.variable(1, "wall", number)]}
        self.add(times(1, behind[self.yard.never]), 1, True)  # (1), for the wall, which never comes out
        slots, length = self.yard.capacity, self.yard.row_length[number]
        for block in row:
            out = defaultdict(list)
            for later, behind_does in sorted(behind.items()):
                ways = self.yard.exits(block, later, self.digs)
                chosen = [self.variable(1, "out", block, period, later, moved) for period, moved in ways]
                self.add(times(1, chosen) + times(-1, behind_does), 0, True)  # (1)
                for (period, moved), variable in zip(ways, chosen, strict=True):
                    out[period].append(variable)
                    self.comes_out(variable, self.kind[block], period, moved)
                    if period < later:
                        gaps.append(Gap(period, later, self.room(slots, length), length, variable))
            behind, slots, length = out, slots - 1, length - self.yard.shape[block].length
        room = self.room(slots, length)
        return gaps + [Gap(0, end, room, length, chosen) for end in sorted(behind) for chosen in behind[end] if room]

    def room(self, slots: int, length: int) -> int:
        """No more blocks fit into a length than the shortest would."""
        return min(slots, length // self.shortest)

    def stays(self) -> Stays:
        """Blocks with the same retrieve window and shape are one kind. Each that is outside begins a stay at once."""
        stays: Stays = defaultdict(lambda: defaultdict(list))
        for kind, blocks in sorted(Counter(self.kind.values()).items()):
            self.spend(len(self.digs))
            outside = self.outside[kind]
            first = min(outside, default=kind.window[-1])
            digs = [period for period in self.digs if first < period < kind.window[-1]]
            for start in sorted({*outside, *digs}):
                spans = [Span(start, end, False) for end in kind.window if end > start]
                spans += [Span(start, end, True) for end in digs if end > start]
                begun = [self.variable(blocks, "stays", kind, span) for span in spans]
                self.add(times(1, begun) + times(-1, outside[start]), 0, True)  # (3)
                for span, variable in zip(spans, begun, strict=True):
                    stays[span][kind.shape].append(variable)
                    self.comes_out(variable, kind, span.end, span.moved)
        return dict(sorted(stays.items()))

    def row(self, number: int, gaps: list[Gap], stays: Stays) -> Shaped:
        """The stays that one row holds. Each lies within one gap."""
        self.spend(len(stays) * (1 + len(gaps)))
        held = {}
        for span, by_shape in stays.items():
            counts = [k for shape, numbers in by_shape.items() if may_enter(shape, number) for k in numbers]
            room = max((gap.room for gap in gaps if gap.start <= span.start and span.end <= gap.end), default=0)
            if counts and room:
                held[span] = self.variable(min(room, sum(self.highest[k] for k in counts)), "held", number, span)
        # (6) holds for any s <= e. It is written where a stay begins, and where the room can change.
        starts, ends = sorted({span.start for span in held}), sorted({gap.end for gap in gaps} - {self.yard.never})
        before_gaps = {gap.start - 1 for gap in gaps}
        self.spend((len(starts) + len(self.digs) + len(ends) * len(before_gaps)) * (1 + len(gaps) + len(held)))
        pairs = [(s, s) for s in starts] + [(s, e) for e in ends for s in sorted({*before_gaps, e - 1}) if 0 < s < e]
        for s, e in pairs:
            if lasting := [(1, variable) for span, variable in held.items() if span.start <= s and e < span.end]:
                self.add(lasting + [(-g.room, g.chosen) for g in gaps if g.start <= s and e < g.end], 0)  # (6)
        for end in self.digs:
            self.dig(number, end, starts, gaps, held)
        if len(self.shapes) == 1:
            return {(span, shape): variable for span, variable in held.items() for shape in self.shapes}
        return self.by_shape(number, starts, gaps, held, stays)

    def by_shape(self, number: int, starts: list[int], gaps: list[Gap], held: dict[Span, int], stays: Stays) -> Shaped:
        """How many of a row's stays have each shape that is allowed there."""
        shaped = {}
        for span, variable in held.items():
            shapes = [shape for shape in stays[span] if may_enter(shape, number)]
            for shape in shapes:
                shaped[span, shape] = self.variable(self.highest[variable], "shaped", number, span, shape)
            self.add([*times(1, [shaped[span, shape] for shape in shapes]), (-1, variable)], 0, True)  # (10)
        self.spend(len(starts) * (len(shaped) + len(gaps)))
        for s in starts:
            taken = [
                (shape.length, variable) for (span, shape), variable in shaped.items() if span.start <= s < span.end
            ]
            self.add(taken + [(-g.length, g.chosen) for g in gaps if g.start <= s < g.end], 0)  # (11)
        return shaped

    def dig(self, number: int, end: int, starts: list[int], gaps: list[Gap], held: dict[Span, int]) -> None:
        """`dug` is 1 if a block is retrieved from the row in `end` that has stood there since `start` or before.

        Under early moves, a block that is relocated counts too, and (9) is left out.
        """
        outlasting = [(span.start, variable) for span, variable in held.items() if span.start < end < span.end]
        room = max((gap.room for gap in gaps if gap.start < end < gap.end), default=0)
        deeper = [gap.chosen for gap in gaps if gap.start == end]  # adds up to 1 if an initial block begins a gap
        for start in starts:
            ending = [Span(start, end, moved) for moved in ((False, True) if self.yard.early else (False,))]
            if leaving := [held[span] for span in ending if span in held]:
                dug = self.variable(1, "dug", number, start, end)
                for variable in leaving:
                    self.add([(1, variable), (-self.highest[variable], dug)], 0)  # (7)
                self.add([*times(1, deeper), (-1, dug)], 0)  # (7)
                self.add([(1, dug), *times(-1, leaving + deeper)], 0)  # (7)
                deeper = [dug]
                if crossing := [variable for begins, variable in outlasting if begins > start]:
                    self.add([*times(1, crossing), (room, dug)], room)  # (8)
            if not self.yard.early and (moved := held.get(Span(start, end, True))) is not None:
                self.add([(1, moved), *times(-self.highest[moved], deeper)], 0)  # (9)


def shortfall(highest: list[int], weighted: list[tuple[int, Inequality]]) -> int:
    """Add up multiples of inequalities. Returns the least that the left side can be, less the right side."""
    coefficients: dict[int, int] = defaultdict(int)
    for multiplier, inequality in weighted:
        require(multiplier >= 0 or inequality.is_equation, "An inequality has a negative multiplier.")
        for coefficient, variable in inequality.terms:
            coefficients[variable] += multiplier * coefficient
    least = sum(coefficient * highest[variable] for variable, coefficient in coefficients.items() if coefficient < 0)
    return least - sum(multiplier * inequality.most for multiplier, inequality in weighted)


def check_inequalities(model: Relaxation, proof: Any, bound: int | None) -> None:
    """Show that no plan has fewer than `bound` relocations; with None, that there is no plan.

    The proof lists a tree from its root. A branch splits the next open case in two, and a leaf closes it.
    """
    cheaper = Inequality([], 0) if bound is None else Inequality(times(1, model.relocations), bound - 1)
    known, leaves, work = len(model.inequalities), [], 0
    open_cases = [[cheaper]]  # each is a list of what it assumes
    for node in items(proof, "proof"):
        require(open_cases, "The proof goes on after its last case.")
        assumed = open_cases.pop()
        if "sum" in record(node, "sum at_most inequalities multipliers"):
            variables = [whole(k, "variable", 0, len(model.highest) - 1) for k in items(node["sum"], "sum")]
            most = whole(node.get("at_most"), "at_most")  # a sum of whole numbers is at most this, or at least 1 more
            work += 100 * len(variables)
            require(len(assumed) < MOST_DEPTH and work <= MOST_WORK, "It cannot be checked: the tree is too large.")
            low, high = Inequality(times(1, variables), most), Inequality(times(-1, variables), -most - 1)
            open_cases += [[*assumed, high], [*assumed, low]]
        else:
            numbers, multipliers = (items(node.get(key), f"set of {key}") for key in ("inequalities", "multipliers"))
            require(len(numbers) == len(multipliers), "Each inequality needs one multiplier.")
            numbers = [whole(k, "number of an inequality", 0, known + len(assumed) - 1) for k in numbers]
            used = [model.inequalities[k] if k < known else assumed[k - known] for k in numbers]
            leaves.append([(whole(y, "multiplier"), each) for y, each in zip(multipliers, used, strict=True)])
            work += sum(10 + len(inequality.terms) for inequality in used)
            require(work <= MOST_WORK, "It cannot be checked: the leaves are too large.")
    require(not open_cases, "The proof leaves a case open.")
    for number, weighted in enumerate(leaves, 1):
        require(shortfall(model.highest, weighted) > 0, f"Leaf {number} of the proof does not rule out its case.")


IMPOSSIBLE, MOST_CALLS = 2**200, 100_000
UNIT = 2**16  # a price of this much is worth one relocation
FILLED, RETRIEVING, INSIDE = range(3)
# So many free slots, from `start` until what is behind them comes out in `end`. Any filling is FILLED. In one that is
# RETRIEVING, some stay from start to end ends in a retrieval. In one that is INSIDE, no stay lasts from start to end.
Part = tuple[int, int, int, int]  # (one of those three, slots, start, end)
Stay = namedtuple("Stay", "cost moved bit")  # a set of blocks is a whole number, with a bit for each remembered block
# Whether a block is placed, that is, goes into a row, in some period from `first` to `last`.
Assumption = namedtuple("Assumption", "block first last is_placed")


class Work:
    """The steps that all leaves have taken. Whatever needs time or memory is counted before it is done."""

    steps = 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        require(self.steps <= MOST_WORK, "It cannot be checked, since the yard is too large for a proof by prices.")


class PricedCase:
    """A block pays its price when it is outside, and the row that takes it in earns that. So a plan costs the same.

    Each arrival and each row then does what is cheapest for it alone. No plan of the case is below that total.
    """

    def __init__(self, yard: Yard, leaf: dict[str, Any], assumed: list[Assumption], work: Work) -> None:
        self.yard, self.spend = yard, work.spend
        self.prices = prices_of(yard, leaf.get("prices"))
        remembered = dict.fromkeys(map(block_id, items(leaf.get("remembered", []), "set of remembered blocks")))
        require(set(remembered) <= set(yard.leave), "A remembered block is unknown.")
        windows = sum(map(len, [*yard.store.values(), *yard.leave.values()]))
        self.spend(100 + 10 * len(yard.rows) + windows + len(assumed) + len(remembered) ** 2 // 64)
        self.bit = {block: 1 << number for number, block in enumerate(remembered)}
        self.assumed: dict[str, list[Assumption]] = defaultdict(list)
        for assumption in assumed:
            self.assumed[assumption.block].append(assumption)
        busy = yard.periods_in(yard.store, yard.leave)  # an early move in another period can wait for one of these
        self.digs = busy if yard.early else yard.periods_in(yard.leave)
        self.after = dict(pairwise([0, *busy, yard.never]))
        self.stays: dict[tuple[int, int], list[Stay]] = defaultdict(list)  # by start and end
        self.near_start: dict[int, int] = defaultdict(int)  # by period: the blocks that are worth remembering then
        self.near_end: dict[int, int] = defaultdict(int)
        for block, first in self.first_outside().items():
            self.list_stays(block, first)
        self.spend(50 * len(self.stays))
        self.ends: dict[int, list[int]] = defaultdict(list)  # by start
        for start, end in sorted(self.stays):
            self.ends[start].append(end)
        self.choices = {span: self.choices_of(*span) for span in self.stays}
        self.answers: dict[tuple[Part, int], tuple[int, int]] = {}

    def price(self, block: str, period: int) -> int:
        return self.prices.get(block, {}).get(period, 0)

    def allows(self, block: str, start: int, end: int, moved: bool) -> bool:
        """Whether, in this case, the block may stay in one slot from start to end. A starting slot has the start 0."""
        for _, first, last, is_placed in self.assumed.get(block, ()):
            self.spend(1)
            if is_placed and start < first and last < end:
                return False
            if not is_placed and (first <= start <= last or (moved and first <= end <= last)):
                return False
        return True

    def first_outside(self) -> dict[str, int]:
        """No block is outside sooner. Without early moves, an initial block waits for a retrieval behind it."""
        first = {block: window[0] for block, window in self.yard.store.items()}
        for row in self.yard.rows:
            earliest_dig = 1 if self.yard.early else self.yard.never
            for block in row:
                first[block], earliest_dig = earliest_dig, min(earliest_dig, self.yard.leave[block][0])
        return first

    def list_stays(self, block: str, first: int) -> None:
        """Two sorts of relocation are left out, since no cheapest filling needs them.

        One that gains nothing can be dropped. One in the block's window can be a retrieval, which pays nothing.
        """
        store, leave, bit = self.yard.store.get(block, ()), self.yard.leave[block], self.bit.get(block, 0)
        digs = [period for period in self.digs if first <= period < leave[-1]]
        self.spend(len(self.digs) // 10 + (len(store) + len(digs)) * (10 * len(leave) + len(digs) // 4))
        moving = [(end, UNIT + self.price(block, end)) for end in digs if end not in leave]
        for start in sorted({*store, *digs}):
            earned = self.price(block, start)
            ways = [(end, False, -earned) for end in leave if end > start]
            ways += [(end, True, paid - earned) for end, paid in moving if end > start and paid < earned]
            self.spend(20 * len(ways))
            for end, moved, cost in ways:
                if self.allows(block, start, end, moved):
                    self.stays[start, end].append(Stay(cost, moved, bit))
        for near, window in ((self.near_start, store), (self.near_end, leave)):
            self.spend(len(self.after) // 10)
            for period in self.after if bit and window else ():
                if window[0] <= period <= window[-1]:
                    near[period] |= bit

    def choices_of(self, start: int, end: int) -> tuple[list[Stay], dict[int, list[int]]]:
        """The remembered stays, which are taken one by one. And for each kind, the least cost of 1, 2, … others."""
        near, stays = self.near_start[start] | self.near_end[end], sorted(self.stays[start, end])
        others = [stay for stay in stays if not stay.bit & near]
        bundles = {FILLED: others, RETRIEVING: []}
        if retrievals := [at for at, stay in enumerate(others) if not stay.moved]:  # the cheapest of them goes first
            bundles[RETRIEVING] = [others[retrievals[0]], *others[: retrievals[0]], *others[retrievals[0] + 1 :]]
        costs = {kind: list(accumulate(stay.cost for stay in bundle)) for kind, bundle in bundles.items()}
        return [stay for stay in stays if stay.bit & near], costs

    def options(self, part: Part) -> list[tuple[int, int, list[Part]]]:
        """Each way to begin a filling: the cost and the block of what it takes, and the parts that it leaves."""
        kind, slots, start, end = part
        if slots == 0 or start == end:
            return [] if kind == RETRIEVING else [(0, 0, [])]
        if kind == INSIDE:
            first = FILLED if self.yard.early else RETRIEVING  # a relocation needs a retrieval behind it
            splits = [[(first, slots, start, k), (FILLED, slots, k, end)] for k in self.ends[start] if k < end]
            return [(0, 0, parts) for parts in [[(FILLED, slots, self.after[start], end)], *splits]]
        remembered, bundles = self.choices.get((start, end), ([], {kind: []}))
        options = [(s.cost, s.bit, [(kind if s.moved else FILLED, slots - 1, start, end)]) for s in remembered]
        for size, cost in enumerate(bundles[kind][:slots], 1):
            options.append((cost, 0, [(INSIDE, slots - size, start, end)]))
        return options if kind == RETRIEVING else [*options, (0, 0, [(INSIDE, slots, start, end)])]

    def cheapest(self, part: Part, shut: int) -> tuple[int, int]:
        """A cost that no filling without the blocks `shut` is below; and some blocks that this cost relies on.

        It is safe to heed only some of `shut`, since that allows more fillings. So those blocks need not be right.
        """
        heeded = 0
        while True:
            cost, used = self.answers.get((part, heeded)) or self.work_out(part, heeded)
            if not used & shut & ~heeded:
                return cost, used
            heeded |= used & shut

    def work_out(self, part: Part, shut: int) -> tuple[int, int]:
        """The least over all options. With no option there is no filling, so any number will do."""
        least, used, options = IMPOSSIBLE, 0, self.options(part)
        self.spend(15 + len(options) + len(self.bit) // 200)
        for cost, block, parts in options:
            if not block & shut and cost + self.total(parts, 0)[0] < least:  # or else it cannot lower the least
                rest, blocks = self.total(parts, shut | block)
                if cost + rest < least:
                    least, used = cost + rest, block | blocks
        _, _, start, end = part  # a block is forgotten once the part is away from its windows
        self.answers[part, shut] = least, used & (self.near_start[start] | self.near_end[end])
        return self.answers[part, shut]

    def total(self, parts: list[Part], shut: int) -> tuple[int, int]:
        total = blocks = 0
        for part in parts:
            cost, used = self.cheapest(part, shut)
            total, blocks = total + cost, blocks | used
        return total, blocks

    def row_cost(self, blocks: list[str], slots: int) -> int:
        """From the inside out. `costs[t]` is the least so far, if the row is first dug this deep in period t.

        From when a block comes out until the one behind it does, its slot and those in front are free to be filled.
        """
        costs = {self.yard.never: 0}
        for held, block in enumerate(blocks):
            following: dict[int, int] = defaultdict(lambda: IMPOSSIBLE)
            for behind, so_far in costs.items():
                self.spend(len(self.digs) // 10)
                for period, moved in self.yard.exits(block, behind, self.digs):
                    self.spend(5)
                    if self.allows(block, 0, period, moved):
                        gap, _ = self.cheapest((FILLED, slots - held, period, behind), 0)
                        paid = UNIT + self.price(block, period) if moved else 0
                        following[period] = min(following[period], so_far + gap + paid)
            costs = following
        totals = [so_far + self.cheapest((FILLED, slots - len(blocks), 0, dug), 0)[0] for dug, so_far in costs.items()]
        return min(totals, default=IMPOSSIBLE)

    def value(self) -> int:
        """What the arrivals pay, and what the rows cost."""
        paid = sum(min(self.price(block, period) for period in window) for block, window in self.yard.store.items())
        return paid + sum(self.row_cost(row, self.yard.slots(number)) for number, row in enumerate(self.yard.rows, 1))


def prices_of(yard: Yard, given: Any) -> dict[str, dict[int, int]]:
    """By block and period, from pairs of a period and a price."""
    require(type(given) is dict, "The key prices must hold an object.")
    prices = {}
    for block, pairs in given.items():
        require(block in yard.leave, f"Block {block!r:.60} has prices, but is not in the yard.")
        are_pairs = type(pairs) is list and all(type(pair) is list and len(pair) == 2 for pair in pairs)
        require(are_pairs, f"The prices of block {block!r:.60} must be a list of pairs [period, price].")
        of_block = f"of block {block!r:.60}"
        prices[block] = {whole(t, f"period {of_block}"): whole(price, f"price {of_block}", 0) for t, price in pairs}
        require(len(prices[block]) == len(pairs), f"Block {block!r:.60} has two prices for one period.")
    return prices


def priced_value(yard: Yard, leaf: dict[str, Any], assumed: list[Assumption], work: Work) -> int:
    """A part calls the one that starts a period later, and so on. So the calls go deeper than Python usually allows."""
    usual_depth = sys.getrecursionlimit()
    try:
        sys.setrecursionlimit(MOST_CALLS)
        return PricedCase(yard, leaf, assumed, work).value()
    except RecursionError:
        raise Refused("It cannot be checked, since the yard is too long for a proof by prices.") from None
    finally:
        sys.setrecursionlimit(usual_depth)


def check_prices(yard: Yard, proof: Any, bound: int) -> None:
    """The proof lists a tree from its root. A branch splits the next open case in two, and a leaf closes it."""
    open_cases: list[list[Assumption]] = [[]]
    work = Work()
    for number, node in enumerate(items(proof, "proof"), 1):
        require(open_cases, "The proof goes on after its last case.")
        assumed = open_cases.pop()
        if "block" in record(node, "block first last prices remembered"):
            block, first = block_id(node["block"]), whole(node.get("first"), "first period", 1, yard.never - 1)
            last = whole(node.get("last"), "last period", first, yard.never - 1)
            require(len(assumed) < MOST_DEPTH, "It cannot be checked: the tree is too deep.")
            open_cases += [[*assumed, Assumption(block, first, last, is_placed)] for is_placed in (True, False)]
        else:
            shown = -(-priced_value(yard, node, assumed, work) // UNIT)  # rounded up, as relocations are whole
            require(shown >= bound, f"The prices in node {number} of the proof show only {shown}, and not {bound}.")
    require(not open_cases, "The proof leaves a case open.")


def check_overfull(yard: Yard, proof: Any) -> None:
    """A block that must have come by the end of a period, and cannot have left, is in some row then."""
    require(len(items(proof, "proof")) == 1, "A proof by counting has one node.")
    period = whole(record(proof[0], "overfull").get("overfull"), "period", 1, yard.never - 1)
    inside = [block for block, leave in yard.leave.items() if yard.store.get(block, (0,))[-1] <= period < leave[0]]
    slots = sum(map(yard.slots, yard.row_length))
    is_too_long = sum(yard.shape[block].length for block in inside) > sum(yard.row_length.values())
    require(len(inside) > slots or is_too_long, f"The yard has room for all that must be inside in period {period}.")


def check_certificate(yard: Yard, document: Any) -> tuple[int | None, int | None]:
    """Returns the plan's relocations, or None; and the bound, or None if there is no plan. Raises `Refused`."""
    claims = record(document, "format instance lower_bound infeasible plan proof")
    known = f"blockyard-certificate/{yard.version}", "blockyard-certificate/3"
    require(claims.get("format") in known, "The format is not {} or {}.".format(*known))
    require(type(claims.get("infeasible")) is bool, "The key infeasible must be true or false.")
    require(not claims["infeasible"] or claims.get("lower_bound") is None, "With no plan, lower_bound must be null.")
    bound = None if claims["infeasible"] else whole(claims.get("lower_bound"), "lower_bound", 0)
    relocations = None if claims.get("plan") is None else replay(yard, claims["plan"])
    require(relocations is None or (bound is not None and bound <= relocations), "Its plan contradicts its claim.")
    if claims["format"] == "blockyard-certificate/3" and bound is None:
        check_overfull(yard, claims.get("proof"))
    elif claims["format"] == "blockyard-certificate/3":
        check_prices(yard, claims.get("proof"), bound or 0)
    elif bound != 0 or claims.get("proof") != []:  # a bound of 0 needs no proof
        check_inequalities(Relaxation(yard), claims.get("proof"), bound)
    return relocations, bound


def summary(relocations: int | None, bound: int | None) -> str:
    claim = "no plan exists" if bound is None else f"no plan has fewer than {bound} relocations"
    verdict = "optimal" if relocations == bound else "not certified optimal"
    plan = "" if relocations is None else f" The plan has {relocations}, so it is {verdict}."
    return f"It is certified that {claim}.{plan}"


def parse(data: bytes) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "A key is repeated, so the file could be read in two ways.")
        return dict(pairs)

    require(len(data) <= MOST_BYTES and data.count(b"[") + data.count(b"{") <= 2**22, "The file is too large.")
    try:
        return json.loads(data, object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        raise Refused(f"A file is not valid JSON: {error}.") from None


def is_certificate(data: bytes) -> bool:
    try:
        document = parse(data)
    except Refused:  # a broken file still counts, if it says that it is one
        return b"blockyard-certificate" in data.replace(b"\0", b"")
    return type(document) is dict and type(name := document.get("format")) is str and "blockyard-certificate" in name


def main(paths: list[str]) -> int:
    code = 2
    try:
        require(len(paths) == 2, "Give two files: INSTANCE.json CERTIFICATE.json")
        with Path(paths[0]).open("rb") as first, Path(paths[1]).open("rb") as second:
            yard, data = Yard(parse(first.read(MOST_BYTES + 1))), second.read(MOST_BYTES + 1)
        require(is_certificate(data), "The second file is not a certificate.")
        code = 1
        print("valid.", summary(*check_certificate(yard, parse(data))))
    except (Refused, OSError, MemoryError) as fault:
        reason = str(fault).encode("ascii", "backslashreplace").decode() or "The memory ran out."
        print("invalid." if code == 1 else "Error:", reason)
        return code
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
