"""The yards that `conform` tries, each with the best plan that we know for it.

A claim is shown to be false by that plan, which the checker has replayed. So a fault rests on no solver of ours.
"""

import json
import random
from collections.abc import Collection, Iterator
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from blockyard._best_known import best_known
from blockyard._catalogue import example
from blockyard._conform.disguises import DISGUISES
from blockyard._conform.ruled_yards import ruled_trap_yards, with_random_rules
from blockyard._conform.yards import random_yard, trap_yards
from blockyard._solve.solve import solve
from instances.checker import check
from instances.errors import InputError
from instances.feasibility import find_overflow
from instances.instance import RULES, Instance
from instances.plan import Plan

# `python benchmarks/conform_yards` writes this file. On each of its yards, every optimal plan does what the line asks.
FILE = Path(__file__).parents[1] / "data" / "conform.jsonl"
TRAPS, RANDOM, LARGE, GIVEN = "known traps", "random tiny yards", "large yards", "the given yard"
ADDED_RULES = "added rules"
_SHIPPED = ("fill50-01", "limited-02", "fill90-02")
_FIRST_RANDOM = 6  # right after the traps, so that a short test has some
_MIXING = 8  # after so many demanding yards come a disguised and a random one
_FREE_SHARE = 0.1  # of the random yards that cost nothing, which show little
_MOST_DRAWS = 12  # for a yard on which the added rules matter
_TINY_BLOCKS = 8
_EXHAUSTIVE_SECONDS = 0.5


class Case(NamedTuple):
    """`need` says what the yard is there to test. `plan` is None if there is no plan."""

    need: str
    yard: Instance
    plan: Plan | None

    @property
    def cost(self) -> int | None:
        """The plan's relocations, by the checker."""
        if self.plan is None:
            return None
        verdict = check(self.yard, self.plan)
        assert verdict.valid, verdict.message
        return verdict.relocations

    @property
    def is_tiny(self) -> bool:
        """Whether any solver should manage it. On the other yards, one that runs out of time or memory is excused."""
        return self.need in (TRAPS, RANDOM, GIVEN, ADDED_RULES) and len(self.yard.blocks) <= _TINY_BLOCKS


def cases(seed: int, handled: Collection[str] = ()) -> Iterator[Case]:
    """The yards under the paper's rules. For a solver that handles added rules, every other yard uses some of those."""
    rules = {rule for rule in RULES if rule in handled} - (set() if "row_lengths" in handled else {"lengths"})
    if not rules:
        return _plain_cases(seed)
    return chain.from_iterable(zip(_plain_cases(seed), _ruled_cases(seed, rules), strict=False))


def _plain_cases(seed: int) -> Iterator[Case]:
    """The traps, the demanding yards, the large ones, and then disguised and random yards without end."""
    yield from (solved(TRAPS, yard) for yard in trap_yards())
    randoms, shipped = _random_cases(seed), demanding_cases()
    yield from (next(randoms) for _ in range(_FIRST_RANDOM))
    small = [case for case in shipped if case.need != LARGE]
    disguised = _disguised_cases([case for case in small if _size(case.yard) < 500 and case.cost], seed)
    for number, case in enumerate(_taking_turns(small), 1):
        yield case
        if number % _MIXING == 0:
            yield from (next(disguised), next(randoms))
    yield from (case for case in shipped if case.need == LARGE)
    yield from (solved(LARGE, example(name)) for name in _SHIPPED)
    while True:
        yield from (next(randoms), next(disguised), next(randoms))


def _ruled_cases(seed: int, rules: set[str]) -> Iterator[Case]:
    """The traps, and then random yards on which the rules matter. Every third of those comes again in a disguise."""
    yield from (solved(ADDED_RULES, yard) for yard in ruled_trap_yards() if yard.rules <= rules)
    rng = random.Random(f"{seed}/rules")
    while True:
        for disguise in DISGUISES.values():
            found = [_ruled_case(rules, rng) for _ in range(3)]
            yield from found
            if plan := found[0].plan:
                yield Case(ADDED_RULES, *disguise(found[0].yard, plan, rng))


def _ruled_case(rules: set[str], rng: random.Random) -> Case:
    """Of a few draws, the first whose optimum is changed by its rules; or else the last."""
    for draw in count():
        plain = random_yard(rng, f"tiny-rules-{rng.getrandbits(20)}")
        yard = with_random_rules(plain, rules, rng)
        if yard.rules and not find_overflow(yard):
            case = solved(ADDED_RULES, yard)
            without = plain.replace(row_capacity=yard.row_capacity)
            if draw >= _MOST_DRAWS or (case.plan and case.cost != solved(RANDOM, without).cost):
                break
    return case


def demanding_cases() -> list[Case]:
    """The yards that ship for this purpose."""
    lines = map(json.loads, FILE.read_text("utf-8").splitlines())
    return [Case(line["need"], Instance(**line["instance"]), Plan(**line["plan"])) for line in lines]


def solved(need: str, yard: Instance, seconds: float = 30) -> Case:
    """A yard with the best plan that can be had within the time. Raises `InputError` if there is no answer by then."""
    if known := best_known(yard):
        return Case(need, yard, known.plan)
    for solver, limit in (("exhaustive", _EXHAUSTIVE_SECONDS), ("stays", seconds)):
        result = solve(yard, solver, time_limit=limit, workers=1)
        if result.interrupted:
            raise KeyboardInterrupt
        if result.status in ("optimal", "infeasible"):
            break
    if result.status == "unknown":
        raise InputError(f"{yard.name} is too large for our exact solvers. Give a smaller yard.")
    return Case(need, yard, result.plan)


def _size(yard: Instance) -> int:
    """About the number of variables in a simple model."""
    return len(yard.blocks) * yard.slots * yard.periods


def _taking_turns(shipped: list[Case]) -> list[Case]:
    """The first and the last yard of each need, then the second from each end, and so on.

    The last are the extreme ones. So a test that is cut short has met each need, in both its forms.
    """
    turn: dict[str, int] = {}
    for need in {case.need for case in shipped}:
        names = [case.yard.name for case in shipped if case.need == need]
        turn |= {name: min(2 * k, 2 * (len(names) - k) - 1) for k, name in enumerate(names)}
    return sorted(shipped, key=lambda case: turn[case.yard.name])


def _random_cases(seed: int) -> Iterator[Case]:
    """None is overfull, since no solver is given such a yard."""
    for number in count(1):
        rng = random.Random(f"{seed}/{number}")
        yard = random_yard(rng, f"tiny-{seed}-{number}")
        if not find_overflow(yard) and ((case := solved(RANDOM, yard)).cost != 0 or rng.random() < _FREE_SHARE):
            yield case


def _disguised_cases(plain: list[Case], seed: int) -> Iterator[Case]:
    rng = random.Random(seed)
    while True:
        for need, disguise in DISGUISES.items():
            _, yard, plan = rng.choice(plain)
            assert plan is not None
            yield Case(need, *disguise(yard, plan, rng))
