"""A user's plan or result, as the plan from which a solver starts."""

from contextlib import suppress

from blockyard._solve.alignment import in_the_terms_of, lined_up
from instances.checker import check
from instances.errors import InputError, notify, shortened
from instances.instance import Instance
from instances.plan import Plan
from instances.result import Result, notation_in


def fitting_plan(instance: Instance, hint: Plan | Result) -> Plan | None:
    """The hint's plan, if it is valid for the yard. A result's bound is not taken, since nothing could check it."""
    if not isinstance(hint, Plan | Result):
        raise InputError(f"The hint is {shortened(repr(hint))}. Give a Plan or a Result, as read_plan returns.")
    given = in_the_terms_of(instance, hint)
    plan = given.plan if isinstance(given, Result) else given
    if plan is None:
        notify("The hint is not used, since that result holds no plan.")
        return None
    if isinstance(hint, Result) and notation_in(hint).start:
        with suppress(InputError):  # the yard may begin later than the hint, as a snapshot does
            plan = Plan(steps=[step for step in lined_up(hint, instance, lambda _: True) if step.period >= 1])
    if fault := check(instance, plan).message:
        notify(f"The hint is not used, since it does not fit this yard. {fault} For a revised schedule, use replan.")
        return None
    return plan
