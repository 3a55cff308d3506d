"""Make the yards of `conform` afresh: python benchmarks/conform_yards 24000

It draws so many tiny yards, and lists all the optimal plans of each. It keeps some that between them need every trait.
"""

import json
import random
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import combinations, count, islice
from typing import NamedTuple

from families import families
from optimal_plans import TooMany, as_plan, optimal_plans
from traits import Trait, timing_traits, traits

import blockyard
from blockyard import Instance, Plan
from blockyard._conform.cases import FILE, LARGE

MOST_BLOCKS, MOST_PLANS, MOST_TURNS = 10, 300, 6000
YARDS_FOR_A_TRAIT = 2
YARDS_FOR_PAIRS = 30  # more, for the pairs of traits that the first ones do not need together
LARGE_SIZES = [(3, 4, 8), (4, 4, 6), (3, 6, 6), (5, 3, 7), (2, 7, 8), (6, 4, 6), (5, 5, 8), (8, 5, 8)]


class Found(NamedTuple):
    yard: Instance
    plan: Plan
    needs: frozenset[Trait]

    @property
    def size(self) -> int:
        return len(self.yard.blocks) * self.yard.slots * self.yard.periods


def drawn(rng: random.Random) -> Instance:
    """A crowded yard, to which a few changes have been made."""
    rows, capacity = rng.choice([(1, 5), (2, 2), (2, 3), (2, 3), (2, 4), (2, 5), (3, 2), (3, 3), (3, 3), (4, 2)])
    yard = Instance(periods=rng.randint(3, 7), row_capacity=capacity, rows=[[]] * rows)
    for _ in range(rng.randint(10, 30)):
        yard = changed(yard, rng)
    return yard


def changed(yard: Instance, rng: random.Random) -> Instance:
    """The yard with one block added, dropped or given new windows, or with another move limit."""
    block = rng.choice("abcdefghij"[:MOST_BLOCKS])
    rows = [[other for other in row if other != block] for row in yard.rows]
    store, retrieve = ({b: w for b, w in side.items() if b != block} for side in (yard.store, yard.retrieve))
    split, choice = rng.randint(1, yard.periods), rng.random()

    def window(first: int, last: int) -> list[int]:
        return rng.sample(range(first, last + 1), min(rng.choice((1, 1, 1, 2, 2, 3, 4)), last - first + 1))

    if choice < 0.04:
        return yard.replace(move_limit=rng.choice([None, None, 2, 3, 4, 5]))
    if choice < 0.5:
        row, split = rng.choice(rows), 0
        row.insert(rng.randint(0, len(row)), block)
    elif choice < 0.9:
        store[block] = window(1, split)
    if choice < 0.9 and split < yard.periods and rng.random() < 0.8:
        retrieve[block] = window(split + 1, yard.periods)
    with suppress(blockyard.InputError):
        if not blockyard.find_overflow(other := yard.replace(rows=rows, store=store, retrieve=retrieve)):
            return other
    return yard


def made_alike(yard: Instance, rng: random.Random) -> Instance:
    """The yard under a tight move limit, and often with one block's windows given to another."""
    yard = yard.replace(move_limit=rng.choice([1, 2, 2, 3]) if rng.random() < 0.2 else min(yard.move_limit or 2, 3))
    if len(yard.blocks) > 1 and rng.random() < 0.6:
        model, copy = rng.sample(yard.blocks, 2)
        store, retrieve = dict(yard.store), dict(yard.retrieve)
        for side in (store, retrieve):
            if model in side and copy in side:
                side[copy] = side[model]
        with suppress(blockyard.InputError):
            return yard.replace(store=store, retrieve=retrieve)
    return yard


def examined(yard: Instance, traits: Callable) -> Found | None:
    with suppress(TooMany):
        if plans := optimal_plans(yard, MOST_PLANS, MOST_TURNS):
            needs = set.intersection(*(traits(yard, turns) for turns in plans))
            return Found(yard, as_plan(plans[0]), frozenset(needs))
    return None


