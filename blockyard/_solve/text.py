"""What `solve` prints."""

from blockyard._console.text import moves_text, size_text, yard_text
from instances.errors import counted
from instances.instance import Instance
from instances.result import Result, notation_in


def headline(result: Result) -> str:
    """The status, the cost and the bound."""
    claimed = " (claimed)" if result.claimed else ""
    facts = [result.status + (claimed if result.status in ("optimal", "infeasible") else "")]
    if result.relocations is not None:
        facts.append(counted(result.relocations, "relocation"))
    if result.lower_bound is not None:
        facts.append(f"lower bound {result.lower_bound:,}{claimed}")
    if result.fixed_before is not None:
        facts.append(f"with the past before {notation_in(result).when(result.fixed_before)} kept")
    return f"{result.instance}: {', '.join(facts)}"


def result_text(instance: Instance, result: Result) -> str:
    """What `solve` prints. A long text ends with the headline again, since its top will have scrolled away."""
    parts = [f"{headline(result)}\n{size_text(instance)}; {result.solver} took {result.seconds:.2f} s"]
    parts += [result.message] if result.message else []
    parts.append(yard_text(instance))
    if result.plan:
        parts.append(f"The moves, in the order in which to make them:\n{moves_text(instance, result.plan)}")
    text = "\n\n".join(parts)
    return f"{text}\n\n{headline(result)}" if text.count("\n") > 24 else text
