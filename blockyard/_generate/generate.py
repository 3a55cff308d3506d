"""`generate`: a seeded yard that is known to have a plan."""

from itertools import islice

from heuristic.search.quick_start import QuickStart
from heuristic.timetable import Timetable
from instances.errors import InputError
from instances.generator import LEAVE_AGAIN, TURNOVER, Recipe, draw_yards
from instances.instance import Instance
from instances.solving.incumbent import Incumbent
from instances.solving.settings import Settings

_DRAWS = 30
_WORK = 200_000  # annealing moves times blocks, for each draw; counted in moves so that a seed repeats


def generate(
    rows: int,
    row_capacity: int,
    periods: int,
    fill: float,
    *,
    turnover: float = TURNOVER,
    leave_again: float = LEAVE_AGAIN,
    min_window: int = 2,
    max_window: int = 4,
    move_limit: int | None = None,
    blocks: int | None = None,
    seed: int = 0,
    stay: float | None = None,
) -> Instance:
    """A random feasible yard that starts `fill` full. The same arguments give the same yard.

    `turnover` is the share of its blocks that leave. As many arrive, and the share `leave_again` of those leave too.
    Windows are intervals of `min_window` to `max_window` periods. With `blocks`, the yard instead starts empty, and
    so many blocks come and go on fixed dates without filling it past `fill`. With `stay`, the yard is in steady use: a
    block stays for so many periods on average, and each period's arrivals bring the yard back to `fill`.
    """
    recipe = Recipe(
        rows, row_capacity, periods, fill, turnover, leave_again, min_window, max_window, move_limit, blocks, seed, stay
    )
    for instance in islice(draw_yards(recipe), max(1, min(_DRAWS, _WORK // (recipe.occupied + 1)))):
        if move_limit is None or _has_plan(instance, move_limit):
            return instance
    raise InputError(f"No yard that was drawn has a plan that we could find. Raise the move limit from {move_limit}.")


def _has_plan(instance: Instance, move_limit: int) -> bool:
    if len(instance.store) + len(instance.retrieve) > move_limit * instance.periods:
        return False
    best = Incumbent(instance, lambda _: None, budget=move_limit * instance.periods)  # any plan is within this
    QuickStart(Timetable(instance), Settings(float("inf")), best).cool(min(2000, _WORK // (len(instance.blocks) + 1)))
    return best.plan is not None
