"""Two solvers, yard by yard: wins, ties and losses, and whether chance could explain them."""

import math
from collections import Counter, defaultdict
from itertools import combinations
from statistics import geometric_mean

from blockyard._bench.credit import Credit, Group, shared_runs
from blockyard._bench.measures import Measures, by_solver
from blockyard._bench.sheets import Sheet, Value
from blockyard._bench.tables import warnings_of

# Two times that differ by less than either of these are a tie.
_NOISE_SHARE, _NOISE_SECONDS = 0.1, 0.01
_WIN, _TIE, _LOSS = 1, 0, -1


def pairs_sheet(measures: Measures) -> Sheet:
    """Two lines for each pair of solvers. A yard counts once, since its seeds are not independent of one another."""
    lines: list[list[Value]] = []
    for (first, ours), (second, theirs) in combinations(by_solver(measures.credits).items(), 2):
        yards: dict[str, list[Group]] = defaultdict(list)
        for group in shared_runs([*ours, *theirs]):
            yards[group[first].run.instance].append(group)
        for measure, compare in (("plan", _by_plan), ("time", _by_time)):
            outcomes = Counter(compare([g[first] for g in gs], [g[second] for g in gs]) for gs in yards.values())
            wins, ties, losses = outcomes[_WIN], outcomes[_TIE], outcomes[_LOSS]
            lines.append([first, second, measure, len(yards), wins, ties, losses, sign_test(wins, losses)])
    notes = [
        "A win is a yard on which the solver beats the other, over all seeds. By plan, the winner has a plan in more "
        "runs, or else fewer relocations. By time, it has more proofs, or else a time that is shorter by over "
        f"{100 * _NOISE_SHARE:g} % and over {_NOISE_SECONDS:g} s.",
        "p is from the exact two-sided sign test, which leaves ties out. It is not corrected for the number of pairs.",
    ]
    header = ["solver", "against", "by", "yards", "wins", "ties", "losses", "p"]
    return Sheet(header, lines, 3, notes, warnings_of(measures, has_means=False))


def sign_test(wins: int, losses: int) -> float:
    """The chance of a split at least so uneven, if each yard were won by the toss of a coin.

    It uses only who won. So it stays right where a run ended at its limit, and its true time is not known.
    """
    tosses = wins + losses
    return min(1.0, 2 * sum(math.comb(tosses, k) for k in range(min(wins, losses) + 1)) / (1 << tosses))


def _by_plan(ours: list[Credit], theirs: list[Credit]) -> int:
    plans = [[credit.relocations for credit in runs if credit.relocations is not None] for runs in (ours, theirs)]
    return _sign(len(plans[0]) - len(plans[1])) or _sign(sum(plans[1]) - sum(plans[0]))


def _by_time(ours: list[Credit], theirs: list[Credit]) -> int:
    proofs = [[credit.time_to_proof for credit in runs if credit.solved] for runs in (ours, theirs)]
    if len(proofs[0]) != len(proofs[1]) or not proofs[0]:
        return _sign(len(proofs[0]) - len(proofs[1]))
    our_time, their_time = map(geometric_mean, proofs)
    is_noise = abs(our_time - their_time) <= max(_NOISE_SECONDS, _NOISE_SHARE * max(our_time, their_time))
    return _TIE if is_noise else _sign(their_time - our_time)


def _sign(number: float) -> int:
    return (number > 0) - (number < 0)
