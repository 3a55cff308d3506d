"""A plan over time: how full the yard is, how many moves each period has, and how many of those are relocations."""

from collections import Counter
from typing import TYPE_CHECKING, Any

from blockyard._drawing.canvas import ALERT, FAINT, SERIES, axes_for
from blockyard._drawing.story import INK, Story
from instances.instance import Instance, notation_of
from instances.plan import Plan
from instances.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PANEL, _GAP = 0.3, 0.05  # shares of the height
_MOVES = "#e69f00"


def plot_overview(instance: Instance, plan: Plan | Result | None = None, ax: "Axes | None" = None) -> "Axes":
    """Three panels over one time axis: the fill, the moves against any limit, and the relocations.

    The axis has dates if the yard has. The panels are the `child_axes` of the axes that are returned.
    """
    ax = axes_for(ax, 8, 4.6)
    ax.set_axis_off()
    fill, moves, relocations = (ax.inset_axes((0, k * (_PANEL + _GAP), 1, _PANEL)) for k in (2, 1, 0))
    story = Story.of(instance, plan)
    periods, counts = _series(story)
    edges = _time_axis(instance, [*periods, instance.periods + 1], relocations)
    fill.stairs([100 * share for share in story.fills(periods)], edges, fill=True, color=SERIES[5])
    moves.stairs([count.total() for count in counts], edges, fill=True, color=_MOVES)
    relocated = [count["relocate"] for count in counts]
    relocations.stairs(relocated, edges, fill=True, color=ALERT)
    if instance.move_limit is not None:
        moves.axhline(instance.move_limit, color=INK, linestyle="--", linewidth=1)
    limit = "" if instance.move_limit is None else f"\n(limit {instance.move_limit}, dashed)"
    labels = {
        fill: "fill by length, %" if instance.lengths else "fill, %",
        moves: f"moves{limit}",
        relocations: f"relocations\n({sum(relocated):,} in all)",
    }
    for panel, label in labels.items():
        panel.set(
            ylabel=label, xlim=(edges[0], edges[-1]), ylim=(0, 100 if panel is fill else max(1, panel.get_ylim()[1]))
        )
        panel.locator_params(axis="y", integer=True, nbins=4)
        panel.grid(color=FAINT, linewidth=0.4)
        panel.set_axisbelow(True)
        panel.spines[["top", "right"]].set_visible(False)
        if panel is not relocations:
            panel.sharex(relocations)
            panel.tick_params(labelbottom=False)
    return ax


def _series(story: Story) -> tuple[list[int], list[Counter[str]]]:
    """The periods in which something changes; and from each on, the moves by action."""
    periods = sorted({1, *story.moves, *(t + 1 for t in story.moves if t < story.instance.periods)})
    counts: list[Counter[str]] = [Counter(move.action for move in story.moves.get(t, ())) for t in periods]
    return periods, counts


def _time_axis(instance: Instance, periods: list[int], ax: "Axes") -> list[Any]:
    """Label the axis, and give the place on it at which each period begins."""
    from matplotlib import dates

    notation = notation_of(instance)
    if notation.time_of(periods[-1]) is None or not notation.has_dates:
        ax.set_xlabel("time" if notation.start else "period")
        ax.locator_params(axis="x", integer=True)
        if notation.start:
            ax.xaxis.set_major_formatter(lambda period, _: notation.brief(max(1, round(period))))
        return [notation.period(period) - 0.5 for period in periods]
    untyped: Any = dates
    ax.xaxis.set_major_locator(locator := untyped.AutoDateLocator())
    ax.xaxis.set_major_formatter(untyped.ConciseDateFormatter(locator))
    return list(untyped.date2num([notation.time_of(period) for period in periods]))
