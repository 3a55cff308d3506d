"""What `conform` finds."""

from pydantic import Field

from instances.document import Document, Part
from instances.instance import Instance
from instances.plan import Plan


class Fault(Part):
    """One kind of fault, the smallest yard found to show it, and the command that repeats it if the yard was saved.

    `plan` is the best that we know for that yard.
    """

    kind: str
    instance: Instance
    message: str
    command: str | None
    plan: Plan | None = None


class Coverage(Part):
    """The yards that test one need, and on how many of them the solver `matched` the optimum.

    A model with `add_hint` is also fixed to an optimal plan, which it has `accepted` or `refused`. A yard is `doubtful`
    if the model refused that plan, and neither found one as good nor claimed that there is none.
    """

    need: str
    yards: int = 0
    matched: int = 0
    accepted: int = 0
    refused: int = 0
    doubtful: int = 0


class Conformance(Document):
    """The counts of a `conform` run. `counterexample` is the first of `faults`, which has one for each kind.

    `outcomes` counts the runs by their status, so that a solver that passes by never answering can be seen to.
    `largest` has the most blocks, rows, slots in a row and periods of any yard on which it matched the optimum.
    `unreached` counts the demanding yards that were not tried. `rules` counts the yards for each added rule that the
    solver declares.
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
    coverage: tuple[Coverage, ...] = ()
    largest: dict[str, int] = Field(default_factory=dict)
    unreached: int = 0
    rules: dict[str, int] = Field(default_factory=dict)
