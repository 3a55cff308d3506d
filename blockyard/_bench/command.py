"""The commands `bench`, `report` and `experiment`."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, NoReturn

from typer import Argument, Option, Typer

from blockyard._bench.bench import bench
from blockyard._bench.experiment import experiment
from blockyard._bench.folder import Campaign, read_campaign
from blockyard._bench.measures import Measures
from blockyard._bench.publish import TABLES, render_tables, write_report
from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.ending import hold_signals
from blockyard._console.finishing import finish
from blockyard._console.flags import Reader, reads_yards
from blockyard._console.output import tell, working
from blockyard._solve.console import SolverNames
from instances.errors import InputError, counted

CampaignFolder = Annotated[Path, Option("--out", "-o", help="The campaign's folder. Runs in it are not repeated.")]
Jobs = Annotated[int | None, Option("--jobs", help="How many runs go on at once.", show_default="as the cores allow")]

app = Typer()


@command(app, "bench suite:limited --solver stays --solver auto --out campaign")
@reads_yards
def bench_command(
    read: Reader,
    files: Annotated[
        list[str], Argument(metavar="FILES_OR_FOLDERS", help="Instances, folders of them, or suite:NAME.")
    ],
    solver: SolverNames,
    out: CampaignFolder,
    seeds: Annotated[str, Option("--seed", "--seeds", help="The seeds to run, as in 0 or 0,1,2 or 0-4.")] = "0",
    time_limit: flags.TimeLimit = 60,
    memory_limit: Annotated[int, Option(metavar="MB", help="The memory for each run.")] = 4096,
    workers: flags.RunWorkers = 1,
    jobs: Jobs = None,
    scheduler: flags.Scheduler = None,
    afresh: Annotated[list[str] | None, Option(metavar="SOLVER", help="Repeat this solver's saved runs too.")] = None,
    depends_on: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Repeat your own solvers' runs if this file has changed.")
    ] = None,
    relaxation: Annotated[bool, Option("--relaxation", help="Solve each model's linear relaxation too.")] = False,
    supports: flags.Supports = None,
    reuse_processes: Annotated[
        bool, Option("--reuse-processes", help="Make many runs in one process, so that a solver is loaded only once.")
    ] = False,
    as_json: flags.Json = False,
) -> None:
    """Run instances x solvers x seeds, keeping every run."""
    with working("Benchmarking") as display:
        campaign = bench(
            *(files, solver, out),
            seeds=flags.numbers("--seed", seeds),
            time_limit=time_limit,
            memory_limit=memory_limit,
            workers=workers,
            jobs=jobs,
            scheduler=scheduler,
            reading=read.arguments,
            on_progress=display.counting,
            afresh=afresh or (),
            relaxation=relaxation,
            depends_on=depends_on or (),
            supports=supports or (),
            reuse_processes=reuse_processes,
        )
    _finish_with_campaign(campaign, ["summary"], "text", as_json)


@command(app, "report campaign --out tables")
def report_command(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="A campaign's folder.")],
    out: Annotated[Path | None, Option("--out", "-o", help="Write every table and plot into this folder.")] = None,
    name: Annotated[str, Option("--table", help=f"One of {', '.join(TABLES)}.")] = "summary",
    form: Annotated[str, Option("--format", help="Print the table as text, csv, markdown or latex.")] = "text",
    instance: Annotated[str | None, Option(metavar="NAME", help="The yard for the plot of bounds over time.")] = None,
    names: Annotated[
        list[str] | None, Option("--name", metavar="SOLVER=NAME", help="Show a solver under this name. Repeatable.")
    ] = None,
    as_json: flags.Json = False,
) -> None:
    """Compare a campaign's solvers in tables and plots."""
    campaign = read_campaign(folder)
    campaign = campaign.renamed(dict(map(_solver_and_name, names or ())))
    if out:
        tell(f"Wrote {', '.join(path.name for path in write_report(campaign, out, instance))} in {out}")
    _finish_with_campaign(campaign, [name], form, as_json)


@command(app, "experiment --per-fill 1 --time-limit 10 --out table1")
def experiment_command(
    out: CampaignFolder,
    per_fill: Annotated[int, Option(help="The yards to run at each fill, of 10.")] = 10,
    time_limit: flags.TimeLimit = 60,
    workers: flags.RunWorkers = 1,
    jobs: Jobs = None,
    scheduler: flags.Scheduler = None,
    as_json: flags.Json = False,
) -> None:
    """Run the paper's protocol on our yards, and print its Table 1."""
    settings = {"time_limit": time_limit, "workers": workers, "jobs": jobs, "scheduler": scheduler}
    with working("The paper's experiment") as display:
        campaign = experiment(out, per_fill=per_fill, on_progress=display.counting, **settings)  # type: ignore[arg-type]
    _finish_with_campaign(campaign, ["table1"] * (not campaign.missing) + ["summary"], "text", as_json)


def _solver_and_name(text: str) -> tuple[str, str]:
    """The sign that parts them is the first that is not among the solver's options."""
    if not (parts := re.fullmatch(r"([^=\[]*(?:\[[^\]]*\])?)=(.*)", text)):
        raise InputError(f'--name is "{text}". Write SOLVER=NAME, as in "stays=Our model".')
    return parts[1].strip(), parts[2]


def _finish_with_campaign(campaign: Campaign, tables: Sequence[str], form: str, as_json: bool) -> NoReturn:
    """Print a campaign's tables. Contradictions go to standard error too, and give exit 1."""
    hold_signals()
    measures = Measures(campaign)
    summary, text = measures.report, render_tables(measures, tables, form)
    if campaign.reused is not None:
        advice = " To make a solver's runs again, give bench --afresh SOLVER." * bool(campaign.reused)
        text += f"\n\n{counted(campaign.reused, 'run')} reused from {campaign.folder}.{advice}"
    for contradiction in summary.contradictions:
        tell(f"CONTRADICTION: {contradiction}")
    finish(summary, lambda: text, as_json, int(bool(summary.contradictions)))
