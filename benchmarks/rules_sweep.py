"""Hold each solver, bound and certificate against exhaustive search: python benchmarks/rules_sweep.py YARDS [SEED]

The yards are tiny and random, under random mixes of the added rules. The exit code is 1 if anything is wrong.
"""

import random
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import blockyard
from blockyard._conform.ruled_yards import with_random_rules
from blockyard._conform.yards import random_yard
from instances.instance import RULES


def drawn(name: str) -> blockyard.Instance:
    """A yard that is not plainly overfull, since no solver would be given that."""
    rng = random.Random(name)
    while blockyard.find_overflow(yard := with_random_rules(random_yard(rng, name), RULES, rng)):
        pass
    return yard


def examine(name: str) -> tuple[str, list[str]]:
    """The status of the yard, and each method that is wrong on it."""
    yard = drawn(name)
    truth = blockyard.solve(yard, "exhaustive")
    faults = [] if truth.status in ("optimal", "infeasible") else ["exhaustive"]
    for solver in ("auto", "stays", "slots"):
        result = blockyard.solve(yard, solver, workers=1)
        faults += [solver] * ((result.status, result.relocations) != (truth.status, truth.relocations))
    if truth.plan:
        bounds = blockyard.lower_bounds(yard, time_limit=0.4, workers=1)
        faults += [bound for bound, value in bounds.items() if value > truth.relocations]
    certificate = blockyard.certify(yard, truth, "exhaustive")
    faults += ["certify"] * ((certificate.status, certificate.lower_bound) != (truth.status, truth.lower_bound))
    return truth.status, [f"{method} is wrong on {yard.to_json()}" for method in faults]


if __name__ == "__main__":
    seed = sys.argv[2] if len(sys.argv) > 2 else "0"
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(examine, (f"sweep-{seed}-{k}" for k in range(int(sys.argv[1]))), chunksize=10))
    faults = [fault for _, its_faults in outcomes for fault in its_faults]
    print(*faults, f"{dict(Counter(status for status, _ in outcomes))}, {len(faults)} faults", sep="\n")
    sys.exit(bool(faults))
