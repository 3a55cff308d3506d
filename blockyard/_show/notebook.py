"""How instances, plans and results display themselves in Jupyter. Importing this module turns that on."""

from blockyard._console.text import size_text, window_text
from blockyard._drawing.palette import Palette
from blockyard._drawing.render import render_for_jupyter
from blockyard._drawing.ruler import Ruler
from blockyard._drawing.story import Story
from blockyard._solve.text import headline
from instances.document import as_html
from instances.errors import listed
from instances.instance import Instance, Window, notation_of
from instances.notation import Notation
from instances.plan import Plan
from instances.result import Result, notation_in

_MOST = 60  # rows, positions or steps


@as_html.register
def _instance(instance: Instance) -> str:
    story, notation = Story.of(instance, None), notation_of(instance)
    colours = Palette.of(story).colours(story, 0)
    leaves = {block: _window_text(window, notation) for block, window in instance.retrieve.items()}
    ruler, rows = Ruler.of(instance), []
    for i, row in enumerate(instance.rows[:_MOST]):
        small = {b: leaves.get(b, "never") + f" ({ruler.block_notes[b]})" * ruler.to_length for b in row}
        free = 0 if ruler.to_length else min(int(ruler.rows[i]), _MOST) - len(row)
        rows.append((notation.row(i + 1), [(b, small[b], *colours[b]) for b in row[:_MOST]], free, ruler.row_notes[i]))
    arrivals = listed((f"{block} ({_window_text(w, notation)})" for block, w in instance.store.items()), _MOST)
    notes = ["The open end is on the right. Under each block are the periods in which it may leave."]
    notes += [f"To be stored: {arrivals}"] * bool(arrivals)
    notes += [f"Only {_MOST} rows and positions are shown."] * (max(len(instance.rows), instance.row_capacity) > _MOST)
    title = f"{instance.name}: {size_text(instance)}"
    return render_for_jupyter(title, yard=rows, notes=notes)


def _window_text(window: Window, notation: Notation) -> str:
    if notation.start is None:
        return window_text(window, notation)
    return notation.brief(window[0]) + f" to {notation.brief(window[-1])}" * (len(window) > 1)


@as_html.register
def _result(result: Result) -> str:
    notes = [f"{result.solver} took {result.seconds:.2f} s. {result.message or ''}"]
    return _steps(headline(result), result.plan, notes, notation_in(result))


@as_html.register
def _plan(plan: Plan) -> str:
    return _steps("A plan", plan, [], Notation())


def _steps(title: str, plan: Plan | None, notes: list[str], notation: Notation) -> str:
    steps = plan.steps if plan else ()
    lines = [
        [
            notation.when(step.period).removeprefix("period "),
            listed(step.retrieve, _MOST),
            listed((f"{p.block} → {notation.row(p.row)}" for p in step.place), _MOST),
        ]
        for step in steps[:_MOST]
    ]
    notes += [f"The first {_MOST} of {len(steps):,} steps are shown."] * (len(steps) > _MOST)
    table = [["period", "retrieve", "store or relocate, block → row"], *lines] if lines else None
    return render_for_jupyter(title, table=table, notes=notes)
