"""Mutual exclusion scheduling (MES) on permutation graphs. Nothing here knows of yards."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import TYPE_CHECKING, Any, Literal

from instances.errors import InputError, listed, require_whole, shortened
from instances.plain import plain

if TYPE_CHECKING:
    import networkx as nx

Partition = Sequence[Sequence[int]]
Sort = Literal["yes", "no-decreasing", "no-too-few-places", "no-only-q"]
_Sets = tuple[tuple[int, int], ...]
_MOST_REMEMBERED = 2_000_000


@dataclass(frozen=True)
class Problem:
    """Can the graph of `permutation` be split into at most `r` independent sets of at most `q` vertices?"""

    permutation: tuple[int, ...]
    q: int
    r: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "permutation", _as_permutation(self.permutation))
        for name in ("q", "r"):
            object.__setattr__(self, name, plain(getattr(self, name)))
            require_whole(name, getattr(self, name), 1)

    @property
    def s(self) -> int:
        """The number of vertices."""
        return len(self.permutation)

    def __str__(self) -> str:
        return f"p = ({','.join(map(str, self.permutation))}), q = {self.q}, r = {self.r}"


@dataclass(frozen=True)
class MesAnswer:
    """A partition for a yes; for a no, the reason, with the decreasing subsequence if that is it."""

    sort: Sort
    reason: str
    partition: tuple[tuple[int, ...], ...] | None = None
    clique: tuple[int, ...] = ()

    @property
    def certificate(self) -> tuple[tuple[int, ...], ...] | None:
        """The partition, by the name that any source problem gives it."""
        return self.partition


def permutation_graph(permutation: Sequence[int]) -> "nx.Graph[int]":
    """The graph that joins i < j when j comes before i."""
    import networkx as nx

    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(sorted(permutation))
    graph.add_edges_from((later, earlier) for earlier, later in combinations(permutation, 2) if earlier > later)
    return graph


_graph_of = lru_cache(maxsize=8)(permutation_graph)  # a sweep asks for one graph many times running


def partition_fault(problem: Problem, partition: Partition) -> str | None:
    """Why this is no certificate of a yes, or None if it is one. The judge is the graph, not the sequence."""
    graph = _graph_of(problem.permutation)
    try:
        sets = [vertices for part in partition if (vertices := sorted(part))]
        if sorted(vertex for part in sets for vertex in part) != list(graph):
            return f"it does not hold each of the vertices 1..{problem.s} exactly once"
    except TypeError:
        return f"{shortened(repr(partition))} is not a list of sets of vertices"
    if len(sets) > problem.r:
        return f"it has {len(sets)} sets, but r is {problem.r}"
    for part in sets:
        if len(part) > problem.q:
            return f"the set {{{listed(part)}}} has {len(part)} vertices, but q is {problem.q}"
        for u, v in combinations(part, 2):
            if graph.has_edge(u, v):
                return f"the set {{{listed(part)}}} holds the edge {u}-{v}"
    return None


def solve_mes(problem: Problem, watch: Callable[[], None] = lambda: None) -> MesAnswer:
    """Decide the problem exactly. `watch` is called now and then, and may raise to stop the search."""
    s, q, r = problem.s, problem.q, problem.r
    clique = longest_decreasing(problem.permutation)
    if len(clique) > r:  # its vertices are pairwise joined, so each needs a set of its own
        reason = f"the decreasing subsequence {listed(clique, 40)} is a clique of {len(clique)}, more than r = {r}"
        return MesAnswer("no-decreasing", reason, clique=clique)
    if q * r < s:
        return MesAnswer("no-too-few-places", f"q * r = {q * r} places are fewer than the s = {s} vertices")
    partition = _search(problem, watch)
    if partition is None:
        reason = "no decreasing subsequence is longer than r, and q * r >= s, but an exhaustive search found no split"
        return MesAnswer("no-only-q", reason)
    return MesAnswer("yes", "there is a partition", partition)


def longest_decreasing(permutation: Sequence[int]) -> tuple[int, ...]:
    """A longest decreasing subsequence, by patience sorting."""
    tails: list[int] = []  # negated, so that they rise
    before: dict[int, int] = {}
    for vertex in permutation:
        at = bisect_left(tails, -vertex)
        before[vertex] = -tails[at - 1] if at else 0
        tails[at : at + 1] = [-vertex]
    chain = [-tails[-1]]
    while before[chain[-1]]:
        chain.append(before[chain[-1]])
    return tuple(reversed(chain))


def _search(problem: Problem, watch: Callable[[], None]) -> tuple[tuple[int, ...], ...] | None:
    """Extend increasing subsequences from left to right. A set's future depends only on its last vertex and size."""

    def extensions(state: _Sets, vertex: int) -> Iterator[tuple[int, _Sets]]:
        for k, (last, size) in reversed(list(enumerate(state))):
            if last < vertex and size < problem.q:
                yield last, tuple(sorted((*state[:k], (vertex, size + 1), *state[k + 1 :])))

    order = problem.permutation
    seen: set[_Sets] = set()
    follows: dict[int, int] = {}
    path = [extensions(((0, 0),) * min(problem.r, problem.s), order[0])]
    while path:
        watch()
        last, state = next(((last, state) for last, state in path[-1] if state not in seen), (0, ()))
        if not state:
            path.pop()
            continue
        if len(seen) * len(state) > _MOST_REMEMBERED:
            seen.clear()
        seen.add(state)
        follows[order[len(path) - 1]] = last
        if len(path) == problem.s:
            ending: dict[int, tuple[int, ...]] = {}
            for vertex in order:
                ending[vertex] = (*ending.pop(follows[vertex], ()), vertex)
            return tuple(sorted(ending.values()))
        path.append(extensions(state, order[len(path)]))
    return None


def _as_permutation(given: Any) -> tuple[int, ...]:
    advice = "List each of 1..s once, as in 3,1,4,2."
    try:
        words = given.strip("()[] ").replace(",", " ").split() if isinstance(given, str) else list(given)
        numbers = tuple(int(word) if isinstance(word, str) else word.__index__() for word in words)
    except (TypeError, ValueError, AttributeError):
        raise InputError(f"The permutation {shortened(repr(given))} is not a list of whole numbers. {advice}") from None
    if not numbers:
        raise InputError(f"The permutation is empty. {advice}")
    if missing := sorted(set(range(1, len(numbers) + 1)) - set(numbers)):
        raise InputError(
            f"{listed(numbers)} is not a permutation of 1..{len(numbers)}: it lacks {listed(missing)}. {advice}"
        )
    return numbers
