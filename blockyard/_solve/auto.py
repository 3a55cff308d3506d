"""The default solver: search first, then the exact method that suits the yard's shape, with the search beside it."""

import copy
import math
import random
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from typing import TYPE_CHECKING

from blockyard._solve.background import Background
from cpmodels.engine.sizes import is_modest, stays_size
from heuristic.search.solver import Search
from instances.instance import Instance
from instances.solving.answer import Answer
from instances.solving.incumbent import Incumbent
from instances.solving.settings import OutOfTime, Settings, require_known_options
from instances.solving.threads import load_in_time

if TYPE_CHECKING:
    from heuristic.bounds.prices import Prices

_QUICK_MODEL = 20_000  # variables; below this, stays is worth trying before the prices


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
    background = Background(whole)
    try:
        with suppress(OutOfTime):
            _Portfolio(instance, whole, best, background).run()
    finally:
        background.stop()
    return best.answer()


class _Portfolio:
    def __init__(self, instance: Instance, settings: Settings, best: Incumbent, background: Background) -> None:
        self._instance, self._settings, self._best, self._background = instance, settings, best, background
        self._search = Search(instance, settings, best)

    def run(self) -> None:
        yard = self._search.yard
        self._search.annealer.cool(100 if yard.fixed else 1000)
        if self._best.settled:
            return
        # Layouts multiply with the rows, and stays with the square of the horizon.
        if yard.fixed and yard.horizon >= 2 * len(yard.rows) and self._search.prices:
            self._search_layouts(self._search.prices)
        size = stays_size(self._instance)
        if is_modest(*size):
            self._model_stays(size[0])
        for effort in count():
            self._settings.require_time()
            self._search.work(effort)

    def _search_layouts(self, prices: "Prices") -> None:
        """Prices and beams here. In the background, exact searches; and while those are too wide, further beams."""
        from heuristic.layouts.solver import EFFORTS, Proof, beam

        proof, alone = Proof(self._best), self._settings.workers == 1
        chance = random.Random(self._settings.seed)
        latest = [(copy.copy(prices), 0)]  # the background's copy does not change under it

        def beside(stage: Settings) -> None:
            while not self._best.settled:
                snapshot, effort = latest[0]
                proof.extend(snapshot, effort + (not alone), stage)
                if alone or effort < 3:  # narrow beams hold the interpreter's lock, and would only slow the rest
                    return
                beam(snapshot, 2000 * effort, chance.uniform(0, 1.5), stage, self._best)

        for effort in EFFORTS:
            self._search.work(effort)
            self._settings.require_time()
            if effort >= 2 and self._best.plan is None:
                break  # a move limit may leave no plan at all, which a model proves sooner
            latest[0] = copy.copy(prices), effort
            if not self._background.busy:
                self._background.start(beside, math.inf)
        self._background.stop()

    def _model_stays(self, variables: int) -> None:
        """The whole model proves quickly once it has an optimal plan, but is slow to find one.

        So it runs in the background, and is started again whenever the work here has found a better plan: annealing,
        and the same model cut down to the stays that the prices favour.
        """
        from heuristic.layouts.solver import raise_prices

        load_in_time("cpmodels.engine.runner", self._settings)
        best, search = self._best, self._search
        self._background.start(self._solve_whole, 1.5 if variables < _QUICK_MODEL else 0)
        for effort in count():
            before = best.relocations
            self._anneal_while_it_pays(effort)
            if search.prices:
                for steps in (400,) if effort else (100, 200, 400):
                    raise_prices(search.prices, steps, best)
                for times in (1,) if effort else (20, 4):
                    self._solve_shortlist(search.prices, times, seconds=6.0 * 2**effort, seed=effort)
            self._settings.require_time()
            if best.relocations != before or not self._background.busy:
                self._background.start(self._solve_whole, 12.0 * 3**effort)

    def _anneal_while_it_pays(self, effort: int) -> None:
        before: float | None = math.inf
        while self._best.relocations != before:
            before = self._best.relocations
            self._search.work(effort + 1 if effort else 0)

    def _solve_whole(self, stage: Settings) -> None:
        from cpmodels.stays import stays

        best = self._best
        best.offer(
            stays(self._instance, replace(stage, hint=best.plan, lower_bound=best.lower_bound, _listener=best.offer))
        )

    def _solve_shortlist(self, prices: "Prices", times: int, seconds: float, seed: int) -> None:
        from cpmodels.engine.runner import run
        from cpmodels.stays import shortlisted_stays

        self._settings.require_time()
        best = self._best
        build = partial(shortlisted_stays, shortlist=prices.shortlist(times), most=best.worth_finding)
        known = {"hint": None, "lower_bound": best.lower_bound, "_listener": best.offer_plan}
        with suppress(OutOfTime):
            run(
                build,
                self._instance,
                self._settings.stage(seconds, workers=1, seed=self._settings.seed + seed, **known),
            )
