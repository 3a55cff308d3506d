"""The `blockyard` command. Each subcommand parses its flags, calls one library function, and prints."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

import blockyard
from blockyard._catalogue import catalogue_text, locate
from blockyard._conform.text import conformance_text
from blockyard._console import ending, flags
from blockyard._console.finishing import (
    EXIT_CODES,
    finish,
    finish_with_campaign,
    finish_with_instance,
    save_result,
    solve_each,
    try_saving,
)
from blockyard._console.flags import Reader, reads_yards
from blockyard._console.output import say, say_json, tell, working
from blockyard._console.text import headline, result_text, table, verdict_text
from blockyard._show.show import require_showable
from blockyard._solve.trace_text import traced
from blockyard._verify.text import verification_text
from instances.document import lay_out
from instances.files.disk import make_folder, require_writable
from instances.files.writing import require_data_name

__all__ = ["app", "main"]

app = Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None, no_args_is_help=True)
_examples: list[str] = []


def _command(example: str) -> Callable[[Callable[..., None]], object]:
    _examples.append(f"  blockyard {example}")
    return app.command(epilog=f"\b\nExample:\n{_examples[-1]}")


@_command("solve example:walkthrough --solver two-phase --trace")
@reads_yards
def solve(
    read: Reader,
    file: flags.YardFile,
    solver: flags.SolverName = "auto",
    time_limit: flags.TimeLimit = 60,
    workers: flags.Workers = None,
    seed: flags.Seed = 0,
    out: Annotated[
        list[Path] | None,
        Option("--out", "-o", help="Save the result as .json, or its moves as .csv, .tsv or .xlsx. Repeatable."),
    ] = None,
    trace: Annotated[bool, Option("--trace", help="Show the working of two-phase.")] = False,
    as_json: flags.Json = False,
) -> None:
    """Plan a yard, and prove the plan optimal if time allows."""
    for path in out or ():
        require_writable(path, locate(file))
        require_data_name(path)
    instance = read(file)
    if trace:
        (tell if as_json else say)(traced(instance, solver))
    [result] = solve_each(instance, [solver], time_limit=time_limit, workers=workers, seed=seed)
    saved = [try_saving(partial(save_result, instance, result, path)) for path in out or ()]
    finish(result, lambda: result_text(instance, result), as_json, EXIT_CODES[result.status] if all(saved) else 2)


@_command("check example:walkthrough result.json")
@reads_yards
def check(
    read: Reader,
    file: flags.YardFile,
    plan: Annotated[Path, Argument(metavar="PLAN_OR_RESULT", help="A plan, or a result that holds one.")],
    as_json: flags.Json = False,
) -> None:
    """Replay a plan by the rules, and count its relocations."""
    verdict = blockyard.check(read(file), blockyard.read_plan(plan))
    finish(verdict, lambda: verdict_text(verdict), as_json, 0 if verdict.valid else 1)


@_command("bound example:walkthrough")
@reads_yards
def bound(
    read: Reader,
    file: flags.YardFile,
    time_limit: flags.TimeLimit = 60,
    workers: flags.Workers = None,
    as_json: flags.Json = False,
) -> None:
    """Give each lower bound on a yard's relocations."""
    instance = read(file)
    with working(f"Bounding {instance.name}"):
        bounds = blockyard.lower_bounds(instance, time_limit=time_limit, workers=workers)
    say(lay_out(bounds) if as_json else table(bounds.items(), left=1))


@_command("convert example:schedule --rows 3 --row-capacity 4 -o yard.json")
@reads_yards
def convert(read: Reader, file: flags.YardFile, out: flags.InstanceOut = None, as_json: flags.Json = False) -> None:
    """Read any supported file, and write it as JSON or as a table."""
    if out:
        require_writable(out, locate(file))
    finish_with_instance(read(file), out, as_json)


