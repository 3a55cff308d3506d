"""Holding a reduction against one case. The yard solvers come in as arguments, and know nothing of permutations."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from instances.checker import check
from instances.errors import InputError, shortened, users_traceback
from instances.instance import Instance
from instances.limits import PastLimit
from instances.plan import Plan
from instances.solving.answer import Answer
from instances.solving.settings import OutOfTime, Settings
from reductions.mes import MesAnswer, Partition, Problem, partition_fault, solve_mes
from reductions.reduction import Reduction

# Named solvers, each asked whether a yard has a plan within a budget.
Deciders = Sequence[tuple[str, Callable[[Instance, int], Answer]]]


@dataclass
class Case:
    """The whole argument for one problem, as far as it got. `kind` names the failure, if there is one.

    `reachable` says whether the yard has a plan within the budget, and `plan` is the one that the solver found.
    `forward` is the plan made from the MES partition, and `backward` the partition made from the solver's plan.
    """

    problem: Problem
    mes: MesAnswer | None = None
    instance: Instance | None = None
    budget: int | None = None
    reachable: bool | None = None
    plan: Plan | None = None
    forward: Plan | None = None
    backward: Partition | None = None
    undecided: bool = False
    kind: str | None = None
    message: str | None = None


class Failure(Exception):
    """A reduction fails on a case."""

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(message)
        self.kind = kind


def examine(problem: Problem, reduction: Reduction, deciders: Deciders, time_limit: float) -> Case:
    """Decide both sides apart, compare them, and check every claim that the reduction makes."""
    case = Case(problem)
    try:
        case.mes = solve_mes(problem, Settings(time_limit).require_time)
    except OutOfTime:
        case.undecided = True
    try:
        case.instance, case.budget = construct(problem, reduction)
        _Examination(case, reduction, deciders, case.instance, case.budget).run()
    except Failure as failure:
        case.kind, case.message, case.undecided = failure.kind, str(failure), False
    return case


def construct(problem: Problem, reduction: Reduction) -> tuple[Instance, int]:
    """The reduction's yard and budget, if they are well formed."""
    built = _call(reduction.build, problem, bad_input="malformed-yard")
    if not (isinstance(built, tuple) and len(built) == 2 and isinstance(built[0], Instance)):
        raise Failure("malformed-yard", f"The reduction returned {shortened(repr(built))}, not (Instance, budget).")
    return built[0], _count(built[1], "budget", "malformed-yard")


def shrink(case: Case, examine_again: Callable[[Problem], Case], settings: Settings) -> Case:
    """Drop vertices and lower q and r while the same kind of failure remains, and there is time."""
    while True:
        candidates = (examine_again(problem) for problem in _smaller(case.problem) if not settings.expired())
        smaller = next((other for other in candidates if other.kind == case.kind), None)
        if smaller is None:
            return case
        case = smaller


def _smaller(problem: Problem) -> Iterator[Problem]:
    order, q, r = problem.permutation, problem.q, problem.r
    lowered = [(q - less_q, r - less_r) for less_q in (0, 1) for less_r in (0, 1) if q > less_q and r > less_r]
    for new_q, new_r in lowered:
        for gone in order if problem.s > 1 else ():
            yield Problem(tuple(v - (v > gone) for v in order if v != gone), new_q, new_r)
        if (new_q, new_r) != (q, r):
            yield Problem(order, new_q, new_r)


def _call(function: Callable[..., Any], *arguments: object, bad_input: str = "crash") -> Any:
    """Run the reduction's own code. An instance or plan that it cannot build is a failure of the kind `bad_input`."""
    try:
        return function(*arguments)
    except PastLimit:
        raise
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError) and bad_input != "crash":
            raise Failure(bad_input, str(error)) from None
        raise Failure("crash", f"The reduction raised an exception.\n{users_traceback(error)}") from None


def _count(value: Any, name: str, kind: str) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < 0:
        raise Failure(kind, f"The {name} is {shortened(repr(value))}, not a whole number from 0 up.")
    return int(value)


