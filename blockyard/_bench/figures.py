"""Plots that compare the solvers of a campaign."""

import textwrap
from collections import Counter
from typing import TYPE_CHECKING, Any

from blockyard._bench.credit import credits_of, shared_runs
from blockyard._bench.folder import Campaign
from blockyard._console.text import printable
from blockyard._drawing.canvas import FAINT, SERIES, axes_for, lettering
from instances.errors import InputError, listed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = "os^Dv<>"
_LEGEND_LETTERS = 36  # on one line, so that two columns fit


def plot_cactus(campaign: Campaign, ax: "Axes | None" = None) -> "Axes":
    """For each solver, the time within which it proves so many of its runs."""
    ax, proofs = axes_for(ax, 6.4, 4.4), [credit for credit in credits_of(campaign) if credit.solved]
    for number, solver in enumerate(campaign.solvers):
        times = sorted(credit.time_to_proof for credit in proofs if credit.run.solver == solver)
        ax.plot(range(1, len(times) + 1), times, **_style(number))
    ax.set(xlabel="runs solved", ylabel="seconds for each", xlim=(0, None))
    ax.locator_params(axis="x", integer=True)
    _logarithmic(ax, "y", [credit.time_to_proof for credit in proofs])
    return _finish(ax, campaign, "")


def plot_profile(campaign: Campaign, ax: "Axes | None" = None) -> "Axes":
    """Dolan and Moré's performance profile: the share of runs that a solver proves within a factor of the fastest."""
    ax, groups = axes_for(ax, 6.4, 4.4), shared_runs(credits_of(campaign))
    ratios: dict[str, list[float]] = {solver: [] for solver in campaign.solvers}
    for group in groups:
        times = {solver: credit.time_to_proof for solver, credit in group.items() if credit.solved}
        for solver, seconds in times.items():
            ratios[solver].append(seconds / min(times.values()))
    widest = 1.3 * max(2.0, *(ratio for own in ratios.values() for ratio in own), 1.0)
    for number, own in enumerate(ratios.values()):
        shares = [count / max(1, len(groups)) for count in range(len(own) + 1)]
        ax.step([1, *sorted(own), widest], [*shares, shares[-1]], where="post", **_style(number))
    ax.set(xlabel="time, divided by that of the fastest solver", ylabel="share of runs solved", ylim=(-0.03, 1.03))
    _logarithmic(ax, "x", [1, widest])
    return _finish(ax, campaign, "")


def plot_bounds(campaign: Campaign, instance: str | None = None, ax: "Axes | None" = None) -> "Axes":
    """Each solver's plan (solid) and bound (dashed) over time on one yard: by default the one that took longest.

    A plan that a model only borrowed is not drawn.
    """
    spent: Counter[str] = Counter()
    for run in campaign.runs:
        spent[run.instance] += round(1000 * run.result.seconds) if run.result else 0
    instance = instance or next((name for name, _ in spent.most_common(1)), "")
    if instance not in spent:
        raise InputError(f'The campaign has no run on "{instance}". Choose from {listed(spent)}.')
    ax, moments, credits = axes_for(ax, 6.4, 4.4), [], credits_of(campaign)
    for number, solver in enumerate(campaign.solvers):
        credit = next(
            (c for c in credits if (c.run.instance, c.run.solver) == (instance, solver) and c.run.result), None
        )
        result, is_borrowed = (credit.run.result, credit.borrowed) if credit else (None, False)
        history = [*result.history, *result.history[-1:]] if result else []
        seconds = [max(0.001, step.seconds) for step in history[:-1]] + [
            result.seconds + 0.001 for _ in history[-1:] if result
        ]
        plans = [float("nan") if step.relocations is None or is_borrowed else step.relocations for step in history]
        ax.step(seconds, plans, where="post", **_style(number))
        bounds = [step.lower_bound for step in history]
        ax.step(seconds, bounds, where="post", **_style(number), linestyle="--", fillstyle="none", gid="bound")
        moments += seconds
    ax.set(xlabel="seconds", ylabel="relocations: plan (solid) and bound (dashed)")
    ax.locator_params(axis="y", integer=True)
    _logarithmic(ax, "x", moments)
    return _finish(ax, campaign, instance)


def _style(number: int) -> dict[str, Any]:
    marker = _MARKERS[(number + number // len(SERIES)) % len(_MARKERS)]
    return {"color": SERIES[number % len(SERIES)], "marker": marker, "markersize": 4, "linewidth": 1.4}


def _logarithmic(ax: "Axes", axis: str, values: list[float]) -> None:
    from matplotlib.ticker import LogLocator, NullFormatter

    least, most = min(values, default=1) / 1.3, max(values, default=1) * 1.3
    ax.set(**{f"{axis}lim": (least, most)})
    ax.set(**{f"{axis}scale": "log"})
    scale = getattr(ax, f"{axis}axis")
    scale.set_major_locator(LogLocator(subs=(1,) if most > 200 * least else (1, 2, 5)))
    scale.set_major_formatter("{x:g}")
    scale.set_minor_formatter(NullFormatter())


def _finish(ax: "Axes", campaign: Campaign, title: str) -> "Axes":
    claimed = {credit.run.solver for credit in credits_of(campaign) if credit.claimed}
    solvers = [solver + " (claimed)" * (solver in claimed) for solver in campaign.solvers]
    letters = lettering([*solvers, title])
    lines = [line for line in ax.lines if line.get_gid() != "bound"][-len(solvers) :]
    legend = ax.legend(
        lines, ["-"] * len(lines), loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2, frameon=False
    )
    for text, solver in zip(legend.get_texts(), solvers, strict=False):
        text.set(text=textwrap.fill(printable(solver), _LEGEND_LETTERS), **letters)
    ax.set_title(printable(title), **letters)
    ax.grid(color=FAINT, linewidth=0.5)
    ax.spines[["top", "right"]].set_visible(False)
    return ax
