"""What all figures share: their axes, users' text, and saving."""

import io
import logging
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from instances.errors import InputError, listed, notify
from instances.files.disk import AnyPath, write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FIGURE_SUFFIXES = (".svg", ".pdf", ".png")
FAINT, ALERT, EARLY = "#c5cad1", "#b03a00", "#8a1fa8"
# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_MOST_PIXELS = 6000
_DEFAULT_FONT = "DejaVu Sans"


def axes_for(ax: "Axes | None", width: float, height: float) -> "Axes":
    """The given axes, or new ones of this size in inches."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=(width, height), layout="constrained")[1]
    if ax.get_gid() == "fit":
        ax.get_figure(root=True).set_size_inches(width, height)  # type: ignore[union-attr]
    return ax


def save_drawing(draw: Callable[["Axes"], object], paths: Iterable[AnyPath]) -> None:
    """Draw once, with no window, and save to each path in the format that its suffix names."""
    import matplotlib
    from matplotlib.figure import Figure

    logging.getLogger("fontTools.subset").setLevel(logging.ERROR)  # it lists each table that a PDF does not need
    # Text stays text in SVG and PDF, and the same drawing gives the same bytes.
    with matplotlib.rc_context({"svg.fonttype": "none", "pdf.fonttype": 42, "svg.hashsalt": "blockyard"}):
        figure = Figure(layout="constrained")
        draw(figure.add_subplot(gid="fit"))
        for path in paths:
            suffix, data = Path(path).suffix.lower(), io.BytesIO()
            if suffix not in FIGURE_SUFFIXES:
                raise InputError(f"{path}: the suffix names no figure. End the name with {', '.join(FIGURE_SUFFIXES)}.")
            undated = {".svg": {"Date": None, "Creator": None}, ".pdf": {"CreationDate": None}, ".png": {}}[suffix]
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")  # `lettering` has told
                dpi = min(200, _MOST_PIXELS / max(figure.get_size_inches()))
                figure.savefig(data, format=suffix[1:], dpi=dpi, metadata=undated)
            write_atomically(path, data.getvalue())


def lettering(texts: Iterable[str]) -> dict[str, Any]:
    """Text properties under which these appear as typed: no mathematics, and fonts that have their letters."""
    from matplotlib import font_manager, rcParams

    families = [*rcParams["font.family"], _DEFAULT_FONT]
    lacking = {ord(c) for text in texts for c in text if c.isprintable()}
    lacking -= _letters(font_manager.findfont(_DEFAULT_FONT))
    # The fonts on disk are searched, since Matplotlib's list of them may be older than they are.
    paths = font_manager.findSystemFonts() if lacking else []
    for path in sorted(paths, key=lambda path: ("Gothic." not in path and "Sans" not in path, len(path), path)):
        if lacking & _letters(path):
            with suppress(RuntimeError, OSError, NotImplementedError):  # as for a font of pictures
                font_manager.fontManager.addfont(path)
                families.append(font_manager.fontManager.ttflist[-1].name)
                lacking -= _letters(path)
        if not lacking:
            break
    if lacking:
        notify(f"No installed font has {listed(map(chr, sorted(lacking)))}. Install one that does, such as Noto Sans.")
    return {"parse_math": False, "usetex": False, "fontfamily": list(dict.fromkeys(families))}


@cache
def _letters(path: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        return frozenset(FT2Font(path).get_charmap())
    except (RuntimeError, OSError):
        return frozenset()
