"""The windows on a timeline, with a plan's periods and relocations."""

from collections import defaultdict
from heapq import heappop, heappush
from typing import TYPE_CHECKING, NamedTuple

from rich.cells import cell_len

from blockyard._drawing.board import label
from blockyard._drawing.canvas import ALERT, EARLY, FAINT, axes_for, lettering
from blockyard._drawing.story import INK, STAYING, Story
from instances.files.days import Days, When
from instances.instance import Instance, notation_of, stretches
from instances.plan import Plan
from instances.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LINES = 56  # so many fill a page
_WIDTH, _FRAME, _LINE = 8, 1.3, 0.16  # inches
_SMALLEST_TYPE, _ID_TYPE = 3.5, 4.5  # points, for an id within a bar
_PLAIN_BARS = {"store": "#8cc4e8", "retrieve": "#f5bf4f"}
_BARS = {"store": {"color": "white", "edgecolor": "#0072b2", "hatch": "////"}, "retrieve": {"color": "#f5bf4f"}}
_MARKS = {
    "store": ("stored", "v", INK),
    "retrieve": ("retrieved", "o", INK),
    "relocate": ("relocated", "X", ALERT),
    "early": ("moved early", "D", EARLY),
}


class _Life(NamedTuple):
    """The first and the last period in which a block is inside, or may be."""

    start: int
    end: int


def plot_timeline(
    instance: Instance,
    plan: Plan | Result | None = None,
    ax: "Axes | None" = None,
    *,
    from_: When | None = None,
    until: When | None = None,
) -> "Axes":
    """Each block that has a request or is relocated, in the order of its first window, within `from_` and `until`.

    A block has a line of its own if that fits a page. Otherwise a line holds several blocks, one after another.
    """
    story, days = Story.of(instance, plan), Days.named(instance, from_, until)
    first, last = max(1, days.first or 1), min(instance.periods, days.last or instance.periods)
    blocks = _blocks_in(story, days)
    lives = {block: _life(instance, block, first, last) for block in blocks}
    is_packed = len(blocks) > _MOST_LINES
    line = _packed(lives) if is_packed else {block: k for k, block in enumerate(blocks)}
    lines = max(line.values(), default=0) + 1
    ax = axes_for(ax, _WIDTH, _FRAME + _LINE * min(lines, _MOST_LINES))
    inches = ax.get_position().size * ax.get_figure(root=True).get_size_inches()  # type: ignore[union-attr]
    points = min(8, 72 * inches[1] / lines)  # the height of a line, but no more than that of ordinary type
    if is_packed:
        _draw_lives(ax, lives, line, points, 72 * inches[0] / (last - first + 1))
        ax.set(yticks=[], ylabel=f"{len(blocks):,} blocks, several on each line")
    else:
        ax.set_yticks(list(line.values()), list(map(label, line)), fontsize=points, **lettering(line))
    _draw_windows(ax, instance, line, outlined=not is_packed)
    _draw_moves(ax, story, line, size=min(5, max(1.5, points / 2.4)) if is_packed else 5)
    notation = notation_of(instance)
    ax.xaxis.set_major_formatter(lambda period, _: notation.brief(max(1, round(period))))
    ax.set(xlabel="" if notation.start else "period", xlim=(first - 0.6, last + 0.6), ylim=(lines - 0.3, -0.7))
    ax.locator_params(axis="x", integer=True, nbins=4 if notation.has_clock else 7 if notation.start else "auto")
    ax.grid(color=FAINT, linewidth=0.3)
    ax.set_axisbelow(True)
    if line:
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=6, frameon=False, fontsize=8, columnspacing=1)
    return ax


def _blocks_in(story: Story, days: Days) -> list[str]:
    instance = story.instance
    first: dict[str, int] = {}
    for period in sorted(filter(days.holds, story.moves), reverse=True):
        first |= {move.block: period for move in story.moves[period]}
    for block, window in (*instance.retrieve.items(), *instance.store.items()):
        if within := list(filter(days.holds, window)):
            first[block] = within[0]
    return sorted(first, key=lambda block: (first[block], block))


def _life(instance: Instance, block: str, first: int, last: int) -> _Life:
    start, end = instance.store.get(block, (first,))[0], instance.retrieve.get(block, (last,))[-1]
    return _Life(max(first, start), min(last, end))


def _packed(lives: dict[str, _Life]) -> dict[str, int]:
    """Each block goes to the line that has been free for longest, if one is."""
    line: dict[str, int] = {}
    ends: list[tuple[int, int]] = []  # a heap of the last period of each line, with that line
    for block in sorted(lives, key=lives.__getitem__):
        line[block] = heappop(ends)[1] if ends and ends[0][0] < lives[block].start else len(ends)
        heappush(ends, (lives[block].end, line[block]))
    return line


def _draw_lives(ax: "Axes", lives: dict[str, _Life], line: dict[str, int], points: float, period_points: float) -> None:
    """A pale bar for each block, with its id if there is room for that."""
    starts, ends = zip(*lives.values(), strict=True)
    ax.hlines([line[block] for block in lives], starts, ends, color=STAYING, linewidth=0.85 * points, zorder=0.8)
    size, letters = min(0.7 * points, _ID_TYPE), lettering(lives)
    for block, (start, end) in lives.items():
        if size >= _SMALLEST_TYPE and (cell_len(label(block)) + 1) * 0.62 * size < (end - start) * period_points:
            ax.text((start + end) / 2, line[block], label(block), fontsize=size, ha="center", va="center", **letters)


def _draw_windows(ax: "Axes", instance: Instance, line: dict[str, int], outlined: bool) -> None:
    for side, windows in (("store", instance.store), ("retrieve", instance.retrieve)):
        spans = [(block, *span) for block, window in windows.items() if block in line for span in stretches(window)]
        if bars := [(line[block], end - start + 0.9, start - 0.45) for block, start, end in spans]:
            ys, widths, lefts = zip(*bars, strict=True)
            style = {"linewidth": 0.6, **_BARS[side]} if outlined else {"color": _PLAIN_BARS[side]}
            ax.barh(ys, widths, 0.7, lefts, label=f"{side} window", **style)


def _draw_moves(ax: "Axes", story: Story, line: dict[str, int], size: float) -> None:
    points: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for move in (move for moves in story.moves.values() for move in moves if move.block in line):
        sort: str = "early" if (move.period, move.block) in story.early else move.action
        points[sort].append((move.period, line[move.block]))
    for sort, (name, marker, colour) in _MARKS.items():
        if points[sort]:
            xs, ys = zip(*points[sort], strict=True)
            own_size = size if colour == INK else min(5, 1.6 * size)
            ax.plot(xs, ys, linestyle="none", marker=marker, markersize=own_size, mew=0, color=colour, label=name)
