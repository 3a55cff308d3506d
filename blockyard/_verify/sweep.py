"""Which cases a run of `verify` tries, and how hard it tries the two maps on each."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from instances.errors import InputError, require_whole, shortened
from reductions.mes import Problem
from reductions.mes_source import MES
from reductions.source import Source
from reductions.sweeps import count_cases, planted_cases
from reductions.verifier import listed_by

_MOST_CASES = 5_000_000  # size 8 of MES is under it; size 9 would take days on two cores
MOST_TRIES = 1000  # for a single case
_PLANTED_TRIES = 8
# Further inputs for each map, by how many cases there are of one size. The 384 of MES of size 4 get all their plans.
_TRIES = {
    "cases": ((400, 300), (1000, 16), (5000, 3), (math.inf, 1)),
    "edge_cases": ((400, 300), (1000, 16), (5000, 2), (math.inf, 0)),
}


class Item(NamedTuple):
    """One case. The first three fields give its place in the sweep, and the failure that comes first is reported."""

    is_edge: bool
    size: int
    number: int
    problem: Any
    tries: int


class Sweep(NamedTuple):
    """`total` leaves the edge cases out."""

    items: Iterator[Item]
    total: int


def one_case(source: Source, permutation: Sequence[int] | str, q: int | None, r: int | None) -> Sweep:
    """One case of MES."""
    _require_mes(source, "--permutation")
    if q is None or r is None:
        raise InputError("--permutation needs both -q, the most vertices in a set, and -r, the most sets.")
    problem = Problem(permutation, q, r)  # type: ignore[arg-type]
    return Sweep(iter([Item(False, problem.s, 1, problem, MOST_TRIES)]), 1)


def numbered_case(source: Source, place: str) -> Sweep:
    """The case that `place_of` names, of any source."""
    size, _, number = str(place).partition(":")
    if not (size.isdecimal() and number.removeprefix("e").isdecimal() and len(place) < 16 and int(size) > 0):
        raise InputError(
            f'--case is "{shortened(str(place))}". Give a size and the number of a case of it, as in 3:17.'
        )
    is_edge, wanted = number.startswith("e"), int(number.removeprefix("e"))
    listing = enumerate(islice(listed_by(source, "edge_cases" if is_edge else "cases", int(size)), _MOST_CASES), 1)
    for _, problem in (pair for pair in listing if pair[0] == wanted):
        return Sweep(iter([Item(False, int(size), wanted, problem, MOST_TRIES)]), 1)
    raise InputError(f"{source.name} has no case {place}. The cases of each size count from 1.")


def place_of(item: Item) -> str:
    """`3:17` is the 17th case of size 3, and `3:e17` the 17th of its edge cases."""
    return f"{item.size}:{'e' * item.is_edge}{item.number}"


def all_cases(source: Source, max_size: int) -> Sweep:
    """Every case up to a size, with the edge cases in between."""
    require_whole("--max-size", max_size, 1)
    if source is MES:
        _require_small_mes(max_size)
    counts: dict[tuple[str, int], int] = {}
    for size in range(1, max_size + 1):
        for part in ("cases", "edge_cases"):
            counts[part, size] = sum(1 for _ in islice(listed_by(source, part, size), _MOST_CASES + 1))
        total = sum(count for (part, _), count in counts.items() if part == "cases")
        if max(total, counts["edge_cases", size]) > _MOST_CASES:
            raise InputError(f"{source.name} has over {_MOST_CASES:,} cases up to size {size}. Lower --max-size.")
    if not total:
        raise InputError(f"{source.name} has no case up to size {max_size}. Raise --max-size.")

    def items(part: str, size: int) -> Iterator[Item]:
        tries = next(tries for most, tries in _TRIES[part] if counts[part, size] <= most)
        numbered = enumerate(listed_by(source, part, size), 1)
        return (Item(part == "edge_cases", size, number, problem, tries) for number, problem in numbered)

    pairs = (pair for s in range(1, max_size + 1) for pair in zip_longest(items("cases", s), items("edge_cases", s)))
    return Sweep((item for pair in pairs for item in pair if item), total)


def planted(
    source: Source, count: int, size: int | Sequence[int] | None, q: int | None, r: int | None, seed: int
) -> Sweep:
    """Random cases of MES."""
    _require_mes(source, "--random")
    sizes = [18] if size is None else [size] if isinstance(size, int) else size
    for name, value in (("--random", count), ("--size", min(sizes, default=0)), ("q", 6 if q is None else q)):
        require_whole(name, value, 1)
    require_whole("r", 1 if r is None else r, 1)
    if max(sizes) > 1000:
        raise InputError(f"--size is {max(sizes):,}, past the limit of 1,000 for random cases. Give a smaller one.")
    _require_finishable(count)
    problems = enumerate(planted_cases(count, sizes, q or 6, r, seed), 1)
    return Sweep((Item(False, problem.s, number, problem, _PLANTED_TRIES) for number, problem in problems), count)


def _require_mes(source: Source, flag: str) -> None:
    if source is not MES:
        raise InputError(f"{flag} is for MES, but this reduction starts from {source.name}. Give --max-size or --case.")


def _require_small_mes(max_size: int) -> None:
    """The cases of MES are counted by a formula, so that too large a sweep is refused at once."""
    if max_size > 30:
        digits = (math.lgamma(min(max_size, 10**15) + 1) + 2 * math.log(max_size)) / math.log(10)
        raise InputError(f"A sweep to that size has over 10^{int(digits)} cases. Keep to size 8, or use --random.")
    _require_finishable(count_cases(max_size))


def _require_finishable(cases: int) -> None:
    if cases > _MOST_CASES:
        raise InputError(
            f"The sweep has {cases:,} cases, past the limit of {_MOST_CASES:,}. "
            "Keep --max-size to 8, and try larger sizes with --random 100 --size S."
        )
