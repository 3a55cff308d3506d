"""A drawing measured in inches, whose text shrinks with it to fit whatever axes it is given."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from rich.cells import cell_len

from blockyard._console.text import printable
from blockyard._drawing.canvas import ALERT, FAINT, axes_for, lettering
from blockyard._drawing.story import INK
from instances.checker import Slot
from instances.errors import shortened
from instances.instance import Instance, notation_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_INCHES = 60
_SMALLEST_TYPE = 2.0  # points; smaller text is left out
_ROW_HEIGHT = 0.38
_MARGIN = 0.3  # for a row's number on the left, and its arrow on the right


class Face(NamedTuple):
    """How a block is drawn: its colours, the small line under its id, and whether it has a heavy frame."""

    fill: str
    ink: str
    note: str
    marked: bool = False


def label(block: str) -> str:
    """An id on one line, as typed unless it is very long."""
    return shortened(printable(block).replace("\n", "\\n"), 40)


def slot_width(instance: Instance) -> float:
    """Room for the longest id."""
    return max(0.42, 0.14 + _widest(instance.blocks))


def yard_size(instance: Instance) -> tuple[float, float]:
    """The width and height that `Board.yard` takes."""
    width = _name_margin(instance) + instance.row_capacity * slot_width(instance) + _MARGIN + 0.1
    return width, len(instance.rows) * _ROW_HEIGHT


def _name_margin(instance: Instance) -> float:
    return max(_MARGIN, 0.1 + _widest(notation_of(instance).row_names))


def _widest(texts: Iterable[str]) -> float:
    letters = (cell_len(text) + sum(map(text.count, "MWmw@%")) / 2 for text in map(label, texts))
    return 0.084 * max(letters, default=0)


class Board:
    """The origin is at the top left. `texts` are the users' texts that will be written, for the choice of fonts."""

    def __init__(self, ax: "Axes | None", width: float, height: float, texts: Iterable[str]) -> None:
        shrink = min(1.0, _MOST_INCHES / max(width, height))
        own = ax is None or ax.get_gid() == "fit"
        self.ax = axes_for(ax, width * shrink, height * shrink)
        figure: Any = self.ax.get_figure(root=True)
        if own:
            figure.set_layout_engine("none")
            self.ax.set_position((0, 0, 1, 1))
        room = self.ax.get_position(original=True).size * figure.get_size_inches()
        self.scale = float(min(room[0] / width, room[1] / height))
        self._letters = lettering(texts)
        self.ax.set(xlim=(0, width), ylim=(height, 0), aspect="equal")
        self.ax.set_axis_off()

    def text(self, x: float, y: float, text: str, points: float = 8.5, **style: Any) -> None:
        """Text centred on a point, unless `ha` says otherwise."""
        if points * self.scale >= _SMALLEST_TYPE:
            letters = lettering(()) if "fontweight" in style else self._letters  # a stand-in font may have no bold
            style = {"ha": "center", "va": "center", "color": INK, **letters, **style}
            self.ax.text(x, y, text, fontsize=points * self.scale, **style)

    def line(self, xs: Sequence[float], ys: Sequence[float], points: float = 1.0, colour: str = INK) -> None:
        """A line through points."""
        self.ax.plot(xs, ys, linewidth=points * self.scale, color=colour, solid_capstyle="projecting", zorder=0.9)

    def yard(
        self, left: float, top: float, instance: Instance, layout: Mapping[str, Slot], faces: Mapping[str, Face]
    ) -> None:
        """Rows with a wall on three sides, and an arrow at the open end."""
        from matplotlib.collections import PatchCollection
        from matplotlib.patches import Rectangle

        width, inner = slot_width(instance), left + _name_margin(instance) + 0.05
        notation = notation_of(instance)
        right = inner + instance.row_capacity * width
        held = {slot: block for block, slot in layout.items()}
        boxes = []
        for i in range(len(instance.rows)):
            y = top + i * _ROW_HEIGHT
            self.line([right, inner - 0.02, inner - 0.02, right], [y, y, y + _ROW_HEIGHT, y + _ROW_HEIGHT], 0.8)
            self.text(inner - 0.08, y + _ROW_HEIGHT / 2, label(notation.row(i + 1)), 7.5, ha="right")
            self.text(right + 0.13, y + _ROW_HEIGHT / 2, "↔", 10)
            for j in range(instance.row_capacity):
                x, block = inner + j * width, held.get(Slot(i + 1, j + 1))
                face = faces[block] if block else Face("none", INK, "")
                edge, points = (ALERT, 2.2) if face.marked else (INK, 0.4) if block else (FAINT, 0.4)
                corner, size = (x + 0.025, y + 0.035), (width - 0.05, _ROW_HEIGHT - 0.07)
                boxes.append(Rectangle(corner, *size, fc=face.fill, ec=edge, linewidth=points * self.scale))
                if block:
                    self.text(x + width / 2, y + 0.145, label(block), color=face.ink)
                    self.text(x + width / 2, y + 0.275, face.note, 6, color=face.ink)
        self.ax.add_collection(PatchCollection(boxes, match_original=True))
