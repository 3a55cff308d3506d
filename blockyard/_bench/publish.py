"""A campaign's tables and plots, for a terminal or a paper."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from blockyard._bench.experiment import is_experiment, table1_sheet, yards_sheet
from blockyard._bench.figures import plot_bounds, plot_cactus, plot_profile
from blockyard._bench.folder import Campaign
from blockyard._bench.measures import Report, report
from blockyard._bench.sheets import SUFFIXES, Sheet
from blockyard._bench.tables import runs_sheet, summary_sheet
from blockyard._drawing.canvas import FIGURE_SUFFIXES, save_drawing
from instances.errors import InputError
from instances.files.disk import AnyPath, make_folder, write_atomically


def report_table(campaign: Campaign, table: str = "summary", form: str = "text") -> str:
    """One of the tables `summary`, `runs`, and for the paper's experiment `table1` and `table1-yards`.

    `form` is `text`, `csv`, `markdown` or `latex`.
    """
    return render_tables(campaign, report(campaign), [table], form)


def render_tables(campaign: Campaign, summary: Report, tables: Sequence[str], form: str) -> str:
    """`report_table` for several tables, from a report that is made already: making one replays every plan."""
    sheets = _sheets(campaign, summary)
    for table in tables:
        if table not in sheets:
            raise InputError(f'This campaign has no table "{table}". Choose from {", ".join(sheets)}.')
    return "\n\n".join(sheets[table].render(form) for table in tables)


def write_report(campaign: Campaign, out: AnyPath, instance: str | None = None) -> list[Path]:
    """Write every table as CSV, Markdown and LaTeX, and every plot as SVG, PDF and PNG, into the folder `out`.

    `instance` names the yard for the plot of bounds over time; by default it is the one that took longest.
    """
    folder, written = make_folder(out), []
    plots = {"bounds": partial(plot_bounds, instance=instance), "cactus": plot_cactus, "profile": plot_profile}
    for name, plot in plots.items() if campaign.runs else ():
        paths = [folder / f"{name}{suffix}" for suffix in FIGURE_SUFFIXES]
        save_drawing(lambda ax, plot=plot: plot(campaign, ax=ax), paths)  # type: ignore[misc]
        written += paths
    for name, sheet in _sheets(campaign, report(campaign)).items():
        for form, suffix in SUFFIXES.items():
            written.append(folder / f"{name}{suffix}")
            write_atomically(written[-1], sheet.render(form) + "\n")
    return written


def _sheets(campaign: Campaign, summary: Report) -> dict[str, Sheet]:
    sheets = {"summary": summary_sheet(summary), "runs": runs_sheet(campaign)}
    if is_experiment(campaign):
        sheets |= {"table1": table1_sheet(campaign), "table1-yards": yards_sheet(campaign)}
    return sheets
