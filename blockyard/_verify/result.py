"""What `verify` finds, and saving a case's certificates."""

from pathlib import Path
from typing import Any

from pydantic import Field

from instances.certificate import Certificate
from instances.checker import check
from instances.document import Document, Part, lay_out
from instances.errors import notify
from instances.files.disk import AnyPath, make_folder, write_atomically
from instances.files.writing import write_certificate, write_instance, write_plan
from instances.solving.settings import Settings
from reductions.mes import permutation_graph
from reductions.verifier import Case


class Counterexample(Part):
    """The smallest failing case that was found, and the command that repeats it."""

    permutation: tuple[int, ...]
    q: int
    r: int
    kind: str
    message: str
    command: str


class Verification(Document):
    """The counts of a `verify` run. `yes` and `no` count the MES answers.

    `sizes` repeats the counts for each size, `sorts` says why the answers were what they were, `kinds` counts each
    failure, and `certificates` those that were checked in each direction. `case` is the whole argument for a single
    case or for the counterexample, and is not part of the JSON.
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
    case: Any = Field(default=None, exclude=True, repr=False)


def save_certificates(report: Verification, folder: AnyPath, time_limit: float = 60.0) -> list[Path]:
    """Save a single case or the counterexample: `mes.json`, `yard.json`, `forward-plan.json` and `solver-plan.json`.

    If the yard has no plan within the budget, `certificate.json` proves that. Finding it may take `time_limit`.
    """
    case: Case | None = report.case
    if case is None:
        notify("Nothing is saved, since a sweep keeps only a counterexample. Give --permutation to save one case.")
        return []
    folder, problem = make_folder(folder), case.problem
    mes = {
        "permutation": list(problem.permutation),
        "q": problem.q,
        "r": problem.r,
        "edges": sorted(map(sorted, permutation_graph(problem.permutation).edges)),
        "answer": case.mes and case.mes.sort,
        "reason": case.mes and case.mes.reason,
        "partition": case.mes and case.mes.partition,
        "budget": case.budget,
        "backward_partition": case.backward,
    }
    write_atomically(folder / "mes.json", lay_out(mes) + "\n")
    saved = [folder / "mes.json"]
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


def _certificate_of_no(case: Case, time_limit: float) -> Certificate | None:
    """A proof that every plan costs more than the budget, unless a plan is known that does not."""
    yard, budget = case.instance, case.budget
    if yard is None or budget is None:
        return None
    costs = [check(yard, plan).relocations for plan in (case.forward, case.plan) if plan]
    if any(cost is not None and cost <= budget for cost in costs):
        return None
    from cpmodels.proving.prove import prove

    certificate = prove(yard, None, budget + 1, Settings(time_limit))
    if certificate.lower_bound is not None and certificate.lower_bound <= budget:
        notify(f"No certificate is saved for the answer no. {certificate.message}")
        return None
    return certificate
