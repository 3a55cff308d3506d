"""Seeded plans, valid and invalid, on which to compare two sets of rules. Nothing here asks the checker."""

import random
from contextlib import suppress

from blockyard import InputError, Plan
from reductions import theorem1
from reductions.mes import solve_mes
from tests.yards import TINY, all_cases

RANDOM_PLANS = 150
PLANS_FOR_EACH_CHANGE = 20
THEOREM_CASES = 60


def trials():
    """Pairs of a yard and a plan: on small general yards, and on yards of the construction."""
    rng = random.Random(1)
    yards = [yard for yard, optimum in TINY if optimum is not None]
    found = [(yard, Plan(steps=play(yard, rng))) for yard in rng.choices(yards, k=RANDOM_PLANS)]
    for change in CHANGES:
        found += [changed(yards, change, rng) for _ in range(PLANS_FOR_EACH_CHANGE)]
    for problem in rng.sample(list(all_cases(4)), THEOREM_CASES):
        yard, _ = theorem1.build(problem)
        found.append((yard, Plan(steps=play(yard, rng))))
        if partition := solve_mes(problem).partition:
            found.append((yard, theorem1.to_plan(problem, partition)))
    return found


def play(yard, rng):
    """Steps with random periods, orders and rows. They break a rule only if room or the move limit runs out."""
    arrives, leaves = ({b: rng.choice(window) for b, window in side.items()} for side in (yard.store, yard.retrieve))
    rows, steps = [list(row) for row in yard.rows], []
    for period in range(1, yard.periods + 1):
        leaving = [block for block in leaves if leaves[block] == period]
        outside = [block for block in arrives if arrives[block] == period]
        for row in rows:
            while set(row) & set(leaving):
                outside.append(row.pop())
        rng.shuffle(leaving)
        rng.shuffle(outside)
        place = []
        for block in (block for block in outside if block not in leaving):
            number = rng.choice([n for n, row in enumerate(rows, 1) if len(row) < yard.row_capacity] or [1])
            rows[number - 1].append(block)
            place.append({"block": block, "row": number})
        if leaving or place or rng.random() < 0.3:
            steps.append({"period": period, "retrieve": leaving, "place": place})
    return steps


def changed(yards, change, rng):
    """A random plan and its yard, after one change. A change that does not suit the draw gets another draw."""
    while True:
        yard = rng.choice(yards)
        steps = play(yard, rng)
        with suppress(IndexError, KeyError, InputError):
            fields = change(yard, steps, rng.choice(steps), rng)
            return yard.replace(**fields or {}), Plan(steps=steps)


# A change edits the steps, or one step of them, in place. Or it returns new fields for the yard.
# Each is small, so that the plan mostly breaks one rule alone. Otherwise a second rule would hide a missing one.


def start_in_period_0(yard, steps, step, rng):
    steps.insert(0, {"period": 0})


def end_past_the_horizon(yard, steps, step, rng):
    steps.append({"period": yard.periods + 1})


def repeat_a_period(yard, steps, step, rng):
    steps.insert(steps.index(step), {"period": step["period"]})


def retrieve_twice(yard, steps, step, rng):
    step["retrieve"].append(rng.choice(step["retrieve"]))


def retrieve_again_later(yard, steps, step, rng):
    block, later = rng.choice(step["retrieve"]), steps[steps.index(step) + 1]
    later["retrieve"].append(block)
    return {"retrieve": {**yard.retrieve, block: [step["period"], later["period"]]}}


def withdraw_a_retrieval_request(yard, steps, step, rng):
    block = rng.choice(step["retrieve"])
    return {"retrieve": {other: window for other, window in yard.retrieve.items() if other != block}}


def close_a_retrieval_window(yard, steps, step, rng):
    block = rng.choice(step["retrieve"])
    return {"retrieve": {**yard.retrieve, block: [t for t in yard.retrieve[block] if t != step["period"]]}}


def close_a_storage_window(yard, steps, step, rng):
    block = rng.choice([placement["block"] for placement in step["place"]])
    others = [t for t in yard.store[block] if t != step["period"]]
    return {"store": {**yard.store, block: others}}


def forget_a_retrieval(yard, steps, step, rng):
    steps[-1]["retrieve"].pop()


def request_one_more_storage(yard, steps, step, rng):
    return {"store": {**yard.store, "forgotten": [step["period"]]}}


def forget_a_placement(yard, steps, step, rng):
    step["place"].remove(rng.choice(step["place"]))


def place_twice(yard, steps, step, rng):
    step["place"].append(rng.choice(step["place"]))


def store_again_later(yard, steps, step, rng):
    placement, later = rng.choice(step["place"]), steps[steps.index(step) + 1]
    later["place"].append(placement)
    block = placement["block"]
    return {"store": {**yard.store, block: [*yard.store[block], later["period"]]}}


def place_any_block(yard, steps, step, rng):
    step["place"].append({"block": rng.choice([*yard.blocks, "stranger"]), "row": rng.randint(1, len(yard.rows))})


def place_in_row_0(yard, steps, step, rng):
    rng.choice(step["place"])["row"] = 0


def place_past_the_last_row(yard, steps, step, rng):
    rng.choice(step["place"])["row"] = len(yard.rows) + 1


def place_in_any_row(yard, steps, step, rng):
    rng.choice(step["place"])["row"] = rng.randint(1, len(yard.rows))


def swap_two_placements(yard, steps, step, rng):
    step["place"].insert(0, step["place"].pop(1))


def shorten_the_rows(yard, steps, step, rng):
    return {"row_capacity": yard.row_capacity - 1}


def set_a_tight_move_limit(yard, steps, step, rng):
    busiest = max(len(each["retrieve"]) + len(each["place"]) for each in steps)
    return {"move_limit": busiest - rng.randint(0, 1)}


CHANGES = [
    start_in_period_0,
    end_past_the_horizon,
    repeat_a_period,
    retrieve_twice,
    retrieve_again_later,
    withdraw_a_retrieval_request,
    close_a_retrieval_window,
    close_a_storage_window,
    forget_a_retrieval,
    request_one_more_storage,
    forget_a_placement,
    place_twice,
    store_again_later,
    place_any_block,
    place_in_row_0,
    place_past_the_last_row,
    place_in_any_row,
    swap_two_placements,
    shorten_the_rows,
    set_a_tight_move_limit,
]
