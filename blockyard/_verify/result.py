"""What `verify` finds, and saving a case's certificates."""

import operator
from pathlib import Path
from typing import Any

from pydantic import Field

from instances.certificate import Certificate
from instances.checker import check
from instances.document import Document, Part, lay_out
from instances.errors import notify
from instances.files.disk import AnyPath, make_folder, write_atomically
from instances.files.writing import write_certificate, write_instance, write_plan
from instances.plain import plain_arguments
from instances.solving.settings import Settings
from reductions.mes import Problem, permutation_graph
from reductions.verifier import Case


class Counterexample(Part):
    """The smallest failing case that was found, and the command that repeats it.

    `problem` is the case as text. Only a case of MES has `permutation`, `q` and `r`.
    """

    permutation: tuple[int, ...] | None = None
    q: int | None = None
    r: int | None = None
    problem: str = ""
    kind: str
    message: str
    command: str


class Verification(Document):
    """The counts of a `verify` run. `yes` and `no` count the answers of the `source` problem.

    `sizes` repeats the counts for each size, `sorts` says why the answers were what they were, and `kinds` counts each
    failure. `certificates` counts the cases on which each map was tried. The `edge_cases` have counts of
    their own; they are in `failures` and `undecided` too. `coverage` says, with those, how many `certificates` and
    `plans` the maps were given, and on how many cases those were all. `case` is the whole argument for a single case or
    for the counterexample, and is not part of the JSON.
    """

    reduction: str
    cases: int
    yes: int
    no: int
    undecided: int
    failures: int
    counterexample: Counterexample | None
    solvers: tuple[str, ...]
    sizes: dict[int, dict[str, int]]
    sorts: dict[str, int]
    kinds: dict[str, int]
    certificates: dict[str, int]
    seconds: float
    interrupted: bool
    source: str = "MES"
    edge_cases: dict[str, int] = Field(default_factory=dict)
    coverage: dict[str, int] = Field(default_factory=dict)
    case: Any = Field(default=None, exclude=True, repr=False)


@plain_arguments
def save_certificates(report: Verification, folder: AnyPath, time_limit: float = 60.0) -> list[Path]:
    """Save a single case or the counterexample: `mes.json`, `yard.json`, `forward-plan.json` and `solver-plan.json`.

    If the yard has no plan within the budget, `certificate.json` proves that. Finding it may take `time_limit`.
    Another source than MES gets `case.json` in place of `mes.json`.
    """
    case: Case | None = report.case
    if case is None:
        notify("Nothing is saved, since a sweep keeps only a counterexample. Give --permutation to save one case.")
        return []
    folder = make_folder(folder)
    is_mes = isinstance(case.problem, Problem)
    saved = [folder / ("mes.json" if is_mes else "case.json")]
    write_atomically(saved[0], lay_out(_mes_facts(case) if is_mes else _source_facts(case, report.source)) + "\n")
    if case.instance:
        saved.append(folder / "yard.json")
        write_instance(case.instance, saved[-1])
    for path, plan in ((folder / "forward-plan.json", case.forward), (folder / "solver-plan.json", case.plan)):
        if plan:
            write_plan(plan, path)
            saved.append(path)
        else:  # one from an earlier case would pass for this one's
            path.unlink(missing_ok=True)
    (folder / "certificate.json").unlink(missing_ok=True)
    if certificate := _certificate_of_no(case, time_limit):
        saved.append(folder / "certificate.json")
        write_certificate(certificate, saved[-1])
    return saved


def _mes_facts(case: Case) -> dict[str, Any]:
    problem, answer = case.problem, case.mes
    return {
        "permutation": list(problem.permutation),
        "q": problem.q,
        "r": problem.r,
        "edges": sorted(map(sorted, permutation_graph(problem.permutation).edges)),
        "answer": answer and answer.sort,
        "reason": answer and answer.reason,
        "partition": answer and answer.certificate,
        "forward_partition": case.forward_from,
        "budget": case.budget,
        "backward_partition": as_sets(case.backward),
    }


def _source_facts(case: Case, source: str) -> dict[str, Any]:
    """A user's cases and certificates may be any values, so they are saved as Python writes them."""
    answer = case.mes
    return {
        "source": source,
        "case": repr(case.problem),
        "answer": answer and answer.sort,
        "certificate": repr(answer.certificate) if answer and answer.sort == "yes" else None,
        "forward_certificate": None if case.forward is None else repr(case.forward_from),
        "budget": case.budget,
        "backward_certificate": None if case.backward is None else repr(case.backward),
    }


def as_sets(partition: Any) -> list[list[int]] | None:
    """What a backward map gave, as sorted sets of vertices. None if it is not of that shape."""
    try:
        return [sorted(map(operator.index, part)) for part in partition]
    except TypeError:
        return None


def _certificate_of_no(case: Case, time_limit: float) -> Certificate | None:
    """A proof that every plan costs more than the budget, unless a plan is known that does not."""
    yard, budget = case.instance, case.budget
    if yard is None or budget is None:
        return None
    costs = [check(yard, plan).relocations for plan in (case.forward, case.plan) if plan]
    if any(cost is not None and cost <= budget for cost in costs):
        return None
    from cpmodels.proving.prove import ByInequalities
    from instances.solving.proving import prove

    certificate = prove(yard, None, budget + 1, [ByInequalities(yard, budget + 1)], Settings(time_limit))
    if certificate.lower_bound is not None and certificate.lower_bound <= budget:
        notify(f"No certificate is saved for the answer no. {certificate.message}")
        return None
    return certificate
