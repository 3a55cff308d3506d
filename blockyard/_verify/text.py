"""What `verify` prints: the whole argument for one case, or a sweep's summary."""

from blockyard._console.text import instance_text, moves_text, table
from blockyard._verify.result import Verification
from instances.checker import check
from instances.errors import counted, listed
from instances.instance import Instance
from instances.plan import Plan
from reductions.mes import Partition, partition_fault, permutation_graph
from reductions.verifier import Case

_SORTS = {
    "yes": "yes",
    "no-decreasing": "no, by a decreasing subsequence longer than r",
    "no-too-few-places": "no, since q * r < s",
    "no-only-q": "no, only because of q",
}


def verification_text(report: Verification) -> str:
    """A single case or a counterexample in full, then the counts."""
    parts = [_case_text(report.case, " and ".join(report.solvers))] if report.case else []
    if report.cases != 1:
        parts.append(table(size_lines(report), left=0))
        parts.append(
            table(([f"MES {text}", f"{report.sorts.get(sort, 0):,}"] for sort, text in _SORTS.items()), left=1)
        )
        forward, backward = report.certificates["forward"], report.certificates["backward"]
        parts.append(f"Certificates checked: {forward:,} from partition to plan, {backward:,} from plan to partition.")
    if found := report.counterexample:
        kinds = ", ".join(f"{count:,} {kind}" for kind, count in report.kinds.items())
        parts.append(
            f"Counterexample ({found.kind}): {report.case.problem}\n{found.message}\n"
            f"Repeat it: {found.command}\nAll failures: {kinds}"
        )
    return "\n\n".join([*filter(None, parts), verification_headline(report)])


def size_lines(report: Verification) -> list[list[str]]:
    """A header, and the counts for each size."""
    names = ["cases", "yes", "no", "undecided", "failures"]
    return [["size", *names], *([str(s), *(f"{row[name]:,}" for name in names)] for s, row in report.sizes.items())]


def verification_headline(report: Verification) -> str:
    """The counts and the verdict."""
    failures = counted(report.failures, "failure") if report.failures else "no failure"
    text = (
        f"{report.reduction}: {counted(report.cases, 'case')}, {report.yes:,} yes and {report.no:,} no by MES; "
        f"{report.undecided:,} undecided, {failures} ({report.seconds:.1f} s)"
    )
    if report.interrupted:
        return f"{text}\nInterrupted. These are the counts so far."
    if report.undecided and not report.failures:
        return f"{text}\nAn undecided case is no pass. Give an exact --solver, such as exhaustive, and more time."
    return text


def _case_text(case: Case, solvers: str) -> str:
    edges = sorted(map(sorted, permutation_graph(case.problem.permutation).edges))
    lines = [f"The case {case.problem}", f"  edges: {listed((f'{u}-{v}' for u, v in edges), 500) or 'none'}"]
    if case.mes is None:
        lines.append("  MES is undecided: its search ran out of time.")
    elif case.mes.partition:
        lines.append(f"  MES says yes: {_sets(case.mes.partition)}")
    else:
        lines.append(f"  MES says no: {case.mes.reason}.")
    if case.instance is None:
        return "\n".join(lines)
    verdict = {True: "a plan within", False: "proof that no plan is within", None: "no answer in time on"}
    lines += ["", instance_text(case.instance), ""]
    if case.reachable is not None or case.undecided:
        lines.append(f"From {solvers}: {verdict[case.reachable]} the budget of {case.budget}.")
    if case.forward:
        lines += ["", "Forward, the plan made from the partition:", _plan_text(case.instance, case.forward)]
    if case.plan:
        lines += ["", "The solver's plan:", _plan_text(case.instance, case.plan)]
    if case.backward is not None:
        judgement = partition_fault(case.problem, case.backward) or "at most r independent sets of at most q"
        lines += ["", f"Backward, the partition made from the solver's plan: {_sets(case.backward)}"]
        lines.append(f"  The graph: {judgement}.")
    return "\n".join(lines)


def _plan_text(instance: Instance, plan: Plan) -> str:
    verdict = check(instance, plan)
    if verdict.relocations is None:
        return f"  The checker: invalid. {verdict.message}"
    return f"{moves_text(instance, plan)}\n  The checker: valid, {counted(verdict.relocations, 'relocation')}."


def _sets(partition: Partition) -> str:
    return " ".join("{" + ", ".join(map(str, part)) + "}" for part in partition)