def search(seed: int, draws: int, for_timing: bool) -> list[Found]:
    """Most draws change a yard that needs a rare trait, since its neighbours may need a rarer one."""
    rng, seen = random.Random(seed), Counter()
    keepers: dict[Trait, list[Found]] = defaultdict(list)
    for _ in range(draws):
        if keepers and rng.random() < 0.8:
            [trait] = rng.choices(list(keepers), [1 / seen[trait] for trait in keepers])
            yard = rng.choice(keepers[trait]).yard
            for _ in range(rng.randint(1, 3)):
                yard = changed(yard, rng)
        else:
            yard = drawn(rng)
        found = examined(made_alike(yard, rng), timing_traits) if for_timing else examined(yard, traits)
        for trait in sorted(found.needs) if found else ():
            seen[trait] += 1
            if all(found.needs != other.needs for other in keepers[trait]):
                keepers[trait] = sorted([*keepers[trait], found], key=lambda f: f.size**0.5 / len(f.needs))[:4]
    return list({found.yard.to_json(): found for kept in keepers.values() for found in kept}.values())


def chosen(candidates: list[Found], for_pairs: int) -> Iterator[tuple[Found, Trait]]:
    """Greedily, the yards that need the most for their size. Each comes with its rarest trait."""
    rarity = Counter(trait for found in candidates for trait in found.needs)
    covered, pairs = Counter(), set()

    def new_traits(found: Found) -> float:
        return sum(1 / (1 + 3 * covered[trait]) for trait in found.needs if covered[trait] < YARDS_FOR_A_TRAIT)

    def new_pairs(found: Found) -> int:
        return len(set(combinations(sorted(found.needs), 2)) - pairs)

    for gain, most in ((new_traits, len(candidates)), (new_pairs, for_pairs)):
        for _ in range(most):
            best = max(candidates, key=lambda found, gain=gain: gain(found) / found.size**0.5)
            if not gain(best):
                break
            candidates.remove(best)
            yield best, min(sorted(best.needs), key=lambda trait: (covered[trait], rarity[trait]))
            covered.update(best.needs)
            pairs |= set(combinations(sorted(best.needs), 2))


def large_yards() -> Iterator[Instance]:
    """Past the reach of exhaustive search, and not solved by two-phase."""
    for rows, capacity, periods in LARGE_SIZES:
        knobs = {"turnover": 0.8, "leave_again": 0.5, "min_window": 1, "max_window": 2}
        yards = (blockyard.generate(rows, capacity, periods, 0.9, seed=seed, **knobs) for seed in count())
        hard = (y for y in yards if blockyard.solve(y).relocations < blockyard.solve(y, "two-phase").relocations)
        yield from (yard.replace(meta={}) for yard in islice(hard, 1))


def found_yards(draws: int, for_timing: bool) -> list[tuple[str, str, Instance, Plan]]:
    with ProcessPoolExecutor(2) as pool:
        parts = pool.map(search, (0, 1), [draws // 2] * 2, [for_timing] * 2)
    picks = chosen([found for part in parts for found in part], YARDS_FOR_PAIRS // (6 if for_timing else 1))
    return [(need, asks, found.yard, found.plan) for found, (need, asks) in picks]


def lines(draws: int) -> Iterator[dict]:
    cases = found_yards(draws, for_timing=False) + found_yards(draws, for_timing=True)
    solved = [*families(), *((LARGE, "an optimum that two-phase misses", yard) for yard in large_yards())]
    cases += [(need, asks, yard, blockyard.solve(yard, "stays").plan) for need, asks, yard in solved]
    for number, (need, asks, yard, plan) in enumerate(cases, 1):
        instance = yard.replace(name=f"demanding-{number}").to_dict()
        yield {"need": need, "asks": asks, "instance": instance, "plan": plan.to_dict()}


if __name__ == "__main__":
    FILE.write_text(
        "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines(int(sys.argv[1]))), "utf-8"
    )
