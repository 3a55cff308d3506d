"""`replan`: keep the past, mend the old plan's future, let a solver improve on it, and then undo needless changes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date

from blockyard._replan.changes import changes_between
from blockyard._replan.past import Past, agree, split_at
from blockyard._replan.text import change_text
from blockyard._solve.alignment import lined_up
from blockyard._solve.registry import Choice, choose
from blockyard._solve.solve import make_settings, solve_with
from heuristic.search.following import follow
from instances.checker import check
from instances.crowding import find_crowding
from instances.errors import InputError, SolverError, counted, notify, shortened
from instances.feasibility import find_overflow
from instances.files.windows import periods_named
from instances.instance import Instance, notation_of
from instances.plain import plain_arguments
from instances.plan import Plan, Step
from instances.quoting import quoted
from instances.result import Change, Progress, Result
from instances.solving.answer import Option
from instances.solving.settings import OutOfTime, Settings, Solver

# Shares of the time limit. The solver gets what is left between the two.
_MENDING_SHARE = 0.75
_SETTLING_SHARE = 0.15
_LONGEST_MENDING, _LONGEST_SETTLING = 0.02, 0.01  # seconds for each block
_MOST_NAMED = 8  # moves in a notice


@plain_arguments
def replan(
    revised: Instance,
    old_plan: Plan | Result,
    from_: int | str | date,
    solver: str | Solver = "auto",
    *,
    time_limit: float = 60.0,
    workers: int | None = None,
    seed: int = 0,
    options: Mapping[str, Option] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    supports: Iterable[str] = (),
) -> Result:
    """Plan a revised schedule, but keep the old plan's steps before `from_`, which is a period or a date.

    The result is for the whole schedule. Its status and bound are about plans with that past. Among equally cheap
    plans it prefers few `changes`. Raises `InputError` if the revision contradicts the past.
    """
    settings = make_settings(time_limit, workers, seed)
    if not (isinstance(revised, Instance) and isinstance(old_plan, Plan | Result)):
        given = f"{shortened(repr(revised), 30)} and {shortened(repr(old_plan), 30)}"
        raise InputError(f"The revision and the old plan are {given}. Give an Instance, then a Plan or a Result.")
    choice = choose(solver, options, supports)
    choice.load()
    today = periods_named(revised, str(from_), "--from").start
    steps = lined_up(old_plan, revised, lambda steps: agree(revised, steps, today))
    past = split_at(revised, _since_a_snapshot(revised, steps, today), today)
    future = _Future(past.rest, past.still_to_come(steps, max(today, 1)))

    def progress_of_the_whole(progress: Progress) -> None:
        if on_progress:
            on_progress(_with_past(progress, past))

    result = future.plan(choice, settings, progress_of_the_whole)
    whole = _whole_result(revised, past, future, result, max(today, 1), settings)
    _announce_undone(revised, old_plan, steps, whole.changes or ())
    return whole


def _announce_undone(revised: Instance, old: Plan | Result, steps: Sequence[Step], changes: Sequence[Change]) -> None:
    """A result of `replan` calls its own past done. `steps` are its steps, in the periods of the revision."""
    if not (isinstance(old, Result) and old.fixed_before and old.plan and steps):
        return
    done_before = old.fixed_before + steps[0].period - old.plan.steps[0].period
    undone = [change for change in changes if min(filter(None, (change.old_period, change.period))) < done_before]
    if undone:
        moves = "; ".join(change_text(revised, change) for change in undone[:_MOST_NAMED])
        more = f"; and {len(undone) - _MOST_NAMED:,} more" * (len(undone) > _MOST_NAMED)
        day = notation_of(revised).brief(done_before)
        notify(
            f"The old result calls every move before {revised.when(done_before)} done, but the new plan changes "
            f"{counted(len(undone), 'move')} of that time: {moves}{more}. To keep them, give --from {quoted(day)}."
        )


def _since_a_snapshot(revised: Instance, steps: Sequence[Step], today: int) -> Sequence[Step]:
    """The old steps that the revision must agree with. If it begins no sooner than today, there is none."""
    if today <= 1 and any(step.period < today for step in steps):
        notify(f"The revision begins in {revised.when(1)}. It is taken for a snapshot, so no past move is replayed.")
        return []
    _announce_far_day(revised, today)
    return steps


def _announce_far_day(revised: Instance, today: int) -> None:
    """Such a day is allowed, but it is more often a slip in the year or the month."""
    if today < 1:
        notify(f"--from is before the schedule begins, in {revised.when(1)}. So no move is kept.")
    elif today > revised.periods + 1:
        notify(f"--from is after the schedule ends, in {revised.when(revised.periods)}. So every move is kept.")


class _Future:
    """The plans for what is left. `best` has the fewest relocations, and among those the fewest changes."""

    def __init__(self, rest: Instance, old_steps: Sequence[Step]) -> None:
        self._rest, self._old_steps = rest, old_steps
        self.best: Plan | None = None
        self.relocations = 0
        self.changes: list[Change] = []
        self.interrupted = False

    def plan(self, choice: Choice, settings: Settings, on_progress: Callable[[Progress], None]) -> Result:
        """Returns the solver's own result. `two-phase` is left to itself, since it promises to load nothing."""
        limit, blocks = settings.time_limit, len(self._rest.blocks)
        steadies = choice.source != "two-phase"
        settling = min(_SETTLING_SHARE * limit, _LONGEST_SETTLING * blocks) if steadies else 0
        mending = min(_MENDING_SHARE * limit, _LONGEST_MENDING * blocks) if steadies else 0
        self._interruptibly(lambda: self._mend(settings, mending))
        solving = settings.stage(0 if self.interrupted else settings.remaining() - settling, hint=self.best)
        result = solve_with(self._rest, choice, solving, on_progress)
        self._offer(result.plan)
        self.interrupted |= result.interrupted
        if steadies and self.changes and not self.interrupted:
            self._interruptibly(lambda: self._settle(settings, settling))
        return result

    def _interruptibly(self, work: Callable[[], None]) -> None:
        try:
            with suppress(OutOfTime):
                work()
        except KeyboardInterrupt:
            self.interrupted = True

    def _mend(self, settings: Settings, seconds: float) -> None:
        if find_overflow(self._rest):
            return  # the solver's result will say why there is no plan
        followed = follow(self._rest, self._old_steps, settings.stage(_MENDING_SHARE * settings.time_limit))
        if check(self._rest, followed).valid:  # it may break the move limit, the lengths or the allowed rows
            self._offer(followed)
        can_gain = self.relocations > 0 if self.best else not find_crowding(self._rest, settings.require_time)
        if seconds and can_gain:
            from heuristic.search.steadying import MENDING, steady

            steady(self._rest, self._old_steps, followed, MENDING, settings, seconds, self._offer)

    def _settle(self, settings: Settings, seconds: float) -> None:
        from heuristic.search.steadying import SETTLING, steady

        assert self.best is not None
        steady(self._rest, self._old_steps, self.best, SETTLING, settings, seconds, self._offer)

    def _offer(self, plan: Plan | None) -> None:
        if plan is None or plan is self.best:
            return
        verdict = check(self._rest, plan)
        if verdict.relocations is None:
            raise SolverError(f"Replanning made an invalid plan. {verdict.message}", "invalid-plan")
        inside = [block for row in self._rest.rows for block in row]
        changes = changes_between(self._old_steps, plan.steps, inside)
        if self.best is None or (verdict.relocations, len(changes)) < (self.relocations, len(self.changes)):
            self.best, self.relocations, self.changes = plan, verdict.relocations, changes


