"""A campaign's tables and plots, for a terminal or a paper."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from blockyard._bench.classes import classes_sheet, relaxation_sheet, seeds_sheet
from blockyard._bench.experiment import is_experiment, table1_sheet, yards_sheet
from blockyard._bench.figures import plot_bounds, plot_cactus, plot_profile
from blockyard._bench.folder import Campaign
from blockyard._bench.latex_table import latex_document, latex_figure
from blockyard._bench.measures import Measures
from blockyard._bench.pairs import pairs_sheet
from blockyard._bench.sheets import SUFFIXES, Sheet
from blockyard._bench.tables import runs_sheet, summary_sheet, warnings_of
from blockyard._drawing.canvas import FIGURE_SUFFIXES, save_drawing
from instances.errors import InputError
from instances.files.disk import AnyPath, make_folder, write_atomically


class _Table(NamedTuple):
    """`needs` says what a campaign must have for `applies` to hold."""

    title: str
    make: Callable[[Measures], Sheet]
    applies: Callable[[Campaign], bool] = lambda _: True
    needs: str = ""


def _has_relaxations(campaign: Campaign) -> bool:
    return bool(campaign.relaxations) or any(campaign.relaxation_of(run) is not None for run in campaign.runs)


def _has_seeds(campaign: Campaign) -> bool:
    return len({run.seed for run in campaign.runs}) > 1


_EXPERIMENT = "Run blockyard experiment."
_PLOTS = {"cactus": "Time to a proof", "profile": "Performance profile", "bounds": "Plans and bounds over time"}
TABLES = {
    "summary": _Table("Summary", lambda measures: summary_sheet(measures.report, warnings_of(measures))),
    "classes": _Table("By class", classes_sheet),
    "relaxation": _Table("Linear relaxation", relaxation_sheet, _has_relaxations, "Add --relaxation to bench."),
    "pairs": _Table("Wins and losses", pairs_sheet, lambda c: len(c.solvers) > 1, "Give bench a second --solver."),
    "seeds": _Table("Spread over seeds", seeds_sheet, _has_seeds, "Give bench more seeds, as in --seed 0-4."),
    "table1": _Table("The paper's experiment", table1_sheet, is_experiment, _EXPERIMENT),
    "table1-yards": _Table("The yards of that experiment", yards_sheet, is_experiment, _EXPERIMENT),
    "runs": _Table("Every run", runs_sheet),
}


def report_table(
    campaign: Campaign, table: str = "summary", form: str = "text", *, names: Mapping[str, str] | None = None
) -> str:
    """One of the tables `summary`, `classes`, `relaxation`, `pairs`, `seeds`, `runs`, `table1` and `table1-yards`.

    `form` is `text`, `csv`, `markdown` or `latex`. `names` gives some solvers other names.
    """
    return render_tables(Measures(campaign.renamed(names or {})), [table], form)


def render_tables(measures: Measures, names: Sequence[str], form: str) -> str:
    """`report_table` for several tables."""
    tables = _tables_of(measures.campaign)
    for name in names:
        if name not in tables:
            way_out = f"{TABLES[name].needs} Or choose" if name in TABLES else "Choose"
            raise InputError(f'This campaign has no table "{name}". {way_out} from {", ".join(tables)}.')
    return "\n\n".join(tables[name].make(measures).render(form) for name in names)


def write_report(
    campaign: Campaign, out: AnyPath, instance: str | None = None, *, names: Mapping[str, str] | None = None
) -> list[Path]:
    """Write every table as CSV, Markdown and LaTeX, and every plot as SVG, PDF and PNG, into the folder `out`.

    `report.tex` is a whole document with all of them. `instance` names the yard for the plot of bounds over time; by
    default it is the one that took longest. `names` gives some solvers other names.
    """
    campaign = campaign.renamed(names or {})
    folder, written = make_folder(out), []
    plots = {"bounds": partial(plot_bounds, instance=instance), "cactus": plot_cactus, "profile": plot_profile}
    for name, plot in plots.items() if campaign.runs else ():
        paths = [folder / f"{name}{suffix}" for suffix in FIGURE_SUFFIXES]
        save_drawing(lambda ax, plot=plot: plot(campaign, ax=ax), paths)  # type: ignore[misc]
        written += paths
    measures, tables = Measures(campaign), _tables_of(campaign)
    sheets = {name: table.make(measures) for name, table in tables.items()}
    texts = {name + suffix: sheet.render(form) for name, sheet in sheets.items() for form, suffix in SUFFIXES.items()}
    sections = {table.title: texts[f"{name}.tex"] for name, table in tables.items()}
    drawn = {title: latex_figure(f"{name}.pdf") for name, title in _PLOTS.items() if campaign.runs}
    texts["report.tex"] = latex_document(sections | drawn, Path(out))
    for name, text in texts.items():
        write_atomically(folder / name, text + "\n")
    return written + [folder / name for name in texts]


def _tables_of(campaign: Campaign) -> dict[str, _Table]:
    return {name: table for name, table in TABLES.items() if table.applies(campaign)}
