"""`lesson`: a page or a figure, by the output's suffix."""

from collections.abc import Sequence

from blockyard._drawing.canvas import save_drawing
from blockyard._drawing.render import is_page
from blockyard._lesson.case import LessonCase
from blockyard._lesson.figure import plot_reduction
from blockyard._lesson.interactive import lesson_page
from instances.files.disk import AnyPath, write_atomically
from instances.plain import plain_arguments


@plain_arguments
def lesson(
    permutation: Sequence[int] | str = (3, 1, 4, 2),
    q: int = 2,
    r: int = 2,
    *,
    out: AnyPath,
    time_limit: float = 10.0,
    reduction: str = "theorem1",
) -> None:
    """Write the interactive proof for one case (`.html`), or its three panels as `.svg`, `.pdf` or `.png`.

    `reduction` is `theorem1`, or `arrivals`, which is the easier proof.
    """
    if is_page(out):
        write_atomically(out, lesson_page(LessonCase.of(permutation, q, r, reduction), time_limit))
    else:
        save_drawing(lambda ax: plot_reduction(permutation, q, r, ax=ax, reduction=reduction), [out])
