"""The reduction's three panels: the permutation diagram, its graph and its yard."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from blockyard._drawing.board import Board, Face, yard_size
from blockyard._drawing.canvas import ALERT
from blockyard._drawing.story import INK, Story
from blockyard._lesson.case import ROW_COLOURS, LessonCase, role_in
from blockyard._lesson.scene import colours
from instances.checker import Slot
from instances.plain import plain_arguments
from reductions import arrivals

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PITCH = 0.42


@plain_arguments
def plot_reduction(
    permutation: Sequence[int] | str, q: int, r: int, ax: "Axes | None" = None, reduction: str = "theorem1"
) -> "Axes":
    """On a yes, each vertex is coloured and tagged with the row that its set goes to. On a no, a clique is marked."""
    from matplotlib.patches import Circle

    case = LessonCase.of(permutation, q, r, reduction)
    order, s, instance = case.problem.permutation, case.problem.s, case.instance
    row_of = {vertex: row for row, part in enumerate(case.mes.partition or (), case.first_set_row) for vertex in part}
    fill = {v: ROW_COLOURS[(row_of[v] - case.first_set_row) % len(ROW_COLOURS)] if row_of else "#ffffff" for v in order}
    radius, (yard_width, yard_height) = max(0.6, 0.075 * s), yard_size(instance)
    split, upper = max(2.7, s * _PITCH + 0.6), 2 * radius + 1.4
    board = Board(ax, max(split + 2 * radius + 2.2, yard_width), upper + yard_height + 0.85, ())
    middle = upper / 2 + 0.2

    def vertex_at(vertex: int, x: float, y: float) -> None:
        board.ax.add_patch(Circle((x, y), 0.14, fc=fill[vertex], ec=INK, linewidth=0.8 * board.scale))
        board.text(x, y + 0.005, str(vertex))

    for k, vertex in enumerate(order):
        xs, ys = (0.5 + _PITCH * (vertex - 1), 0.5 + _PITCH * k), (middle - radius, middle + radius)
        board.line(xs, ys, *((2.4, ALERT) if vertex in case.mes.clique else (1, INK)))
        for x, y in zip(xs, ys, strict=True):
            vertex_at(vertex, x, y)
    centre = split + radius + 0.7
    place = {v: (centre + radius * case.direction(v)[0], middle + radius * case.direction(v)[1]) for v in order}
    for u, v in case.edges:
        style = (2.4, ALERT) if {u, v} <= set(case.mes.clique) else (0.8, INK)
        board.line((place[u][0], place[v][0]), (place[u][1], place[v][1]), *style)
    for vertex, (x, y) in place.items():
        vertex_at(vertex, x, y)
        dx, dy = case.direction(vertex)
        board.text(x + 0.36 * dx, y + 0.26 * dy, f"row {row_of[vertex]}" if row_of else "", 7)
    story, layout, title, legend = _yard_panel(case)
    roles = {block: role_in(case.problem, block) for block in instance.blocks}
    faces = {block: Face(*colours(role), str(story.leaves.get(block, "never"))) for block, role in roles.items()}
    faces |= {str(vertex): faces[str(vertex)]._replace(fill=fill[vertex]) for vertex in order}
    board.yard(0, upper + 0.3, instance, layout, faces)
    for x, y, heading in (
        (0.33, 0.2, "(a) The permutation"),
        (split, 0.2, f"(b) Its graph: {'yes' if row_of else 'no'} for q = {q}, r = {r}"),
        (0.33, upper + 0.13, f"(c) {title}"),
    ):
        board.text(x, y, heading, 9, ha="left", fontweight="bold")
    notes = (legend, "Rows open on the right. Under each id: the period it leaves.")
    for number, note in enumerate(notes):
        board.text(0.33, upper + yard_height + 0.48 + 0.17 * number, note, 8, ha="left")
    return board.ax


def _yard_panel(case: LessonCase) -> tuple[Story, dict[str, Slot], str, str]:
    """The story, the layout to draw, a title and a legend. A yard that starts empty is drawn once it is full."""
    problem, partition, story = case.problem, case.mes.partition, Story.of(case.instance, None)
    if case.reduction == "theorem1":
        title = f"Its yard, where {problem.s} relocations are {'enough' if partition else 'too few'}"
        return story, story.layout(0), title, "Black: the floor. Dark: separators. Grey: fillers."
    legend = f"The vertices arrive in the order {', '.join(map(str, reversed(problem.permutation)))}."
    if partition is None:
        return story, {}, "Its yard, where no plan is free of relocations", legend
    layout = Story.of(case.instance, arrivals.to_plan(problem, partition)).layout(problem.s)
    return story, layout, "Its yard once all have arrived, with no relocation", legend
