"""The last step of a command: save, print, and choose the exit code."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from typer import Exit

from blockyard._bench.folder import Campaign
from blockyard._bench.measures import report
from blockyard._bench.publish import render_tables
from blockyard._console.ending import hold_signals
from blockyard._console.output import say, say_json, tell, working
from blockyard._console.text import size_text, yard_text
from blockyard._solve.solve import solve
from instances.document import Document
from instances.errors import InputError
from instances.files.writing import is_table, write_instance, write_moves, write_plan
from instances.instance import Instance
from instances.result import Result

EXIT_CODES = {"optimal": 0, "feasible": 0, "infeasible": 1, "unknown": 3}


def finish(document: Document, text: Callable[[], str], as_json: bool, code: int = 0) -> NoReturn:
    """Print the document or its text, and exit."""
    hold_signals()
    if as_json:
        say_json(document.to_json())
    else:
        say(text())
    raise Exit(code)


def solve_each(instance: Instance, solvers: Sequence[str], **settings: Any) -> list[Result]:
    """Solve with live progress. From the last result on, or an interrupt, nothing may stop the saving and printing."""
    results: list[Result] = []
    for solver in solvers:
        with working(f"Solving {instance.name}") as display:
            results.append(solve(instance, solver, on_progress=display.closing_in, **settings))
            if results[-1].interrupted or len(results) == len(solvers):
                hold_signals()
                break
    return results


def try_saving(save: Callable[[], object]) -> bool:
    """Save what took long to find, and say whether that went well. If not, the command still prints it."""
    hold_signals()
    try:
        save()
    except InputError as error:
        tell(f"Error: {error}")
        return False
    return True


def save_result(instance: Instance, result: Result, path: Path) -> None:
    """Save the result, or its move list where the path names a table."""
    if not is_table(path):
        write_plan(result, path)
    elif result.plan:
        write_moves(instance, result.plan, path)
    else:
        tell(f"Notice: there is no plan, so {path} is not written.")


def finish_with_instance(instance: Instance, out: Path | None, as_json: bool) -> NoReturn:
    """Save the instance and draw it; with nowhere to save it, print the instance itself."""
    if out:
        write_instance(instance, out)
    finish(instance, lambda: f"Wrote {out}: {size_text(instance)}\n\n{yard_text(instance)}", as_json or not out)


def finish_with_campaign(campaign: Campaign, tables: Sequence[str], form: str, as_json: bool) -> NoReturn:
    """Print a campaign's tables. Contradictions go to standard error too, and give exit 1."""
    hold_signals()
    summary = report(campaign)
    for contradiction in summary.contradictions:
        tell(f"CONTRADICTION: {contradiction}")
    text = render_tables(campaign, summary, tables, form)
    finish(summary, lambda: text, as_json, int(bool(summary.contradictions)))
