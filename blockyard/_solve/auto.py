"""`auto`, the default solver: a portfolio. The search looks for plans, while a prover raises the bound beside it."""

from contextlib import suppress

from blockyard._solve.background import Background
from heuristic.search.solver import Search
from instances.instance import Instance
from instances.solving.answer import Answer
from instances.solving.incumbent import Incumbent
from instances.solving.settings import OutOfTime, Settings, require_known_options
from instances.solving.support import supports

_ONLY_TURN = 0.03  # of the time


@supports("row_lengths", "lengths", "allowed_rows", "early_moves")
def auto(instance: Instance, settings: Settings) -> Answer:
    """Never worse than two-phase. All methods share one best plan and bound, and all stop when those meet."""
    require_known_options("auto", settings.options, [])
    whole = settings.stage()

    def on_change(best: Incumbent) -> None:
        settings.report(best.answer())
        if best.settled:
            whole.stop()

    best = Incumbent(instance, on_change, settings.budget)
    best.offer(Answer(settings.hint, settings.lower_bound))
    with suppress(OutOfTime):
        search = Search(instance, whole, best)
        search.start()
        if not best.settled:
            _search_and_prove(instance, whole, best, search)
    return best.answer()


def _search_and_prove(instance: Instance, settings: Settings, best: Incumbent, search: Search) -> None:
    """The search takes every core that the prover leaves free. With one core, the two take turns."""
    from blockyard._solve.prover import Prover

    prover, background = Prover(instance, search, settings, best), Background(settings)

    def cores_for_the_search() -> int:
        if settings.workers > 1 and not background.cores and (job := prover.next_job()):
            background.start(job)
        return settings.workers - background.cores

    try:
        for number, seconds in enumerate(search.coolings()):
            if settings.workers == 1 and number == 0 and seconds >= settings.remaining():  # it is the only cooling
                prover.take_turn(_ONLY_TURN * seconds)
            search.cool(seconds, cores_for_the_search)
            if settings.workers == 1:
                prover.take_turn(seconds)
    finally:
        background.stop()
        search.explain_failure()
