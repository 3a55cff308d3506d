"""What `verify` prints: the whole argument for one case, or a sweep's summary."""

from collections.abc import Callable
from typing import Any

from blockyard._console.text import instance_text, moves_text, table
from blockyard._verify.result import Verification, as_sets
from instances.checker import check
from instances.errors import counted, listed
from instances.instance import Instance
from instances.plan import Plan
from reductions.mes import Partition, Problem, partition_fault, permutation_graph
from reductions.mes_source import MES
from reductions.verifier import Case

_SORTS = {
    "yes": "yes",
    "no-decreasing": "no, by a decreasing subsequence longer than r",
    "no-too-few-places": "no, since q * r < s",
    "no-only-q": "no, only because of q",
}


def verification_text(report: Verification) -> str:
    """A single case or a counterexample in full, then the counts."""
    parts = [_case_text(report.case, report)] if report.case else []
    if report.cases != 1:
        parts.append(table(size_lines(report), left=0))
    if report.cases != 1 and report.source == MES.name:
        lines = ([f"MES {text}", f"{report.sorts.get(sort, 0):,}"] for sort, text in _SORTS.items())
        parts.append(table(lines, left=1))
    if report.cases and not report.counterexample:
        parts.append(_coverage_text(report))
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
    answers = f"{report.yes:,} yes and {report.no:,} no by {report.source}"
    text = (
        f"{report.reduction}: {counted(report.cases, 'case')}, {answers}; "
        f"{report.undecided:,} undecided, {failures} ({report.seconds:.1f} s)"
    )
    if report.interrupted:
        return f"{text}\nInterrupted. These are the counts so far."
    if report.undecided and not report.failures:
        return f"{text}\nAn undecided case is no pass. Give an exact --solver, such as exhaustive, and more time."
    return text


def _coverage_text(report: Verification) -> str:
    """What a pass rests on, and what it leaves open."""
    covered, left_out, coverage = [], [], report.coverage
    if edges := report.edge_cases["cases"]:
        which = ", with q = s + 1, 2s, 2s + 1 or 2s + 2, or r = s + 1" * (report.source == MES.name)
        covered.append(f"{counted(edges, 'edge case')}{which}: {report.edge_cases['yes']:,} yes")
    for direction, noun in (("forward", "certificate"), ("backward", "plan")):
        cases, whole = coverage[direction], coverage[f"cases_with_all_{noun}s"]
        if cases:
            inputs = counted(coverage[f"{noun}s"], noun)
            covered.append(
                f"the {direction} map, on {inputs} of {counted(cases, 'case')}; for {whole:,}, those are all"
            )
            left_out += [f"the other {noun}s of {counted(cases - whole, 'case')}, which got only some"] * (
                whole < cases
            )
        elif report.yes:
            left_out.append(f"the {direction} map, since the reduction gives none")
    if report.cases > 1:
        left_out.append(
            f"any case past size {max(report.sizes)}"
            if edges or report.source != MES.name
            else "any case that was not drawn"
        )
        left_out += ["any other q or r above s"] * (edges > 0 and report.source == MES.name)
    lists = (("Also checked", covered), ("Not checked", left_out))
    return "\n".join(f"{title}:" + "".join(f"\n  {item}" for item in items) for title, items in lists if items)


def _case_text(case: Case, report: Verification) -> str:
    name, solvers, is_mes = report.source, " and ".join(report.solvers), isinstance(case.problem, Problem)
    shown: Callable[[Any], str] = _sets if is_mes else repr
    noun, lines = "partition" if is_mes else "certificate", [f"The case {case.problem}"]
    if is_mes:
        edges = sorted(map(sorted, permutation_graph(case.problem.permutation).edges))
        lines.append(f"  edges: {listed((f'{u}-{v}' for u, v in edges), 500) or 'none'}")
    if case.mes is None:
        lines.append(f"  {name} is undecided{': its search ran out of time' * case.undecided}.")
    elif case.mes.sort == "yes":
        lines.append(f"  {name} says yes: {shown(case.mes.certificate)}")
    else:
        lines.append(f"  {name} says no: {case.mes.reason}.")
    if case.instance is None:
        return "\n".join(lines)
    verdict = {True: "a plan within", False: "proof that no plan is within", None: "no answer in time on"}
    lines += ["", instance_text(case.instance), ""]
    if case.reachable is not None or case.undecided:
        lines.append(f"From {solvers}: {verdict[case.reachable]} the budget of {case.budget}.")
    if case.forward:
        lines += [
            "",
            f"Forward, the plan made from {shown(case.forward_from)}:",
            _plan_text(case.instance, case.forward),
        ]
    if case.plan:
        title = "The solver's plan:" if case.is_solvers_plan else "Another plan within the budget:"
        lines += ["", title, _plan_text(case.instance, case.plan)]
    if case.backward is not None:
        lines += ["", f"Backward, the {noun} made from that plan: {shown(case.backward)}"]
    if case.backward is not None and is_mes:
        judgement = partition_fault(case.problem, case.backward) or "at most r independent sets of at most q"
        lines.append(f"  The graph: {judgement}.")
    return "\n".join(lines)


def _plan_text(instance: Instance, plan: Plan) -> str:
    verdict = check(instance, plan)
    if verdict.relocations is None:
        return f"  The checker: invalid. {verdict.message}"
    return f"{moves_text(instance, plan)}\n  The checker: valid, {counted(verdict.relocations, 'relocation')}."


def _sets(partition: Partition) -> str:
    sets = as_sets(partition)
    return repr(partition) if sets is None else " ".join("{" + ", ".join(map(str, part)) + "}" for part in sets)