@dataclass
class _Examination:
    case: Case
    reduction: Reduction
    deciders: Deciders
    instance: Instance
    budget: int

    def run(self) -> None:
        case = self.case
        self._check_size()
        case.reachable, case.plan, bound = self._decide(self.budget)
        self._check_floor(bound)
        forward_fault = self._go_forward()
        if case.mes and case.reachable is not None and case.reachable != (case.mes.sort == "yes"):
            self._refute(case.mes, certified=case.forward is not None and not forward_fault)
        if forward_fault:
            raise Failure("bad-forward-certificate", f"The plan made from the partition fails: {forward_fault}")
        self._go_backward()

    def _decide(self, budget: int) -> tuple[bool | None, Plan | None, int]:
        """Whether some plan is within the budget: such a plan, and the bound that every solver vouches for."""
        verdicts: list[bool | None] = []
        plan, bounds = None, []
        for _, decide in self.deciders:
            answer = decide(self.instance, budget)
            bounds.append(max(budget, self.budget) + 1 if answer.infeasible else answer.lower_bound)
            cost = check(self.instance, answer.plan).relocations if answer.plan else None
            if cost is not None and cost <= budget:
                plan = plan or answer.plan
                verdicts.append(True)
            else:
                verdicts.append(False if bounds[-1] > budget else None)
        if True in verdicts and False in verdicts:
            finds, denies = (self.deciders[verdicts.index(verdict)][0] for verdict in (True, False))
            raise Failure("solvers-disagree", f"{finds} finds a plan within {budget}, but {denies} says there is none.")
        if None in verdicts:  # a time-out is never a "no"
            self.case.undecided = True
            return None, plan, min(bounds)
        return plan is not None, plan, min(bounds)

    def _check_size(self) -> None:
        if self.reduction.size:
            claimed = _count(_call(self.reduction.size, self.case.problem), "claimed size", "too-large")
            instance = self.instance
            size, noun = max((instance.slots, "slots"), (len(instance.blocks), "blocks"), (instance.periods, "periods"))
            if size > claimed:
                raise Failure("too-large", f"The yard has {size} {noun}, but the claimed size is {claimed}.")

    def _check_floor(self, bound: int) -> None:
        if self.reduction.floor:
            floor = _count(_call(self.reduction.floor, self.case.problem), "claimed floor", "below-floor")
            if bound < floor and (plan := self._decide(floor - 1)[1]):
                self.case.plan, cost = plan, check(self.instance, plan).relocations
                raise Failure("below-floor", f"A plan costs {cost}, under the claimed floor of {floor}.")

    def _go_forward(self) -> str | None:
        """Turn the partition into a plan, and say what is wrong with that, if anything."""
        case = self.case
        if not (self.reduction.to_plan and case.mes and case.mes.partition):
            return None
        plan = _call(self.reduction.to_plan, case.problem, case.mes.partition, bad_input="bad-forward-certificate")
        if not isinstance(plan, Plan):
            return f"to_plan returned {shortened(repr(plan))}, not a Plan."
        case.forward, verdict = plan, check(self.instance, plan)
        if (verdict.relocations or 0) > self.budget:
            return f"it costs {verdict.relocations}, past the budget of {self.budget}."
        return verdict.message

    def _refute(self, mes: MesAnswer, certified: bool) -> None:
        if certified:
            message = f"The solver finds no plan within {self.budget}, but the partition gives one."
            raise Failure("solvers-disagree", message)
        if mes.sort == "yes":
            raise Failure("yes-became-no", f"MES says yes, but the yard has no plan within {self.budget}.")
        raise Failure("no-became-yes", f"MES says no, but the yard has a plan within {self.budget}.")

    def _go_backward(self) -> None:
        case = self.case
        if not (self.reduction.to_partition and case.plan):
            return
        partition = _call(self.reduction.to_partition, case.problem, case.plan)
        try:
            case.backward = [sorted(part) for part in partition]
            fault = partition_fault(case.problem, case.backward)
        except TypeError:
            fault = f"to_partition returned {shortened(repr(partition))}, not a list of sets of vertices"
        if fault:
            raise Failure("bad-backward-certificate", f"The partition made from the solver's plan fails: {fault}.")
