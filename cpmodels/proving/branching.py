"""Which sums to branch on. Any choice gives a sound proof, and a good one gives a short proof."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from instances.check_certificate import Relaxation

Sum = tuple[int, ...]  # the numbers of some variables
_WHOLE = 1e-5  # a value this near to a whole number counts as one


def sums_of(model: Relaxation) -> list[list[Sum]]:
    """The sums in families, of which the search tries the first ones first.

    One variable says little, since another can often take its place. A sum asks a real question about the plan.
    """
    first_out: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    is_moved = defaultdict(list)
    for number, (sort, *details) in enumerate(model.names):
        if sort in ("out", "arrives"):
            block, period, *rest = details
            first_out[block][period].append(number)
            if sort == "out" and rest[-1]:
                is_moved[block].append(number)
    by_then = [
        tuple(numbers)
        for periods in first_out.values()
        for numbers in accumulate(periods[period] for period in sorted(periods)[:-1])
    ]
    return [
        by_then,  # has the block come out, or arrived, by this period?
        [tuple(numbers) for numbers in is_moved.values()],  # is this initial block relocated?
        [(number,) for number, name in enumerate(model.names) if name[0] == "held"],  # does this row hold this span?
        [(number,) for number, name in enumerate(model.names) if name[0] != "held"],
    ]


def fractional(family: Sequence[Sum], point: Sequence[float]) -> list[tuple[Sum, float]]:
    """The sums whose value is not whole, with that value. Those nearest to a half come first."""
    values = [(variables, sum(map(point.__getitem__, variables))) for variables in family]
    open_sums = [(variables, value) for variables, value in values if _WHOLE < value % 1 < 1 - _WHOLE]
    return sorted(open_sums, key=lambda pair: abs(pair[1] % 1 - 0.5))
