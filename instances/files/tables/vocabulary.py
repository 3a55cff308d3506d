"""The columns that each kind of table may have, and the headers that they answer to."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from instances.files.sizes import METRES

LONGEST_TITLE = 200
_SCHEDULE = {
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
_SIZES = {
    name: tuple(
        f"{word}{form.format(unit)}" for word in words for unit in METRES for form in ("", "{}", "({})", "[{}]")
    )
    for name, words in {"length": ("length", "길이"), "width": ("width", "breadth", "폭", "너비")}.items()
}
FITTING_COLUMNS = ("length", "width", "allowed_rows")  # of a schedule; they are read only with --yard


class Vocabulary(NamedTuple):
    """`subject` is the column that says what a line is about. `known` gives our name for the key of a header."""

    subject: str
    known: dict[str, str]

    @property
    def names(self) -> list[str]:
        """Our names for the columns."""
        return list(dict.fromkeys(self.known.values()))


def key_of(title: str) -> str:
    """A header without what does not matter: its case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\-\u200b\ufeff]", "", unicodedata.normalize("NFKC", title[:LONGEST_TITLE]).casefold())


def _known(columns: Mapping[str, tuple[str, ...]]) -> dict[str, str]:
    return {key_of(title): name for name, others in columns.items() for title in (name, *others)}


SCHEDULE = Vocabulary("block", _known(_SCHEDULE))
SCHEDULE_WITH_SIZES = Vocabulary("block", _known(_SCHEDULE | _SIZES | {"allowed_rows": ()}))


def yard_vocabulary(mapped: Mapping[str, str]) -> Vocabulary:
    """That of a yard file. What the schedule calls its rows or its sizes, the yard file may call them too."""
    known = _known({"row": ("lane",), **_SIZES, "capacity": ("slots",)})
    own = {key_of(header): key_of(name) for name, header in mapped.items() if key_of(name) in ("row", *_SIZES)}
    return Vocabulary("row", known | {key: name for key, name in own.items() if key not in known})