@_command("generate --rows 13 --row-capacity 7 --periods 12 --fill 0.9 -o yard.json")
def generate(
    rows: flags.Rows,
    row_capacity: flags.RowCapacity,
    periods: flags.Periods,
    fill: Annotated[float, Option(help="The share of the slots that are full at the start.")],
    turnover: Annotated[float, Option(help="The share that leaves; as many come.", show_default="1/3")] = 1 / 3,
    leave_again: Annotated[float, Option(help="The share of the arrivals that leave too.")] = 0.2,
    min_window: Annotated[int, Option(help="The fewest periods in a window.")] = 2,
    max_window: Annotated[int, Option(help="The most periods in a window.")] = 4,
    move_limit: Annotated[int | None, Option(help="The most moves in a period.")] = None,
    blocks: Annotated[int | None, Option(help="Start empty, and have so many come and go on fixed dates.")] = None,
    seed: flags.Seed = 0,
    out: flags.InstanceOut = None,
    as_json: flags.Json = False,
) -> None:
    """Draw a random yard that has a plan."""
    instance = blockyard.generate(
        *(rows, row_capacity, periods, fill),
        turnover=turnover,
        leave_again=leave_again,
        min_window=min_window,
        max_window=max_window,
        move_limit=move_limit,
        blocks=blocks,
        seed=seed,
    )
    finish_with_instance(instance, out, as_json)


@_command("reduce --permutation 3,1,4,2 -q 2 -r 2 -o yard.json")
def reduce(
    permutation: flags.Permutation,
    q: flags.SetSize,
    r: flags.SetCount,
    reduction: flags.ReductionName = "theorem1",
    out: flags.InstanceOut = None,
    as_json: flags.Json = False,
) -> None:
    """Build the yard of a mutual exclusion scheduling problem."""
    with working("Reducing"):
        instance = blockyard.reduce(permutation or "", q or 0, r or 0, reduction)
    finish_with_instance(instance, out, as_json)


@_command("verify --max-size 4")
def verify(
    permutation: flags.Permutation = None,
    q: flags.SetSize = None,
    r: flags.SetCount = None,
    max_size: Annotated[int | None, Option(help="Try every permutation up to this size, with every q and r.")] = None,
    random: Annotated[int | None, Option(help="Try so many planted cases; q is 6 and r is s/q unless given.")] = None,
    size: Annotated[str | None, Option(help="The size of the planted cases, as in 18 or 12-30.")] = None,
    seed: flags.Seed = 0,
    reduction: flags.ReductionName = "theorem1",
    solver: flags.SolverName = "exhaustive",
    cross_check: Annotated[str | None, Option(metavar="SOLVER", help="A second solver, which must agree.")] = None,
    time_limit: flags.TimeLimit = 60,
    workers: flags.Workers = None,
    scheduler: flags.Scheduler = None,
    out: Annotated[Path | None, Option("--out", "-o", help="Save the case or counterexample in this folder.")] = None,
    as_json: flags.Json = False,
) -> None:
    """Check a reduction on one case or many, with certificates."""
    if out:
        make_folder(out)
    with working("Verifying") as display:
        found = blockyard.verify(
            *(permutation, q, r),
            max_size=max_size,
            random=random,
            size=None if size is None else flags.numbers("--size", size),
            seed=seed,
            reduction=reduction,
            solver=solver,
            cross_check=cross_check,
            time_limit=time_limit,
            workers=workers,
            scheduler=scheduler,
            on_progress=display.counting,
        )
    code = 1 if found.failures else 3 if found.undecided else 0
    if out and not try_saving(lambda: blockyard.save_certificates(found, out)):
        code = 2
    finish(found, lambda: verification_text(found), as_json, code)


