"""`search`, the anytime heuristic: annealing for the periods, and for long horizons a beam for the places."""

import math
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING

from heuristic.search.annealing import Annealer
from heuristic.timetable import Timetable, with_periods_of
from heuristic.two_phase.solver import starting_plan
from instances.errors import require_whole
from instances.instance import Instance
from instances.solving.answer import Answer
from instances.solving.incumbent import Incumbent
from instances.solving.settings import Settings, require_known_options

if TYPE_CHECKING:
    from heuristic.bounds.prices import Prices

_FIRST_MOVES = 1500
_LAST_EFFORT = 7


def search(instance: Instance, settings: Settings) -> Answer:
    """Improve on two-phase until the plan meets the bound, the time is up, or `iterations` annealing moves are made.

    No choice depends on the clock, so a seed and an iteration budget repeat a run exactly.
    """
    require_known_options("search", settings.options, ["iterations"])
    left = math.inf
    if "iterations" in settings.options:
        require_whole("The option iterations of search", settings.options["iterations"], 0)
        left = int(settings.options["iterations"])
    best = Incumbent.reporting(instance, settings)
    rounds = Search(instance, settings, best)
    for effort in count():
        if best.settled or left <= 0:
            break
        left -= rounds.work(effort, left)
    return best.answer()


class Search:
    """The search in rounds, each of about twice the work of the one before."""

    def __init__(self, instance: Instance, settings: Settings, best: Incumbent) -> None:
        self._instance, self._settings, self._best = instance, settings, best
        best.offer(starting_plan(instance, settings))
        self.yard = Timetable(instance)
        self.annealer = Annealer(self.yard, settings, best)

    @cached_property
    def prices(self) -> "Prices | None":
        """Prices say what each slot is worth to the blocks yet to come. None if the yard is too large for them."""
        from heuristic.bounds.prices import Prices, affordable

        return Prices(self.yard, self._settings.require_time) if affordable(self.yard) else None

    def work(self, effort: int, most_moves: float = math.inf) -> int:
        """One round. Returns the annealing moves that it was given."""
        effort = min(effort, _LAST_EFFORT)
        moves = int(min(_FIRST_MOVES * 2**effort // (5 if self.yard.fixed else 1), most_moves))
        self.annealer.cool(moves)
        # With few rows for the horizon, plans are lost in the places rather than in the periods.
        long = self.yard.horizon >= 4 * len(self.yard.rows)
        if not self._best.settled and (self.yard.fixed or long or effort > 1) and self.prices:
            self._look_ahead(self.prices, effort, long)
        return moves

    def _look_ahead(self, prices: "Prices", effort: int, long: bool) -> None:
        from heuristic.bounds.prices import Prices
        from heuristic.layouts.solver import improve, raise_prices

        settings, best = self._settings, self._best
        if self.yard.fixed:
            improve(prices, effort, settings, best)
            return
        raise_prices(prices, 20 * 2**effort, best)
        if long and best.plan and not best.settled:
            # These prices bound only the plans with the same periods, so their bound is not passed on.
            fixed = with_periods_of(self._instance, best.plan)
            stage = settings.stage(hint=best.plan, lower_bound=best.lower_bound, _listener=best.offer_plan)
            improve(Prices(Timetable(fixed), stage.require_time), effort + 1, stage, Incumbent.reporting(fixed, stage))
