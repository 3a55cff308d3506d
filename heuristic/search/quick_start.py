"""Simulated annealing over the greedy run's choices: when blocks leave, when they come, and where a few of them go."""

import math
import random
from collections.abc import Callable, MutableMapping, MutableSequence
from typing import Any

from heuristic.bounds.row_by_row import cheapest_digging
from heuristic.search.greedy import Greedy, Moment, score
from heuristic.timetable import Timetable
from instances.plan import Plan
from instances.solving.answer import Answer
from instances.solving.incumbent import Incumbent
from instances.solving.settings import Settings

_HOT, _COLD = 0.3, 0.12
_MOVES_TO_COOL = 5  # for each block
_DETOUR_SHARE = 0.25
_DETOUR_COST = 0.05  # so that a detour that gains nothing does not stay
_REPORT_EVERY = 0.2  # seconds; writing a plan out takes longer than finding the next


class QuickStart:
    """It starts from the periods that meet the row-by-row bound, so its first run is often optimal."""

    def __init__(self, yard: Timetable, settings: Settings, best: Incumbent) -> None:
        self._yard, self._settings, self._best = yard, settings, best
        self._random = random.Random(settings.seed)
        self._row_of = {block: i for i, row in enumerate(yard.rows) for block in row}
        self._undo: list[tuple[Any, Any, int | None]] = []
        self._unreported: list[Moment] | None = None
        self._record = math.inf
        due = [window[-1] for window in yard.retrieve]
        bound = 0.0
        for row in yard.rows:
            settings.require_time()
            cost, exits = cheapest_digging(yard, row)
            bound += cost
            for block, turn in zip(row, exits, strict=True):
                due[block] = turn if turn in yard.retrieve[block] else due[block]
        best.offer(Answer(lower_bound=round(bound)))
        self._greedy = Greedy(yard, due, [window[0] if window else 0 for window in yard.store])
        sides = enumerate((yard.retrieve, yard.store))
        self._open = [(side, block, w) for side, windows in sides for block, w in enumerate(windows) if len(w) > 1]
        self._run = self._whole_run()
        if self._run[-1].breaches and best.plan:
            self._take_periods(best.plan)
        self._report()

    def cool(self, moves: int) -> None:
        """Make so many moves from hot to cold, or stop sooner if the search is settled."""
        reported = self._settings.elapsed()
        # A large yard that is heated throughout would not cool again in so few moves.
        hot = _HOT * min(1.0, moves / (_MOVES_TO_COOL * len(self._yard.names) + 1))
        try:
            for move in range(moves if self._yard.horizon else 0):
                if self._best.settled or (self._unreported and self._best.reaches(self._unreported[-1].cost)):
                    return
                self._settings.require_time()
                self._try(hot * (_COLD / _HOT) ** (move / moves))
                if self._unreported and self._settings.elapsed() > reported + _REPORT_EVERY:
                    self._report()
                    reported = self._settings.elapsed()
        finally:
            self._report()

    def _take_periods(self, plan: Plan) -> None:
        """A valid plan's periods never overfill the yard, since the greedy run only leaves sooner and comes later."""
        turn = {period: k for k, period in enumerate(self._yard.periods)}
        number = {name: block for block, name in enumerate(self._yard.names)}
        for step in reversed(plan.steps):
            for name in step.retrieve:
                self._greedy.due[number[name]] = turn[step.period]
            for placement in step.place:
                self._greedy.ready[number[placement.block]] = turn[step.period]
        self._run = self._whole_run()

    def _whole_run(self) -> list[Moment]:
        run = self._greedy.run([self._greedy.start()], math.inf, self._settings.require_time) or []
        self._note(run)
        return run

    def _note(self, run: list[Moment]) -> None:
        if not run[-1].breaches and run[-1].cost < self._record:
            self._record, self._unreported = run[-1].cost, run

    def _report(self) -> None:
        run, self._unreported = self._unreported, None
        if run and (self._best.relocations is None or run[-1].cost < self._best.relocations):
            self._best.offer(Answer(self._yard.plan((moment.retrieved, moment.placed) for moment in run[1:])))

    def _try(self, temperature: float) -> None:
        """One Metropolis move. The threshold is drawn first, so that a bad run can be given up early."""
        self._undo.clear()
        detours = len(self._greedy.detours)
        change: Callable[[], list[Moment]] = self._change_period
        if not self._open or self._random.random() < _DETOUR_SHARE:
            change = self._change_detour
        past = change()
        most = score(self._run) + temperature * self._random.expovariate(1)
        most -= _DETOUR_COST * (len(self._greedy.detours) - detours)
        if past and (run := self._greedy.run(past, most, self._settings.require_time)):
            self._run = run
            self._note(run)
            return
        for choices, key, value in reversed(self._undo):
            if value is None:
                del choices[key]
            else:
                choices[key] = value

    def _set(self, choices: MutableSequence[int] | MutableMapping[Any, int], key: Any, value: int) -> None:
        self._undo.append((choices, key, choices.get(key) if isinstance(choices, dict) else choices[key]))
        choices[key] = value

    def _until(self, turn: int) -> list[Moment]:
        return self._run[: turn + 1 if self._greedy.keeps_rows else 1]

    def _change_detour(self) -> list[Moment]:
        """Drop a detour, or send one placement to a row like one picked at random."""
        detours, pick = self._greedy.detours, self._random
        if detours and pick.random() < 0.4:
            key = pick.choice(list(detours))
            self._undo.append((detours, key, detours.pop(key)))
            return self._until(key[1])
        turn = pick.randrange(self._yard.horizon)
        following = self._run[turn + 1]
        if not following.placed:
            return []
        row = pick.choice(following.rows if pick.random() < 0.2 else self._run[turn].rows)
        self._set(detours, (pick.choice(following.placed)[0], turn), self._greedy.rank(row))
        return self._until(turn)

    def _change_period(self) -> list[Moment]:
        """Move one request within its window; now and then, all of an initial row that can go with it."""
        greedy, yard = self._greedy, self._yard
        storing, block, window = self._random.choice(self._open)
        choices = greedy.ready if storing else greedy.due
        turn = self._random.choice(window[:-1])
        turn = window[-1] if turn == choices[block] else turn
        if block not in self._row_of:
            self._set(choices, block, turn)
            return self._until(yard.store[block][0])
        number = self._row_of[block]
        before = greedy.initial_row(number)[1]
        for other in yard.rows[number] if self._random.random() < 0.3 else [block]:
            if turn in yard.retrieve[other]:
                self._set(choices, other, turn)
        start, rows = self._run[0], self._run[0].rows[:]
        rows[number], after = greedy.initial_row(number)
        return [start._replace(rows=rows, cost=start.cost + after - before)]