@_command("conform stays")
@reads_yards
def conform(
    read: Reader,
    solver: Annotated[str, Argument(metavar="SOLVER", help="A solver's name, or file.py:function.")],
    cases: Annotated[int | None, Option(help="The number of yards.", show_default="as fit in ten seconds")] = None,
    instance: Annotated[str | None, Option(metavar="FILE", help="Try only this yard.")] = None,
    seed: flags.Seed = 0,
    time_limit: flags.TimeLimit = 1,
    workers: flags.RunWorkers = 1,
    out: Annotated[Path, Option("--out", "-o", help="The folder in which to save failing yards.")] = Path(),
    as_json: flags.Json = False,
) -> None:
    """Test a solver against exhaustive search on tiny yards."""
    yard = read(instance) if instance else None
    with working(f"Testing {solver}") as display:
        found = blockyard.conform(
            solver,
            cases=cases,
            seed=seed,
            time_limit=time_limit,
            workers=workers,
            instance=yard,
            out=out,
            on_progress=display.counting,
        )
    finish(found, lambda: conformance_text(found), as_json, 1 if found.failures else 0)


@_command("export example:walkthrough --solver slots -o model.mps")
@reads_yards
def export(
    read: Reader,
    file: flags.YardFile,
    out: Annotated[Path, Option("--out", "-o", help="The model's file: .mps, .lp, or CP-SAT's .pbtxt or .pb.")],
    solver: flags.SolverName = "stays",
    as_json: flags.Json = False,
) -> None:
    """Write a formulation's model as MPS, LP or for CP-SAT."""
    require_writable(out, locate(file))
    with working("Exporting"):
        size = blockyard.export(read(file), out, solver)
    finish(size, lambda: f"Wrote {out}: {size.variables:,} variables, {size.constraints:,} constraints", as_json)


@_command("bench suite:limited --solver stays --solver auto --out campaign")
@reads_yards
def bench(
    read: Reader,
    files: Annotated[
        list[str], Argument(metavar="FILES_OR_FOLDERS", help="Instances, folders of them, or suite:NAME.")
    ],
    solver: flags.SolverNames,
    out: flags.CampaignFolder,
    seeds: Annotated[str, Option("--seed", "--seeds", help="The seeds to run, as in 0 or 0,1,2 or 0-4.")] = "0",
    time_limit: flags.TimeLimit = 60,
    memory_limit: Annotated[int, Option(metavar="MB", help="The memory for each run.")] = 4096,
    workers: flags.RunWorkers = 1,
    jobs: flags.Jobs = None,
    scheduler: flags.Scheduler = None,
    as_json: flags.Json = False,
) -> None:
    """Run instances x solvers x seeds, keeping every run."""
    with working("Benchmarking") as display:
        campaign = blockyard.bench(
            *(files, solver, out),
            seeds=flags.numbers("--seed", seeds),
            time_limit=time_limit,
            memory_limit=memory_limit,
            workers=workers,
            jobs=jobs,
            scheduler=scheduler,
            reading=read.arguments,
            on_progress=display.counting,
        )
    finish_with_campaign(campaign, ["summary"], "text", as_json)


@_command("report campaign --out tables")
def report(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="A campaign's folder.")],
    out: Annotated[Path | None, Option("--out", "-o", help="Write every table and plot into this folder.")] = None,
    name: Annotated[str, Option("--table", help="summary, runs, table1 or table1-yards.")] = "summary",
    form: Annotated[str, Option("--format", help="Print the table as text, csv, markdown or latex.")] = "text",
    instance: Annotated[str | None, Option(metavar="NAME", help="The yard for the plot of bounds over time.")] = None,
    as_json: flags.Json = False,
) -> None:
    """Compare a campaign's solvers in tables and plots."""
    campaign = blockyard.read_campaign(folder)
    if out:
        tell(f"Wrote {', '.join(path.name for path in blockyard.write_report(campaign, out, instance))} in {out}")
    finish_with_campaign(campaign, [name], form, as_json)


