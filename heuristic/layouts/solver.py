"""`layouts`, the exact method for long horizons with fixed dates: prices, beams and exact sweeps, in growing rounds."""

from contextlib import suppress

from heuristic.bounds.prices import Prices, affordable
from heuristic.layouts.search import Sweep, TooWide
from heuristic.timetable import Timetable, with_periods_of
from heuristic.two_phase.solver import starting_plan
from instances.instance import Instance
from instances.solving.answer import Answer
from instances.solving.incumbent import Incumbent
from instances.solving.settings import Settings, require_known_options

EFFORTS = range(10)  # by the last, every sweep is as wide as the memory allows
_GROWTH = 6  # a sweep for a limit one higher is seldom less than this many times as wide


def layouts(instance: Instance, settings: Settings) -> Answer:
    """Search over layouts, pruned by the price bound. Given wider windows, it keeps its first plan's periods."""
    require_known_options("layouts", settings.options, [])
    best = Incumbent.reporting(instance, settings)
    best.offer(starting_plan(instance, settings))
    yard = Timetable(instance)
    if not affordable(yard):
        return Answer(best.plan, message="The yard is too large for the tables of layouts. Use auto or search.")
    prices = Prices(yard, settings.require_time)
    if yard.fixed:
        proof = Proof(best)
        for effort in EFFORTS:
            improve(prices, effort, settings, best)
            proof.extend(prices, 5000 * 3**effort, settings)
        return best.answer()
    best.offer(Answer(message="layouts chooses no periods, so it is exact only for fixed dates. Use auto or stays."))
    raise_prices(prices, 100, best)
    if best.plan and not best.settled:
        # What this proves holds only for these periods, so only its plans are passed on.
        stage = settings.stage(hint=best.plan, lower_bound=best.lower_bound, _listener=best.offer_plan)
        layouts(with_periods_of(instance, best.plan), stage)
    return best.answer()


def improve(prices: Prices, effort: int, settings: Settings, best: Incumbent) -> None:
    """One round for fixed dates: better prices, then beams that they steer."""
    raise_prices(prices, 50 * 2**effort if effort < 4 else 200, best)
    for caution in (0.0, 1.0) if effort < 5 else (effort % 2 / 2,):
        beam(prices, 100 * 3**effort, caution, settings, best)


def beam(prices: Prices, width: int, caution: float, settings: Settings, best: Incumbent) -> None:
    """Look for a better plan. Beams of different `caution` go astray in different places."""
    if not best.settled:
        with suppress(TooWide):
            best.offer(Answer(Sweep(prices, best.worth_finding, width, settings.require_time, caution).run().plan))


def raise_prices(prices: Prices, steps: int, best: Incumbent) -> None:
    """Improve the price bound by so many steps, or until the search is settled."""
    best.offer(Answer(lower_bound=prices.bound))
    for _ in prices.steps(0 if best.settled else steps):
        best.offer(Answer(lower_bound=prices.bound))
        if best.settled:
            return


class Proof:
    """Asks whether some plan meets the bound, and raises the bound each time that none does."""

    def __init__(self, best: Incumbent) -> None:
        self._best = best
        self._needed = 0

    def extend(self, prices: Prices, width: int, settings: Settings) -> None:
        """Go on until a sweep is, or looks to be, wider than `width`."""
        best = self._best
        with suppress(TooWide):
            while not best.settled and self._needed <= width:
                limit = best.lower_bound
                sweep = Sweep(prices, limit, width, settings.require_time)
                self._needed = 2 * width  # unless it gets through
                plan, limit_mattered = sweep.run()
                self._needed = _GROWTH * sweep.widest
                if plan:
                    best.offer(Answer(plan))
                else:
                    best.offer(Answer(lower_bound=limit + 1) if limit_mattered else Answer(infeasible=True))
