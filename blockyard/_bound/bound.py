"""`lower_bounds`: each bound on its own, for comparing them."""

from contextlib import suppress

from blockyard._solve.solve import make_settings
from heuristic.bounds.row_by_row import row_by_row_bound
from heuristic.timetable import Timetable
from instances.instance import Instance
from instances.solving.settings import OutOfTime

_PRICE_STEPS = (50, 100, 200, 400, 800)


def lower_bounds(instance: Instance, *, time_limit: float = 60.0, workers: int | None = None) -> dict[str, int]:
    """The `row-by-row`, `price` and `stay-put` bounds on relocations. The last two share the time limit."""
    from cpmodels.stay_put import stay_put_bound
    from heuristic.bounds.prices import Prices, affordable

    settings, yard = make_settings(time_limit, workers, 0), Timetable(instance)
    bounds = {"row-by-row": row_by_row_bound(yard), "price": 0, "stay-put": 0}
    with suppress(OutOfTime):
        if affordable(yard):
            prices = Prices(yard, settings.stage(time_limit / 2).require_time)
            for _ in (step for number in _PRICE_STEPS for step in prices.steps(number)):
                bounds["price"] = prices.bound
    with suppress(OutOfTime):
        bounds["stay-put"] = stay_put_bound(instance, settings)
    return bounds
