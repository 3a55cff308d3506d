"""`replan` beside planning afresh, when five retrievals slip: python benchmarks/replan.py. It takes four minutes."""

import random
import warnings

import blockyard
from blockyard import Instance, Result
from blockyard._replan.changes import changes_between
from blockyard._replan.past import split_at

TODAY = 60
SLIPS, SLIP = 5, 3


def put_off(yard: Instance, old: Result) -> Instance:
    """Some retrievals that were planned from today on now have windows three periods later. The yard keeps room."""
    rng = random.Random(0)
    future = [block for step in old.plan.steps if step.period >= TODAY for block in step.retrieve]
    while True:
        late = {block: [period + SLIP for period in yard.retrieve[block]] for block in rng.sample(future, SLIPS)}
        revised = yard.replace(periods=yard.periods + SLIP, retrieve=yard.retrieve | late)
        if not blockyard.find_overflow(revised):
            return revised


def compare(yard: Instance) -> None:
    old = blockyard.solve(yard, time_limit=60, workers=2)
    revised = put_off(yard, old)
    past = split_at(revised, old.plan.steps, TODAY)
    future = old.plan.steps[len(past.steps) :]
    inside = [block for row in past.rest.rows for block in row]
    new = blockyard.replan(revised, old, TODAY, time_limit=2, workers=2)
    afresh = blockyard.solve(past.rest, time_limit=10, workers=2)
    print(
        f"{yard.name}: old plan {old.relocations}; replan {new.relocations} with {new.changed_moves} changes in "
        f"{new.seconds:.1f} s; solve {past.relocations + afresh.relocations} with "
        f"{len(changes_between(future, afresh.plan.steps, inside))} changes in {afresh.seconds:.1f} s"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", blockyard.Notice)
    for season in blockyard.suite("season"):
        compare(season)
