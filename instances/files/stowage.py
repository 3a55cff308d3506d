"""Stowage files: the size of a ship, and a matrix of the containers that go from each port to each later one.

This ship takes two containers from port 1, and one from port 2:

N: 3      # the ports
R: 2      # the height of a stack
C: 1      # the stacks
0 1 1     # port 1 loads one container for port 2, and one for port 3
0 0 1
0 0 0
"""

import re
from collections import Counter
from itertools import chain, islice
from typing import NamedTuple

from instances import limits
from instances.errors import InputError, counted, located, shortened
from instances.files.lines import Lines, content_lines
from instances.files.options import ReadOptions
from instances.instance import Instance
from instances.voyage import Cargo, Voyage

_SIZES = {"N": "the number of ports", "R": "the height of a stack", "C": "the number of stacks"}
_SIZE_LINE = re.compile(r"([NRC])\s*:\s*[^\s,;]*[\s,;]*", re.IGNORECASE)
_HEADER_LINE = re.compile(r"(N|R|C|seed)\s*:(.*)", re.IGNORECASE)
_MATRIX_LINE = re.compile(r"[-+.]?[0-9]")
_OPENING = 8  # the lines in which a header is looked for


class _Header(NamedTuple):
    ports: int
    stacks: int
    height: int


def is_stowage_file(text: str) -> bool:
    """Whether the text opens with two of the sizes `N:`, `R:` and `C:`, or with one of them and no other words.

    One size among other words may be the title of a table.
    """
    opening = [line[:1000] for _, line in islice(content_lines(text), _OPENING)]
    sizes = {match[1].upper() for match in map(_SIZE_LINE.fullmatch, opening) if match}
    if not sizes:
        return False
    has_words = any(line[0].isalpha() and not _HEADER_LINE.fullmatch(line) for line in opening)
    has_cells = any(re.search('[,;"]', line) for line in opening)
    return len(sizes) > 1 or (len(sizes) == 1 and not has_words and not has_cells)


def read_stowage(text: str, name: str, options: ReadOptions) -> Instance:
    """The yard of the voyage in this text."""
    voyage = read_voyage(text)
    options.require_same_slots([voyage.height] * voyage.stacks)
    options.require_agreement(rows=voyage.stacks, row_capacity=voyage.height, periods=voyage.ports)
    return voyage.to_instance(name)


def read_voyage(text: str) -> Voyage:
    """The voyage in this text. Its cost does not grow with the number of containers."""
    header, matrix = _read_header(content_lines(text))
    return Voyage(header.ports, header.stacks, header.height, _read_matrix(header, matrix))


def _read_header(lines: Lines) -> tuple[_Header, Lines]:
    """The header, whose lines may come in any order, and the lines after it."""
    stated: dict[str, int] = {}
    for line, text in lines:
        with located(f"line {line}"):
            if _MATRIX_LINE.match(text):
                return _complete(stated), chain([(line, text)], lines)
            label, value = _read_header_line(text)
            if label in stated:
                raise InputError(f'the header has "{label}:" already. Keep one of the two lines.')
            stated[label] = value
            limits.require_within_limits(
                periods=stated.get("N", 0), rows=stated.get("C", 0), row_capacity=stated.get("R", 0)
            )
    return _complete(stated), lines


def _read_header_line(text: str) -> tuple[str, int]:
    if not (match := _HEADER_LINE.fullmatch(text)):
        raise InputError(
            f'"{shortened(text)}" is not a header line of a stowage file. Write "N: ports", "R: height", '
            '"C: stacks" or "seed: number", or start a comment with #.'
        )
    label = match[1].upper() if match[1].upper() in _SIZES else "seed"
    word, least = match[2].strip(), 1 if label in _SIZES else 0
    if not _is_whole(word) or int(word) < least:
        raise InputError(f'"{label}:" is followed by "{shortened(word)}". Give one whole number, {least} or more.')
    return label, int(word)


def _complete(stated: dict[str, int]) -> _Header:
    for label, meaning in _SIZES.items():
        if label not in stated:
            raise InputError(f'the header has no line "{label}:", which gives {meaning}. Add it above the matrix.')
    return _Header(ports=stated["N"], stacks=stated["C"], height=stated["R"])


def _read_matrix(header: _Header, lines: Lines) -> Cargo:
    cargo: dict[tuple[int, int], int] = {}
    bound_for: Counter[int] = Counter()
    port = aboard = loaded = 0
    for port, (line, text) in enumerate(lines, 1):
        with located(f"line {line}"):
            load = _read_load(text, port, header.ports)
            aboard += sum(load.values()) - bound_for[port]
            _require_room(header, port, aboard)
            loaded += sum(load.values())
            limits.require_within_limits(blocks=loaded)
        bound_for.update(load)
        cargo |= {(port, destination): containers for destination, containers in load.items()}
    if port < header.ports:
        raise InputError(
            f"the matrix ends after {counted(port, 'line')}, but N is {header.ports}, so the file may be cut off. "
            "Give a line for each port, the last one too, or correct N."
        )
    return cargo


def _read_load(text: str, port: int, ports: int) -> dict[int, int]:
    """What this port loads, by destination."""
    if _HEADER_LINE.fullmatch(text):
        raise InputError("a header line comes after the start of the matrix. Move it up, and keep one voyage a file.")
    if port > ports:
        raise InputError(f"N is {ports}, but the matrix has more lines than that. Remove this line, or correct N.")
    words = text.split(maxsplit=ports)
    entries = {column: _read_entry(word, column) for column, word in enumerate(words[:ports], 1) if word != "0"}
    if len(words) > ports:
        raise InputError(f"N is {ports}, but this line has more entries than that. Correct the line or N.")
    if len(words) < ports:
        raise InputError(
            f"this line ends after column {len(words)}, but N is {ports}, so it may be cut off. "
            "Give an entry for each port, with 0 for none, or correct N."
        )
    load = {destination: containers for destination, containers in entries.items() if containers}
    if load and (first := min(load)) <= port:
        raise InputError(
            f"column {first} has {counted(load[first], 'container')} from port {port} to port {first}, which is not "
            "a later port. The matrix must be triangular: write 0 on and below its diagonal."
        )
    return load


def _read_entry(word: str, column: int) -> int:
    if not _is_whole(word):
        raise InputError(
            f'column {column} is "{shortened(word)}", which is not a number of containers. '
            "Write whole numbers from 0 up, in at most 18 plain digits, with tabs or spaces between them."
        )
    return int(word)


def _require_room(header: _Header, port: int, aboard: int) -> None:
    slots = header.stacks * header.height
    if aboard > slots:
        raise InputError(
            f"the ship is overfull: it leaves port {port} with {aboard:,} containers, but has {counted(slots, 'slot')}"
            f" in {counted(header.stacks, 'stack')} of height {header.height}. Load fewer, or raise R or C."
        )


def _is_whole(word: str) -> bool:
    return re.fullmatch(r"[0-9]{1,18}", word) is not None
