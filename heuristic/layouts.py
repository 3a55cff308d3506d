"""`layouts`, the exact method for long horizons with fixed dates: prices, beams and exact sweeps, in growing rounds."""

from contextlib import suppress

from heuristic.prices import Prices, affordable
from heuristic.sweep import Sweep, TooWide
from heuristic.timetable import Timetable
from heuristic.two_phase import starting_plan
from instances.answer import Answer, Settings, require_known_options
from instances.incumbent import Incumbent
from instances.instance import Instance

_LAST_ROUND = 9  # by then every sweep is as wide as the memory allows


def layouts(instance: Instance, settings: Settings) -> Answer:
    """Search over layouts, pruned by the price bound. It declines a yard in which a request has a choice of periods."""
    require_known_options("layouts", settings.options, [])
    best = Incumbent.reporting(instance, settings)
    yard = Timetable(instance)
    if not yard.fixed:
        return Answer(best.plan, message="layouts needs a single period for each request. Use auto, search or stays.")
    best.offer(starting_plan(instance, settings))
    if not affordable(yard):
        return Answer(best.plan, message="The yard is too large for the tables of layouts. Use auto or search.")
    prices = Prices(yard, settings.require_time)
    for effort in range(_LAST_ROUND + 1):
        raise_prices(prices, 50 * 2 ** min(effort, 4), best)
        beam(prices, 100 * 3**effort, settings, best)
        prove(prices, 3000 * 4**effort, settings, best)
    return best.answer()


def raise_prices(prices: Prices, steps: int, best: Incumbent) -> None:
    """Improve the price bound by so many steps."""
    best.offer(Answer(lower_bound=prices.bound))
    for _ in prices.steps(0 if best.settled else steps):
        best.offer(Answer(lower_bound=prices.bound))
        if best.settled:
            return


def beam(prices: Prices, width: int, settings: Settings, best: Incumbent) -> None:
    """Look for a better plan with the dates of the prices' yard."""
    if not best.settled:
        with suppress(TooWide):
            best.offer(Answer(Sweep(prices, best.worth_finding, width, False, settings.require_time).run().plan))


def prove(prices: Prices, width: int, settings: Settings, best: Incumbent) -> None:
    """Ask whether some plan meets the bound, and raise the bound each time that none does, until a sweep is too wide."""
    with suppress(TooWide):
        while not best.settled:
            limit = best.lower_bound
            plan, limit_mattered = Sweep(prices, limit, width, True, settings.require_time).run()
            if plan:
                best.offer(Answer(plan))
            else:
                best.offer(Answer(lower_bound=limit + 1) if limit_mattered else Answer(infeasible=True))
