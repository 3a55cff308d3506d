"""A drawing measured in inches, whose text shrinks with it to fit whatever axes it is given."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from rich.cells import cell_len

from blockyard._console.text import printable
from blockyard._drawing.canvas import ALERT, EARLY, FAINT, axes_for, lettering
from blockyard._drawing.ruler import Ruler
from blockyard._drawing.story import INK
from instances.checker import Slot
from instances.errors import shortened
from instances.instance import Instance, notation_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.patches import Rectangle

_MOST_INCHES = 60
_SMALLEST_TYPE = 2.0  # points; smaller text is left out
_ROW_HEIGHT = 0.38
_SMALL_LETTER = 0.052  # inches, under an id
_KEY_LETTER = 0.062
_MARGIN = 0.3  # for a row's number on the left, and its arrow on the right


class Face(NamedTuple):
    """How a block is drawn: its colours, the small line under its id, and whether it has a heavy frame.

    The frame of an `early` move is dotted.
    """

    fill: str
    ink: str
    note: str
    marked: bool = False
    early: bool = False


def label(block: str) -> str:
    """An id on one line, as typed unless it is very long."""
    return shortened(printable(block).replace("\n", "\\n"), 40)


def slot_width(instance: Instance) -> float:
    """Room for the longest id, and for the period or date under it, with any length."""
    date = notation_of(instance).time_text(1) or ""
    note = max(0.42, 0.1 + _SMALL_LETTER * len(date)) + (0.26 + 0.14 * bool(date)) * bool(instance.lengths)
    return max(note, 0.14 + _widest(instance.blocks))


def yard_size(instance: Instance) -> tuple[float, float]:
    """The width and height that `Board.yard` takes."""
    ruler = Ruler.of(instance)
    width = _name_margin(instance) + max(ruler.rows) * slot_width(instance) + _MARGIN + 0.1 + _widest(ruler.row_notes)
    return width, len(instance.rows) * _ROW_HEIGHT


def key_width(title: str, entries: Sequence[tuple[str, str]]) -> float:
    """The width that `Board.key` takes."""
    return _KEY_LETTER * len(title) + 0.1 + sum(_KEY_LETTER * len(text) + 0.32 for _, text in entries)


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

    def key(self, left: float, y: float, title: str, entries: Sequence[tuple[str, str]]) -> None:
        """A legend on one line: a title, and then a swatch for each fill and its text."""
        self.text(left, y, title, 8, ha="left")
        left += _KEY_LETTER * len(title) + 0.1
        for fill, text in entries:
            self.ax.fill_between([left, left + 0.14], y - 0.06, y + 0.06, facecolor=fill, edgecolor=INK, linewidth=0.3)
            self.text(left + 0.19, y, text, 8, ha="left")
            left += _KEY_LETTER * len(text) + 0.32

    def yard(
        self, left: float, top: float, instance: Instance, layout: Mapping[str, Slot], faces: Mapping[str, Face]
    ) -> None:
        """Rows with a wall on three sides, and an arrow at the open end."""
        from matplotlib.collections import PatchCollection

        width, inner = slot_width(instance), left + _name_margin(instance) + 0.05
        notation, ruler = notation_of(instance), Ruler.of(instance)
        rows: list[list[str]] = [[] for _ in instance.rows]
        for block in sorted(layout, key=layout.__getitem__):
            rows[layout[block].row - 1].append(block)
        boxes = []
        for i, row in enumerate(rows):
            y, right = top + i * _ROW_HEIGHT, inner + ruler.rows[i] * width
            self.line([right, inner - 0.02, inner - 0.02, right], [y, y, y + _ROW_HEIGHT, y + _ROW_HEIGHT], 0.8)
            self.text(inner - 0.08, y + _ROW_HEIGHT / 2, label(notation.row(i + 1)), 7.5, ha="right")
            self.text(right + 0.13, y + _ROW_HEIGHT / 2, "↔", 10)
            if ruler.to_length:
                self.text(right + 0.26, y + _ROW_HEIGHT / 2, ruler.row_notes[i], 7, ha="left")
            behind = 0.0
            for block in row:
                boxes.append(self._block(inner + behind * width, y, ruler.blocks[block], width, block, faces[block]))
                behind += ruler.blocks[block]
            for free in range(len(row), 0 if ruler.to_length else int(ruler.rows[i])):
                boxes.append(self._box(inner + free * width, y, width, "none", FAINT, 0.4))
        self.ax.add_collection(PatchCollection(boxes, match_original=True))

    def _block(self, x: float, y: float, slots: float, slot: float, block: str, face: Face) -> "Rectangle":
        """A block that is shorter than a slot gets smaller type."""
        width, shrink = slots * slot, min(1.0, slots)
        self.text(x + width / 2, y + 0.145, label(block), 8.5 * shrink, color=face.ink)
        self.text(x + width / 2, y + 0.275, face.note, 6 * shrink, color=face.ink)
        edge, points = (EARLY if face.early else ALERT, 2.2) if face.marked else (INK, 0.4)
        return self._box(x, y, width, face.fill, edge, points, ":" if face.early else "-")

    def _box(
        self, x: float, y: float, width: float, fill: str, edge: str, points: float, line: str = "-"
    ) -> "Rectangle":
        from matplotlib.patches import Rectangle

        gap = min(0.025, width / 4)
        corner, size = (x + gap, y + 0.035), (width - 2 * gap, _ROW_HEIGHT - 0.07)
        return Rectangle(corner, *size, fc=fill, ec=edge, linewidth=points * self.scale, linestyle=line)
