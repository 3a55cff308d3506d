"""A model argument for a "no", which a teacher can check by hand.

The vertices of a clique need a set each, so they name the sets. Each other vertex is then placed where it must go.
Where it has a choice, each is tried in turn. Each ends with a vertex that fits nowhere, or a set of wrong size.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from string import ascii_uppercase

from instances.errors import listed
from reductions.mes import Problem, permutation_graph

_MOST_CLIQUES = 6  # are tried, for the shortest argument
_Sets = tuple[tuple[int, ...], ...]


def argument_against(problem: Problem) -> str:
    """The case must be a no that has a clique of exactly r vertices, as those of a homework are."""
    prover = _Prover(problem)
    return min((prover.starting_from(clique) for clique in islice(prover.cliques(), _MOST_CLIQUES)), key=len)


class _Prover:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._graph = problem, permutation_graph(problem.permutation)
        self._fewest = problem.s - (problem.r - 1) * problem.q  # in one set, if all the others are full

    def cliques(self) -> Iterator[tuple[int, ...]]:
        """The decreasing subsequences of r vertices."""
        chosen = combinations(self._problem.permutation, self._problem.r)
        return (vertices for vertices in chosen if list(vertices) == sorted(vertices, reverse=True))

    def starting_from(self, clique: Sequence[int]) -> str:
        """The whole argument."""
        places = listed((f"{vertex} in {ascii_uppercase[k]}" for k, vertex in enumerate(clique)), 99)
        start = f"Any two of {listed(clique, 99)} are joined, so each needs its own set: {places}."
        return " ".join([start, *self._refute(tuple((vertex,) for vertex in clique), ""), "So there is no split."])

    def _refute(self, sets: _Sets, case: str) -> Iterator[str]:
        left = [vertex for vertex in sorted(self._graph) if not any(vertex in held for held in sets)]
        choices = {vertex: [k for k, held in enumerate(sets) if self._fits(vertex, held)] for vertex in left}
        vertex = min(left, key=lambda vertex: len(choices[vertex]))
        barred = "; ".join(self._why_not(vertex, sets, k) for k in range(len(sets)) if k not in choices[vertex])
        if not choices[vertex]:
            yield f"Now {vertex} fits nowhere ({barred})."
        elif shortage := self._shortage(sets, choices):
            yield shortage
        elif len(choices[vertex]) == 1:
            [k] = choices[vertex]
            yield f"{vertex} must go into {ascii_uppercase[k]} ({barred})."
            yield from self._refute(_with(sets, k, vertex), case)
        else:
            names = " or ".join(ascii_uppercase[k] for k in choices[vertex])
            yield f"{vertex} can go into {names}{f' ({barred})' * bool(barred)}."
            for number, k in enumerate(choices[vertex], 1):
                yield f"Case {case}{number}: {vertex} is in {ascii_uppercase[k]}."
                yield from self._refute(_with(sets, k, vertex), f"{case}{number}.")

    def _shortage(self, sets: _Sets, choices: dict[int, list[int]]) -> str | None:
        """A set that cannot get its share, or that too many vertices need."""
        for k, held in enumerate(sets):
            name, guests = ascii_uppercase[k], [vertex for vertex, its in choices.items() if k in its]
            if len(held) + len(guests) < self._fewest:
                others = f"only {listed(guests, 99)}" if guests else "no other vertex"
                return f"{name} needs {self._fewest} vertices, or the others would overflow, but {others} can join it."
            if len(held) + len(bound := [v for v in guests if choices[v] == [k]]) > self._problem.q:
                return f"{listed(bound, 99)} fit only into {name}, which would then have more than {self._problem.q}."
        return None

    def _fits(self, vertex: int, held: Sequence[int]) -> bool:
        return len(held) < self._problem.q and not any(self._graph.has_edge(vertex, other) for other in held)

    def _why_not(self, vertex: int, sets: _Sets, k: int) -> str:
        joined = next((other for other in sets[k] if self._graph.has_edge(vertex, other)), None)
        return f"it is joined to {joined} in {ascii_uppercase[k]}" if joined else f"{ascii_uppercase[k]} is full"


def _with(sets: _Sets, k: int, vertex: int) -> _Sets:
    return (*sets[:k], (*sets[k], vertex), *sets[k + 1 :])
