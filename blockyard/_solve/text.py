"""What `solve` prints."""

from blockyard._console.text import Room, move_list_text, size_text, yard_text
from blockyard._solve.first_run import last_words
from instances.errors import counted
from instances.files.days import ALL_DAYS, Days
from instances.instance import Instance
from instances.result import Result, notation_in

_SCREEN = 24  # lines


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


def result_text(instance: Instance, result: Result, days: Days, room: Room) -> str:
    """What `solve` prints."""
    parts = [f"{headline(result)}\n{size_text(instance)}; {result.solver} took {result.seconds:.2f} s"]
    parts += [result.message] if result.message else []
    parts += [] if room.is_brief or days != ALL_DAYS else [yard_text(instance)]
    parts += [move_list_text(instance, result.plan, days, room)] if result.plan else []
    return with_ending("\n\n".join(parts), headline(result), result)


def with_ending(text: str, title: str, result: Result) -> str:
    """A long text ends with its title again, since its top will have scrolled away."""
    return "\n".join([f"{text}\n\n{title}" if text.count("\n") > _SCREEN else text, *last_words(result)])
