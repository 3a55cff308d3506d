"""A reduction from a problem of your own:

    blockyard verify --max-size 3 --reduction my_source.py:meetings

The problem. Each of n people is free on some of the days 1..n. Can each get a day of their own, on which they are free?

The yard. Each person is a block, alone in a row of one slot. Its retrieve window holds the days on which that person is
free. The move limit is 1, and the budget is 0.

The proof. No block is ever in front of another, so every plan costs 0. A plan only chooses a period in each block's
window, and the move limit says that no two blocks share a period. That is exactly a choice of days. So the yard has a
plan if and only if the answer is yes.

This is no proof of hardness: the problem is a matching, and is easy. It shows that the move limit alone can pose one.
"""

from itertools import combinations, combinations_with_replacement, product

import blockyard


def cases(n):
    """A case has a tuple of free days for each person. The order of the people makes no difference."""
    choices = [days for count in range(1, n + 1) for days in combinations(range(1, n + 1), count)]
    return combinations_with_replacement(choices, n)


def certificates(free):
    """Brute force. A certificate has a day for each person."""
    return (days for days in product(*free) if len(set(days)) == len(days))


def fault(free, days):
    if len(days) != len(free) or any(day not in own for day, own in zip(days, free, strict=True)):
        return "not everyone has a day on which they are free"
    return None if len(set(days)) == len(days) else "two people share a day"


def smaller(free):
    """One person fewer, or one free day fewer."""
    for k, own in enumerate(free):
        if len(free) > 1:
            yield free[:k] + free[k + 1 :]
        for fewer in combinations(own, len(own) - 1) if len(own) > 1 else ():
            yield (*free[:k], fewer, *free[k + 1 :])


def build(free):
    retrieve = {f"person{k}": days for k, days in enumerate(free)}
    rows, periods = [[block] for block in retrieve], max(map(max, free))
    return blockyard.Instance(periods=periods, row_capacity=1, rows=rows, retrieve=retrieve, move_limit=1), 0


def to_plan(free, days):
    return blockyard.Plan.from_periods({day: [f"person{k}"] for k, day in enumerate(days)}, {})


def to_certificate(free, plan):
    day = {block: step.period for step in plan.steps for block in step.retrieve}
    return tuple(day[f"person{k}"] for k in range(len(free)))


source = blockyard.Source("distinct days", cases, certificates, fault, smaller)
meetings = blockyard.Reduction(build, to_plan, to_certificate=to_certificate, source=source)
