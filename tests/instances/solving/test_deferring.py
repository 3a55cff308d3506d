import random

from hypothesis import given
from hypothesis import strategies as st

import blockyard
from instances.checker import replay_start
from instances.instance import busy_periods
from instances.plan import Step
from instances.solving.deferring import in_busy_periods
from tests.yards import yards


def with_idle_shuffles(yard, plan, rng):
    """The plan on a horizon twice as long. Each idle period takes some rows out, and puts them back as they were."""
    sides = {side: {b: [2 * t for t in w] for b, w in getattr(yard, side).items()} for side in ("store", "retrieve")}
    longer, steps = yard.replace(periods=2 * yard.periods + 1, early_moves=True, **sides), []
    for step in (*plan.steps, None):
        _, rows = replay_start(longer, steps)
        place = [{"block": b, "row": i} for i, row in enumerate(rows, 1) for b in row[rng.randint(0, len(row)) :]]
        steps.append(Step(period=2 * step.period - 1 if step else longer.periods, place=place))
        steps += [step.model_copy(update={"period": 2 * step.period})] if step else []
    return longer, blockyard.Plan(steps=steps)


@given(yards(limits=False, roomy=True), st.integers(0, 99))
def test_early_moves_can_wait_for_a_busy_period_at_no_cost(yard, seed):
    yard, plan = with_idle_shuffles(yard, blockyard.solve(yard, "two-phase").plan, random.Random(seed))
    deferred = in_busy_periods(yard, plan)
    assert {step.period for step in deferred.steps if step.place} <= set(busy_periods(yard))
    assert blockyard.check(yard, deferred).relocations <= blockyard.check(yard, plan).relocations
