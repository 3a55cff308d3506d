"""`show`: a page, a figure or a move list, by the output's suffix."""

from collections.abc import Callable, Sequence
from functools import partial

from blockyard._drawing.canvas import FIGURE_SUFFIXES, save_drawing
from blockyard._drawing.render import is_page
from blockyard._drawing.story import Story
from blockyard._show.overview import plot_overview
from blockyard._show.player import player_page
from blockyard._show.timeline_figure import plot_timeline
from blockyard._show.yard_figures import period_to_draw, plot_filmstrip, plot_yard
from blockyard._solve.alignment import in_the_terms_of
from blockyard._solve.solve import solve
from instances.checker import check
from instances.errors import InputError
from instances.files.days import ALL_DAYS, Days, When
from instances.files.disk import AnyPath, write_atomically
from instances.files.writing import is_table, write_moves
from instances.instance import Instance
from instances.plain import plain_arguments
from instances.plan import Plan
from instances.result import Result

_FIGURES = ("filmstrip", "overview", "timeline", "yard")
_MOST_DRAWN = 20_000  # slots or blocks


@plain_arguments
def show(
    instance: Instance,
    *plans: Plan | Result,
    out: AnyPath,
    labels: Sequence[str] | None = None,
    figure: str | None = None,
    period: When | None = None,
    from_: When | None = None,
    until: When | None = None,
) -> None:
    """Write plans of a yard as a page that plays them side by side (`.html`), or one as `.svg`, `.pdf` or `.png`.

    With no plan, the yard is solved first. `figure` is `filmstrip` (the default), `overview`, `timeline`, or the
    `yard` at the end of `period`, which may be a date. A result without a plan shows the yard at the start.
    A table (`.csv`, `.tsv`, `.xlsx`) gets the move list. `from_` and `until` cut that, or a timeline, to some days.
    """
    require_showable(instance, out, len(plans), figure, period, Days.named(instance, from_, until))
    plans = tuple(in_the_terms_of(instance, plan) for plan in plans) or (solve(instance),)
    names = labels or [plan.solver if isinstance(plan, Result) else f"plan {k}" for k, plan in enumerate(plans, 1)]
    if len(names) != len(plans):
        raise InputError(f"There are {len(plans)} plans and {len(names)} labels. Give one label for each plan.")
    drawn: list[tuple[str, Plan | Result | None]] = []
    message = None
    for name, plan in zip(names, plans, strict=True):
        if isinstance(plan, Result) and plan.plan is None:
            message = f"{name} has no plan: {plan.status}. {plan.message or ''}"
        elif fault := check(instance, plan).message:
            raise InputError(f"{name} is not a valid plan for {instance.name}. {fault}")
        else:
            proof = isinstance(plan, Result) and plan.status == "optimal" and not plan.claimed
            drawn.append((name + " (optimal)" * proof, plan))
    if is_table(out):
        if not drawn:
            raise InputError(f"{message} So there is no move list.")
        write_moves(instance, plans[0], out, from_=from_, until=until)
        return
    if is_page(out):
        stories = [(name, Story.of(instance, plan)) for name, plan in drawn or [("no plan", None)]]
        write_atomically(out, player_page(instance, stories, message))
        return
    shown = drawn[0][1] if drawn else None
    figures: dict[str, Callable[..., object]] = {
        "filmstrip": plot_filmstrip,
        "overview": plot_overview,
        "timeline": partial(plot_timeline, from_=from_, until=until),
        "yard": partial(plot_yard, period=period or 0),
    }
    draw = figures[figure or ("filmstrip" if period is None else "yard")]
    save_drawing(lambda ax: draw(instance, shown, ax=ax), [out])


def require_showable(
    instance: Instance, out: AnyPath | None, plans: int, figure: str | None, period: When | None, days: Days
) -> None:
    """Refuse, before any solving, what `show` could not draw. With no `out`, the moves are printed."""
    form = "move list" if out is None or is_table(out) else "page" if is_page(out) else "figure"
    if form != "figure" and (figure is not None or period is not None):
        raise InputError(f"--figure and --period are for figures. End the name with {', '.join(FIGURE_SUFFIXES)}.")
    if form != "page" and plans > 1:
        raise InputError(f"A {form} shows one plan. Give one, or write a page (.html) to compare them.")
    if form == "move list":
        return
    if days != ALL_DAYS and figure != "timeline":
        raise InputError(
            "--from and --until cut a move list, or --figure timeline. Drop them, or ask for one of those."
        )
    if figure not in (None, *_FIGURES):
        raise InputError(f'There is no figure "{figure}". Choose from {", ".join(_FIGURES)}.')
    if period is not None:
        period_to_draw(instance, period)
        if figure not in (None, "yard"):
            raise InputError("--period goes with --figure yard. Drop one of the two.")
    if max(instance.slots, len(instance.blocks)) > _MOST_DRAWN:
        raise InputError(
            f"The yard is past the limit of {_MOST_DRAWN:,} slots or blocks for drawing. "
            "Save the move list with solve -o moves.csv instead."
        )