@_command("experiment --per-fill 1 --time-limit 10 --out table1")
def experiment(
    out: flags.CampaignFolder,
    per_fill: Annotated[int, Option(help="The yards to run at each fill, of 10.")] = 10,
    time_limit: flags.TimeLimit = 60,
    workers: flags.RunWorkers = 1,
    jobs: flags.Jobs = None,
    scheduler: flags.Scheduler = None,
    as_json: flags.Json = False,
) -> None:
    """Run the paper's protocol on our yards, and print its Table 1."""
    settings = {"time_limit": time_limit, "workers": workers, "jobs": jobs, "scheduler": scheduler}
    with working("The paper's experiment") as display:
        campaign = blockyard.experiment(out, per_fill=per_fill, on_progress=display.counting, **settings)  # type: ignore[arg-type]
    finish_with_campaign(campaign, ["table1"] * (not campaign.missing) + ["summary"], "text", as_json)


@_command("show example:walkthrough --solver two-phase --solver auto -o plan.html")
@reads_yards
def show(
    read: Reader,
    file: flags.YardFile,
    out: flags.PictureOut,
    plans: Annotated[list[Path] | None, Argument(metavar="PLAN_OR_RESULT", help="With none, it solves first.")] = None,
    solver: flags.MoreSolvers = None,
    figure: Annotated[str | None, Option(help="filmstrip, timeline or yard.", show_default="filmstrip")] = None,
    period: Annotated[int | None, Option(help="Draw the yard at the end of this period.")] = None,
    time_limit: flags.TimeLimit = 60,
    workers: flags.Workers = None,
    seed: flags.Seed = 0,
) -> None:
    """Play plans in a page, or draw one as a figure."""
    instance, files = read(file), plans or []
    solvers = solver or ([] if files else ["auto"])
    require_writable(out, locate(file), *files)
    require_showable(instance, out, len(files) + len(solvers), figure, period)
    saved = [blockyard.read_plan(path) for path in files]
    results = solve_each(instance, solvers, time_limit=time_limit, workers=workers, seed=seed)
    labels = [path.name for path in files] + [result.solver for result in results]
    blockyard.show(instance, *saved, *results, out=out, labels=labels, figure=figure, period=period)
    say("\n".join([*(f"{result.solver} on {headline(result)}" for result in results), f"Wrote {out}"]))
    raise Exit(0 if saved else min(EXIT_CODES[result.status] for result in results))


@_command("lesson --permutation 3,1,4,2 -q 2 -r 2 -o lesson.html")
def lesson(
    out: flags.PictureOut,
    permutation: flags.Permutation = "3,1,4,2",
    q: flags.SetSize = 2,
    r: flags.SetCount = 2,
    time_limit: flags.TimeLimit = 10,
) -> None:
    """Write the interactive proof, or its figure."""
    with working("Preparing the lesson"):
        blockyard.lesson(permutation or "", q or 0, r or 0, out=out, time_limit=time_limit)
    say(f"Wrote {out}")


@_command("examples --out examples")
def examples(out: Annotated[Path | None, Option("--out", "-o", help="Copy them into this folder.")] = None) -> None:
    """List the shipped yards and plug-ins, or copy them out."""
    say("\n".join(map(str, blockyard.copy_examples(out))) or "All are there already." if out else catalogue_text())


@_command("schema instance")
def schema(document: Annotated[str, Argument(metavar="FORMAT", help="instance, plan or result.")] = "instance") -> None:
    """Print the JSON Schema of a file format."""
    say_json(lay_out(blockyard.json_schema(document)))


def _print_version(asked: bool) -> None:
    if asked:
        say(f"blockyard {blockyard.__version__}")
        raise Exit


@app.callback(epilog="\b\nExamples:\n" + "\n".join(_examples))
def _blockyard(
    _: Annotated[bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")] = False,
) -> None:
    """Plan shipyard block storage, prove the plans optimal, and check why the problem is NP-hard."""


def main() -> None:
    """Run the command line, and exit."""
    ending.leave(ending.run(partial(app, prog_name="blockyard")))


if __name__ == "__main__":
    main()
