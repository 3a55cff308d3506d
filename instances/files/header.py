"""Finding a table's header, and what each of its columns means."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import NamedTuple

from instances.errors import InputError, listed, notify
from instances.files.grid import Grid

COLUMNS = {
    "block": ("id", "블록"),
    "row": (),
    "position": (),
    "store_from": (),
    "store_to": (),
    "store": ("in", "arrival", "입고일"),
    "retrieve_from": (),
    "retrieve_to": (),
    "retrieve": ("out", "departure", "출고일"),
}
_LINES_ABOVE = 50
_HOW_TO_MAP = "Rename the column, or map it with --column {}=HEADER."


class Header(NamedTuple):
    """A header line, and the grid whose remaining lines are the table's body."""

    grid: Grid
    line: int
    cells: list[str]


def find_header(grids: Iterable[Grid], mapped: Mapping[str, str]) -> Header:
    """The first line that names the block column and one more. Titles and notes may stand above it."""
    meanings = _meanings(mapped)
    found: list[Header] = []
    nearest: tuple[int, int, int, list[str]] = (0, 0, 0, [])
    for grid in grids:
        for line, cells in islice(grid.lines, _LINES_ABOVE):
            named = {meanings[key] for key in map(_key, cells) if key in meanings}
            if "block" in named and len(named) > 1:
                found.append(Header(grid, line, cells))
                break
            nearest = max(nearest, (len(named), sum(map(bool, cells)), -line, cells))
        if found and grid.sheet is None:
            break
    if len(found) > 1:
        raise InputError(f"the sheets {listed(h.grid.sheet for h in found)} each hold a table. Choose with --sheet.")
    if not found:
        seen = f" Line {-nearest[2]} has: {listed(filter(None, nearest[3]))}." if nearest[3] else ""
        raise InputError(
            f"found no JSON, no stack file's header, and no table header that names a block column and one more.{seen} "
            f"The columns are {', '.join(COLUMNS)}. {_HOW_TO_MAP.format('NAME')}"
        )
    return found[0]


def locate_columns(header: Header, mapped: Mapping[str, str]) -> dict[str, int]:
    """Where each known column stands. One notice names the others."""
    meanings = _meanings(mapped)
    columns: dict[str, int] = {}
    for index, cell in enumerate(header.cells):
        if name := meanings.get(_key(cell)):
            if name in columns:
                raise InputError(
                    f'the columns "{header.cells[columns[name]]}" and "{cell}" both mean {name}. '
                    f"Remove one, or choose with --column {name}=HEADER."
                )
            columns[name] = index
    for name, title in mapped.items():
        if meanings[_key(title)] not in columns:
            raise InputError(f'--column {name}: no column is headed "{title}". Choose from {listed(header.cells)}.')
    for pair in (("row", "position"), ("store_from", "store_to"), ("retrieve_from", "retrieve_to")):
        for present, partner in (pair, pair[::-1]):
            if present in columns and partner not in columns:
                raise InputError(f"there is a column {present}, but no {partner}. {_HOW_TO_MAP.format(partner)}")
    if ignored := [cell for index, cell in enumerate(header.cells) if cell and index not in columns.values()]:
        notify(f"Ignored columns: {listed(ignored, 40)}.")
    return columns


def _meanings(mapped: Mapping[str, str]) -> dict[str, str]:
    """Each header that we know, with its column. A mapped column answers to the given header alone."""
    known = {_key(title): name for name, others in COLUMNS.items() for title in (name, *others)}
    for name in mapped:
        if _key(name) not in known:
            raise InputError(f'--column: unknown column "{name}". Choose from {", ".join(COLUMNS)}.')
    chosen = {_key(title): known[_key(name)] for name, title in mapped.items()}
    if len(chosen) < len(mapped):
        raise InputError("--column: one header is given two meanings. Keep one.")
    return {key: name for key, name in known.items() if name not in chosen.values()} | chosen


def _key(title: str) -> str:
    return re.sub(r"[\s_\-\u200b\ufeff]", "", unicodedata.normalize("NFKC", title[:200]).casefold())
