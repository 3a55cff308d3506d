"""Cases of like difficulty, of which half have the answer yes.

All have the same s, q and r, and about as many edges. In none does counting give the answer away: the edges alone need
exactly r sets, and there are enough places. A yes is never one that the obvious greedy rule solves.
"""

from random import Random
from statistics import median_low

from instances.errors import InputError
from reductions.mes import Problem, longest_decreasing, permutation_graph, solve_mes
from reductions.sweeps import merged_runs

_CHOICE = 4  # so many times as many cases are drawn as are needed, to choose the most alike
_DRAWS = 150  # at most, for each case that is wanted


def like_cases(count: int, s: int, q: int, r: int, seed: int) -> list[Problem]:
    """So many different cases, in a random order."""
    rng = Random(seed)
    yes_count = (count + rng.randrange(2)) // 2
    wanted = {"yes": yes_count, "no-only-q": count - yes_count}
    pools = _pools(s, q, r, _CHOICE * count, rng)
    if any(len(pools[sort]) < number for sort, number in wanted.items()):
        raise InputError(
            f"With s = {s}, q = {q} and r = {r}, only {len(pools['yes']):,} yes and {len(pools['no-only-q']):,} no "
            f"cases of like difficulty were found. Raise --size, or bring q × r nearer to it."
        )
    edges = {problem: len(permutation_graph(problem.permutation).edges) for pool in pools.values() for problem in pool}
    usual = median_low(edges.values())
    nearest = {sort: sorted(pool, key=lambda problem: abs(edges[problem] - usual)) for sort, pool in pools.items()}
    return rng.sample([problem for sort, number in wanted.items() for problem in nearest[sort][:number]], count)


def _pools(s: int, q: int, r: int, size: int, rng: Random) -> dict[str, list[Problem]]:
    """Both sorts are drawn in one way, so that the look of a case does not tell its answer."""
    pools: dict[str, dict[Problem, None]] = {"yes": {}, "no-only-q": {}}
    for _ in range(_DRAWS * max(size, 100)):
        problem = Problem(merged_runs(s, r, rng), q, r)
        if len(longest_decreasing(problem.permutation)) == r and not _greedy_solves(problem):
            pools[solve_mes(problem).sort][problem] = None
            if min(map(len, pools.values())) >= size:
                break
    return {sort: list(pool)[:size] for sort, pool in pools.items()}


def _greedy_solves(problem: Problem) -> bool:
    """Each vertex, as it comes out, goes to the row that fits it most tightly. Only then is a new row begun."""
    rows: list[list[int]] = []
    for vertex in reversed(problem.permutation):
        fitting = [row for row in rows if row[-1] > vertex and len(row) < problem.q]
        if fitting:
            min(fitting, key=lambda row: row[-1]).append(vertex)
        else:
            rows.append([vertex])
    return len(rows) <= problem.r
