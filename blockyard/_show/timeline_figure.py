"""The windows on a timeline, with a plan's periods and relocations."""

from typing import TYPE_CHECKING

from blockyard._drawing.board import label
from blockyard._drawing.canvas import ALERT, EARLY, FAINT, axes_for, lettering
from blockyard._drawing.story import INK, Story
from instances.instance import Instance, notation_of, stretches
from instances.plan import Plan
from instances.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS = 400
_BARS = {"store": {"color": "white", "edgecolor": "#0072b2", "hatch": "////"}, "retrieve": {"color": "#f5bf4f"}}
_MARKS = {
    "store": ("stored", "v", INK),
    "retrieve": ("retrieved", "o", INK),
    "relocate": ("relocated", "X", ALERT),
    "early": ("moved early", "D", EARLY),
}


def plot_timeline(instance: Instance, plan: Plan | Result | None = None, ax: "Axes | None" = None) -> "Axes":
    """A line for each block that has a request or is relocated, in the order of its first window."""
    story = Story.of(instance, plan)
    moves = [move for moves in story.moves.values() for move in moves]
    sorts = ["early" if (move.period, move.block) in story.early else move.action for move in moves]
    first = {move.block: move.period for move in reversed(moves)}
    first |= {block: window[0] for block, window in (*instance.retrieve.items(), *instance.store.items())}
    line = {block: k for k, block in enumerate(sorted(first, key=lambda block: (first[block], block)))}
    ax = axes_for(ax, 8, 1.3 + 0.16 * min(len(line), _MOST_LABELS))
    for side, windows in (("store", instance.store), ("retrieve", instance.retrieve)):
        bars = [(line[b], end - start + 0.9, start - 0.45) for b, w in windows.items() for start, end in stretches(w)]
        if bars:
            ys, widths, lefts = zip(*bars, strict=True)
            ax.barh(ys, widths, 0.7, lefts, label=f"{side} window", linewidth=0.6, **_BARS[side])  # type: ignore[arg-type]
    for action, (name, marker, colour) in _MARKS.items():
        if points := [
            (move.period, line[move.block]) for move, sort in zip(moves, sorts, strict=True) if sort == action
        ]:
            xs, ys = zip(*points, strict=True)
            ax.plot(xs, ys, linestyle="none", marker=marker, markersize=5, color=colour, label=name)
    labelled = line if len(line) <= _MOST_LABELS else {}
    inches = ax.get_position().height * ax.get_figure(root=True).get_figheight()  # type: ignore[union-attr]
    size = min(8, 72 * inches / max(1, len(line)))
    ax.set_yticks(list(labelled.values()), list(map(label, labelled)), fontsize=size, **lettering(labelled))
    notation = notation_of(instance)
    dates = f" (period 1 is {notation.time_text(1)})" if notation.start else ""
    ax.xaxis.set_major_formatter(lambda period, _: str(notation.period(round(period))))
    ax.set(xlabel=f"period{dates}", xlim=(0.4, instance.periods + 0.6), ylim=(max(1, len(line)) - 0.3, -0.7))
    ax.locator_params(axis="x", integer=True)
    ax.grid(color=FAINT, linewidth=0.3)
    ax.set_axisbelow(True)
    if line:
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=6, frameon=False, fontsize=8)
    return ax
