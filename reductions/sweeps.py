"""Cases of MES: how many there are up to a size, and random ones with their answers planted."""

import math
import random
from collections.abc import Iterator, Sequence

from instances.solving.settings import OutOfTime
from reductions.mes import Problem, Sort, solve_mes

_ATTEMPTS = 60


def count_cases(max_size: int) -> int:
    """Σ s! · s² over the sizes s."""
    return sum(math.factorial(s) * s * s for s in range(1, max_size + 1))


def planted_cases(count: int, sizes: Sequence[int], q: int, r: int | None, seed: int) -> Iterator[Problem]:
    """Random cases that take each sort in turn, as far as s, q and r allow it. The default r is ⌈s/q⌉."""
    for index in range(count):
        rng = random.Random(f"{seed}/{index}")
        s = rng.choice(sizes)
        sets = r or -(-s // q)
        allowed: dict[Sort, bool] = {"yes": q * sets >= s, "no-decreasing": sets < s, "no-only-q": q + sets <= s}
        sorts = [sort for sort, possible in allowed.items() if possible]
        yield _plant(sorts[index % len(sorts)], s, q, sets, rng)


def merged_runs(s: int, runs: int, rng: random.Random) -> tuple[int, ...]:
    """A permutation that is made of so many increasing runs of random lengths, which overlap more or less."""
    return _merge(_deal(s, [s] * runs, rng), 0, rng.random() / 2, rng)


def _plant(sort: Sort, s: int, q: int, r: int, rng: random.Random) -> Problem:
    if sort == "yes":
        return Problem(_merge(_deal(s, [q] * min(r, s), rng), 0, 0.0, rng), q, r)
    if sort == "no-decreasing":
        return Problem(_merge(_deal(s - r - 1, [s] * r, rng), r + 1, 0.0, rng), q, r)
    # r increasing runs, one longer than q. The further they are pulled apart, the fewer ways there are to trade
    # vertices between them; a spread of 1 joins every two runs completely, and then the answer is surely no.
    for attempt in range(_ATTEMPTS + 1):
        extra = _deal(s - q - r, [s] * r, rng)
        lengths = [q + 1 + extra[0], *(1 + more for more in extra[1:])]
        rng.shuffle(lengths)
        problem = Problem(_merge(lengths, 0, attempt / _ATTEMPTS, rng), q, r)
        if _is_no(problem):
            break
    return problem


def _is_no(problem: Problem) -> bool:
    """The search is cut off by steps rather than seconds, so that a seed repeats."""
    steps = iter(range(200_000))

    def watch() -> None:
        if next(steps, None) is None:
            raise OutOfTime

    try:
        return solve_mes(problem, watch).sort != "yes"
    except OutOfTime:
        return False


def _deal(count: int, room: list[int], rng: random.Random) -> list[int]:
    lengths = [0] * len(room)
    for _ in range(count):
        lengths[rng.choice([k for k, most in enumerate(room) if lengths[k] < most])] += 1
    return lengths


def _merge(increasing: list[int], decreasing: int, spread: float, rng: random.Random) -> tuple[int, ...]:
    """Scatter runs as points in the plane, each `spread` right of and below the last, and read off their ranks."""

    def rising(length: int, shift: float) -> list[float]:
        return sorted(rng.random() + shift for _ in range(length))

    points = list(zip(rising(decreasing, 0), reversed(rising(decreasing, 0)), strict=True))
    for k, length in enumerate(increasing):
        points += zip(rising(length, k * spread), rising(length, -k * spread), strict=True)
    rank = {point: k for k, point in enumerate(sorted(points, key=lambda point: point[1]), 1)}
    return tuple(rank[point] for point in sorted(points))
