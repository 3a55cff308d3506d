"""What `conform` finds."""

from instances.document import Document, Part
from instances.instance import Instance


class Fault(Part):
    """One kind of fault, the smallest yard found to show it, and the command that repeats it if the yard was saved."""

    kind: str
    instance: Instance
    message: str
    command: str | None


class Conformance(Document):
    """The counts of a `conform` run. `counterexample` is the first of `faults`, which has one for each kind.

    `outcomes` counts the runs by their status, so that a solver that passes by never answering can be seen to.
    """

    solver: str
    cases: int
    failures: int
    counterexample: Fault | None
    faults: tuple[Fault, ...]
    kinds: dict[str, int]
    outcomes: dict[str, int]
    seconds: float
    interrupted: bool
