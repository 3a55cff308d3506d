"""`search`, the anytime heuristic: annealing for the periods, and for long horizons a beam for the places."""

import math
from collections import deque
from itertools import count
from typing import TYPE_CHECKING

from heuristic.annealing import Annealer
from heuristic.timetable import Timetable, with_periods_of
from heuristic.two_phase import starting_plan
from instances.answer import Answer, Settings, require_known_options
from instances.errors import require_whole
from instances.incumbent import Incumbent
from instances.instance import Instance

if TYPE_CHECKING:
    from heuristic.prices import Prices

_FIRST_MOVES = 1500
_LAST_DOUBLING = 7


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
        self._prices: Prices | None = None

    @property
    def long(self) -> bool:
        """Whether there are so few rows for the horizon that plans are lost in the places rather than the periods."""
        return self.yard.fixed or self.yard.horizon >= 4 * len(self.yard.rows)

    def work(self, effort: int, most_moves: float = math.inf) -> int:
        """One round. Returns the annealing moves that it was given."""
        scale = 2 ** min(effort, _LAST_DOUBLING)
        moves = int(min(_FIRST_MOVES * scale // (5 if self.yard.fixed else 1), most_moves))
        self.annealer.cool(moves)
        if not self._best.settled and (self.long or effort > 1):
            self._look_ahead(scale)
        return moves

    def _look_ahead(self, scale: int) -> None:
        """Prices say what each slot is worth to the blocks yet to come. They give a bound, and steer the beam."""
        from heuristic.layouts import beam, raise_prices
        from heuristic.prices import Prices, affordable

        settings, best = self._settings, self._best
        if not affordable(self.yard):
            return
        prices = self._prices = self._prices or Prices(self.yard, settings.require_time)
        raise_prices(prices, min(800, (60 if self.yard.fixed else 20) * scale), best)
        if self.yard.fixed:
            beam(prices, 150 * scale * math.isqrt(scale), settings, best)
        elif self.long and best.plan and not best.settled:
            # These prices bound only the plans with the same periods, so their bound is not passed on.
            prices = Prices(Timetable(with_periods_of(self._instance, best.plan)), settings.require_time)
            deque(prices.steps(min(400, 60 * scale)), maxlen=0)
            beam(prices, 150 * scale, settings, best)
