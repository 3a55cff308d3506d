"""Random numbers from a linear congruential generator. They are the same whether or not the code is compiled."""

from heuristic.compiled.marks import inlined
from heuristic.search.kernel.state import State

# The constants of drand48, from POSIX.
_MULTIPLIER = 0x5DEECE66D
_INCREMENT = 11
STATES = 2**48


@inlined
def uniform(state: State) -> float:
    """A number from 0 up to 1, without 1."""
    drawn = (int(state.move.random) * _MULTIPLIER + _INCREMENT) & (STATES - 1)
    state.move.random = drawn
    return drawn * (1 / STATES)


@inlined
def below(state: State, count: int) -> int:
    """A whole number from 0 up to `count`, without `count`."""
    return int(uniform(state) * count)
