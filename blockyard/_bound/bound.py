"""`lower_bounds`: each bound on its own, for comparing them."""

from contextlib import suppress
from pkgutil import resolve_name

from blockyard._solve.solve import make_settings
from instances.instance import Instance
from instances.plain import plain_arguments
from instances.solving.settings import OutOfTime
from instances.solving.support import handles

# Each is a function of (instance, settings). It is imported when it is needed, since some load ortools.
_BOUNDS = {
    "row-by-row": "heuristic.bounds.row_by_row:row_by_row_bound",
    "price": "heuristic.bounds.prices:price_bound",
    "stay-put": "cpmodels.stay_put:stay_put_bound",
    "linear": "cpmodels.proving.linear_bound:linear_bound",
}


@plain_arguments
def lower_bounds(instance: Instance, *, time_limit: float = 60.0, workers: int | None = None) -> dict[str, int]:
    """The `row-by-row`, `price`, `stay-put` and `linear` bounds on relocations. They share the time limit."""
    functions = {name: resolve_name(target) for name, target in _BOUNDS.items()}
    settings, bounds = make_settings(time_limit, workers, 0), dict.fromkeys(functions, 0)
    able = {name: bound for name, bound in functions.items() if handles(bound, instance)}
    for done, (name, bound) in enumerate(able.items()):
        with suppress(OutOfTime):
            bounds[name] = bound(instance, settings.stage(settings.remaining() / (len(able) - done)))
    return bounds