def _with_past(progress: Progress, past: Past) -> Progress:
    relocations = None if progress.relocations is None else progress.relocations + past.relocations
    return Progress(
        seconds=progress.seconds, relocations=relocations, lower_bound=progress.lower_bound + past.relocations
    )


def _whole_result(
    revised: Instance, past: Past, future: _Future, result: Result, today: int, settings: Settings
) -> Result:
    """The solver's result for what is left, with the best plan in it and the past added."""
    scope = f"The moves before {revised.when(today)} are kept. The status and the bound are about plans with that past."
    note = "Interrupted. This is the best so far." if future.interrupted else result.message
    notation = notation_of(revised).to_meta()
    own_settings = result.settings if notation else {k: v for k, v in result.settings.items() if k != "notation"}
    fields = {
        "fixed_before": today,
        "seconds": round(settings.elapsed(), 6),
        "interrupted": future.interrupted,
        "message": f"{scope} {note or ''}".strip(),
        "settings": own_settings | {"time_limit": settings.time_limit} | ({"notation": notation} if notation else {}),
        "history": [_with_past(progress, past) for progress in result.history],
        "lower_bound": None if result.lower_bound is None else result.lower_bound + past.relocations,
    }
    if future.best is not None:
        if result.lower_bound is None or result.lower_bound > future.relocations:
            raise SolverError(f"The solver {result.solver} is at fault. A valid plan beats its bound.", "false-bound")
        plan = past.followed_by(future.best)
        verdict = check(revised, plan)
        assert verdict.relocations == past.relocations + future.relocations, verdict.message
        fields |= {
            "plan": plan,
            "relocations": verdict.relocations,
            "status": "optimal" if result.lower_bound == future.relocations else "feasible",
            "changed_moves": len(future.changes),
            "changes": list(map(past.in_the_whole, future.changes)),
        }
    return Result(**{**dict(result), **fields})
