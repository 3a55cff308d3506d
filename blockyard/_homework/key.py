"""The answer key of a homework, as a file."""

from typing import Literal

from pydantic import StrictInt

from instances.document import Document, Part
from instances.errors import located
from instances.files.disk import AnyPath, read_bytes
from instances.files.encoding import decode
from instances.files.jsonfile import parse_document
from reductions.mes import Problem


class Task(Part):
    """One student's case, with its answer. A yes has a `partition`, and the `reason` of a no is a model argument."""

    number: StrictInt
    permutation: tuple[StrictInt, ...]
    q: StrictInt
    r: StrictInt
    answer: Literal["yes", "no"]
    partition: tuple[tuple[StrictInt, ...], ...] | None
    reason: str

    @property
    def problem(self) -> Problem:
        """The case."""
        return Problem(self.permutation, self.q, self.r)


class Homework(Document):
    """The key: every student's case and its answer, and the reduction that made the yards."""

    format: Literal["blockyard-homework/1"] = "blockyard-homework/1"
    reduction: Literal["theorem1", "arrivals"]
    seed: StrictInt
    tasks: tuple[Task, ...]


def read_key(path: AnyPath) -> Homework:
    """Read the key that `homework` has saved."""
    data = read_bytes(path)
    with located(path):
        return Homework(**parse_document(decode(data), "blockyard-homework/1"))
