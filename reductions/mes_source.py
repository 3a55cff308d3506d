"""MES as a source problem: its cases, all its certificates, and its smaller cases."""

from collections.abc import Iterator
from itertools import permutations, product
from random import Random
from typing import Any

from reductions.mes import Partition, Problem, partition_fault, solve_mes
from reductions.source import Source

_Sets = tuple[tuple[int, ...], ...]


def cases(s: int) -> Iterator[Problem]:
    """Every permutation of size s, with every q and r in 1..s."""
    sizes = range(1, s + 1)
    return (Problem(*case) for case in product(permutations(sizes), sizes, sizes))


def edge_cases(s: int) -> Iterator[Problem]:
    """Every permutation with q or r above s. Near q = 2s + 1, the rows of Theorem 1 run out of fillers."""
    every_q = sorted({*range(1, s + 2), 2 * s, 2 * s + 1, 2 * s + 2})
    pairs = [(q, r) for q in every_q for r in range(1, s + 2) if max(q, r) > s]
    return (Problem(permutation, q, r) for permutation in permutations(range(1, s + 1)) for q, r in pairs)


def partitions(problem: Problem) -> Iterator[_Sets]:
    """Every split, with its sets in every order. Each comes twice: with the vertices of a set rising, and falling."""
    for sets in _splits(problem, ()):
        for ordered in permutations(sets):
            yield ordered
            if len(sets) < problem.s:
                yield tuple(part[::-1] for part in ordered)


def _splits(problem: Problem, sets: _Sets) -> Iterator[_Sets]:
    """The next vertex of p may join any set that it keeps rising, or begin a new one."""
    done = sum(map(len, sets))
    if done == problem.s:
        yield sets
        return
    vertex = problem.permutation[done]
    for k, part in enumerate(sets):
        if part[-1] < vertex and len(part) < problem.q:
            yield from _splits(problem, (*sets[:k], (*part, vertex), *sets[k + 1 :]))
    if len(sets) < problem.r:
        yield from _splits(problem, (*sets, (vertex,)))


def drawn(problem: Problem, partition: Partition, rng: Random) -> _Sets:
    """Another split, in a random order. Each vertex in turn tries to move to another set, or to a new one."""
    place = {vertex: k for k, vertex in enumerate(problem.permutation)}
    sets = [list(part) for part in partition] + [[] for _ in range(min(problem.r, problem.s) - len(partition))]
    for vertex in problem.permutation:
        goal = rng.choice(sets)
        if len(goal) < problem.q and all((other < vertex) == (place[other] < place[vertex]) for other in goal):
            next(part for part in sets if vertex in part).remove(vertex)
            goal.append(vertex)
    return tuple(tuple(rng.sample(part, len(part))) for part in rng.sample(sets, len(sets)) if part)


def tidied(partition: Any) -> Any:
    """Sorted lists, if it has the shape of a partition."""
    try:
        return [sorted(part) for part in partition]
    except TypeError:
        return partition


def smaller(problem: Problem) -> Iterator[Problem]:
    """Drop a vertex, lower q or r, or do both. q may fall by 2, so that a case with q = 2s + 1 can stay one."""
    order, q, r = problem.permutation, problem.q, problem.r
    lowered = [(q - less_q, r - less_r) for less_q in (0, 1, 2) for less_r in (0, 1) if q > less_q and r > less_r]
    for new_q, new_r in lowered:
        for gone in order if problem.s > 1 else ():
            yield Problem(tuple(v - (v > gone) for v in order if v != gone), new_q, new_r)
        if (new_q, new_r) != (q, r):
            yield Problem(order, new_q, new_r)


MES = Source(
    "MES", cases, partitions, partition_fault, smaller, edge_cases, _decide=solve_mes, _draw=drawn, _tidy=tidied
)
