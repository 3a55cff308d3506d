"""`snapshot`: the yard on a morning, with the requests that are still open, as an instance of its own."""

from dataclasses import replace

from blockyard._replan.past import agree, split_at, without_first_periods
from blockyard._solve.alignment import lined_up
from instances.checker import check
from instances.errors import InputError
from instances.files.days import Days, When
from instances.instance import Instance, earlier_visits, notation_of
from instances.notation import Notation
from instances.plain import plain_arguments
from instances.plan import Plan
from instances.result import Result, notation_in


@plain_arguments
def snapshot(instance: Instance, plan: Plan | Result, from_: When) -> Instance:
    """The yard as the plan leaves it before the period or date `from_`, with what is left of each open window.

    Its optimum plus `meta["relocations_before"]` is the optimum of the whole schedule with that past. With dates,
    `from_` is its period 1. Otherwise its periods keep their numbers in all output.
    """
    verdict = check(instance, plan)
    today = max(1, Days.named(instance, from_, None).first or 1)
    steps = plan.plan if isinstance(plan, Result) else plan
    has_other_terms = isinstance(plan, Result) and notation_in(plan) not in (Notation(), notation_of(instance))
    if verdict.valid and steps and not has_other_terms:
        past = split_at(instance, steps.steps, today)
    else:  # the schedule may have been revised since, and then only the past need fit
        lined = lined_up(plan, instance, lambda steps: agree(instance, steps, today))
        if verdict.message and not agree(instance, lined, today):
            raise InputError(
                f"The plan does not fit this yard. {verdict.message} Give the flags that it was made with."
            )
        past = split_at(instance, lined, today)
    rest = past.rest
    if notation_of(instance).start:
        rest = starting_in(rest, today - past.skipped)
    visits = {"earlier_visit": earlier} if (earlier := earlier_visits(rest)) else {}
    return rest.replace(meta=notation_of(rest).to_meta() | visits | {"relocations_before": past.relocations})


def starting_in(yard: Instance, period: int) -> Instance:
    """A yard with dates, whose period 1 is this one. No window may reach before it."""
    later = without_first_periods(yard, period - 1)
    meta = {key: value for key, value in later.meta.items() if key not in ("periods_before", "first_period")}
    return later.replace(meta=meta | replace(notation_of(later), first_period=1).to_meta())
