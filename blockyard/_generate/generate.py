"""`generate`: a seeded yard that is known to have a plan."""

import random
from collections.abc import Sequence
from itertools import islice

from heuristic.quick_start.annealing import QuickStart
from heuristic.timetable import Timetable
from instances.errors import InputError
from instances.files.options import flag
from instances.generator import LEAVE_AGAIN, MAX_WINDOW, MIN_WINDOW, TURNOVER, Recipe, draw_yards
from instances.instance import Instance
from instances.plain import plain_arguments
from instances.plan import Plan
from instances.sizing import stays_in, stays_in_one_row, with_lengths, with_widths
from instances.solving.incumbent import Incumbent
from instances.solving.settings import Settings
from instances.voyage_generator import VoyageRecipe, draw_voyage

_DRAWS = 30
_WORK = 200_000  # annealing moves times blocks, for each draw; counted in moves so that a seed repeats


@plain_arguments
def generate(
    rows: int,
    row_capacity: int | Sequence[int],
    periods: int,
    fill: float,
    *,
    turnover: float = TURNOVER,
    leave_again: float = LEAVE_AGAIN,
    min_window: int = MIN_WINDOW,
    max_window: int = MAX_WINDOW,
    move_limit: int | None = None,
    blocks: int | None = None,
    seed: int = 0,
    stay: float | None = None,
    lengths: tuple[int, int] | None = None,
    widths: int | None = None,
    early_moves: bool = False,
    voyage: bool = False,
) -> Instance:
    """A random feasible yard that starts `fill` full. The same arguments give the same yard.

    `turnover` is the share of its blocks that leave. As many arrive, and the share `leave_again` of those leave too.
    Windows are intervals of `min_window` to `max_window` periods. With `blocks`, the yard instead starts empty, and
    so many blocks come and go on fixed dates without filling it past `fill`. With `stay`, the yard is in steady use: a
    block stays for so many periods on average, and each period's arrivals bring the yard back to `fill`.

    A list as `row_capacity` gives unequal rows. With `lengths=(12, 30)` the blocks are so long, and each slot becomes
    the mean of the two. With `widths=3`, rows and blocks have three widths, which give the allowed rows.

    With `voyage`, the yard is a container ship with early moves, and the periods are its ports. It starts empty, and
    leaves each port but the last `fill` full. That takes only the first four arguments and `seed`.
    """
    if voyage:
        _refuse_for_a_voyage(
            turnover=turnover != TURNOVER,
            leave_again=leave_again != LEAVE_AGAIN,
            min_window=min_window != MIN_WINDOW,
            max_window=max_window != MAX_WINDOW,
            move_limit=move_limit is not None,
            blocks=blocks is not None,
            stay=stay is not None,
            lengths=lengths is not None,
            widths=widths is not None,
        )
        if isinstance(row_capacity, Sequence):
            raise InputError("The stacks of a voyage have one height. Give one number as --row-capacity.")
        return draw_voyage(VoyageRecipe(rows=rows, row_capacity=row_capacity, periods=periods, fill=fill, seed=seed))
    recipe = Recipe(
        rows=rows,
        row_capacity=tuple(row_capacity) if isinstance(row_capacity, Sequence) else row_capacity,
        periods=periods,
        fill=fill,
        turnover=turnover,
        leave_again=leave_again,
        min_window=min_window,
        max_window=max_window,
        move_limit=move_limit,
        blocks=blocks,
        seed=seed,
        stay=stay,
        lengths=tuple(lengths) if isinstance(lengths, list) else lengths,
        widths=widths,
    )
    for instance in islice(draw_yards(recipe), max(1, min(_DRAWS, _WORK // (recipe.occupied + 1)))):
        plan = None if move_limit is None else _some_plan(instance, move_limit)
        if move_limit is None or plan:
            sized = _with_sizes(instance, plan, recipe) if lengths or widths else instance
            return sized.replace(early_moves=early_moves) if early_moves else sized
    raise InputError(f"No yard that was drawn has a plan that we could find. Raise the move limit from {move_limit}.")


def _refuse_for_a_voyage(**is_given: bool) -> None:
    if flags := [flag(name) for name, given in is_given.items() if given]:
        raise InputError(f"--voyage draws from the sizes, the fill and the seed alone. Drop {', '.join(flags)}.")


def _some_plan(instance: Instance, move_limit: int) -> Plan | None:
    if len(instance.store) + len(instance.retrieve) > move_limit * instance.periods:
        return None
    best = Incumbent(instance, lambda _: None, budget=move_limit * instance.periods)  # any plan is within this
    QuickStart(Timetable(instance), Settings(float("inf")), best).cool(min(2000, _WORK // (len(instance.blocks) + 1)))
    return best.plan


def _with_sizes(instance: Instance, plan: Plan | None, recipe: Recipe) -> Instance:
    rng = random.Random(f"sizes {recipe.seed}")
    stays = stays_in(instance, plan) if plan else stays_in_one_row(instance, rng)
    if recipe.lengths:
        instance = with_lengths(instance, stays, *recipe.lengths, rng)
    return with_widths(instance, stays, recipe.widths, rng) if recipe.widths else instance
