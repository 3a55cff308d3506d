"""Holding a reduction against one case. The yard solvers come in as arguments, and know nothing of the source."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import islice
from random import Random
from typing import Any

from instances.checker import check
from instances.errors import InputError, shortened, users_traceback
from instances.instance import Instance
from instances.limits import PastLimit
from instances.plan import Plan
from instances.solving.answer import Answer
from instances.solving.settings import OutOfTime, Settings
from instances.solving.threads import interruptibly
from reductions.plans import GaveUp, PlanSearch
from reductions.reduction import Reduction
from reductions.source import BruteForce, Decision, Source

# Named solvers, each asked whether a yard has a plan within a budget.
Deciders = Sequence[tuple[str, Callable[[Instance, int], Answer]]]

_FEW_TRIES = 20  # with no more, it is not worth finding out whether they would be all
_LISTED, _LISTING_SECONDS = 20, 1.0  # for each try, so many certificates are listed to draw from, within this time
_STEPS = 20  # of the search for plans: for each plan that is wanted, and each block and period of the yard


@dataclass
class Tried:
    """How many inputs one map was given, and whether those were all that there are."""

    count: int = 0
    is_all: bool = False


@dataclass
class Case:
    """The whole argument for one problem, as far as it got. `kind` names the failure, if there is one.

    `mes` is the source problem's answer. `reachable` says whether the yard has a plan within the budget, and `plan` is
    one. `forward` is the plan made from the source's certificate, and `backward` the certificate made from `plan`.
    Where a map fails, these show the input on which it does.
    """

    problem: Any
    mes: Decision | None = None
    instance: Instance | None = None
    budget: int | None = None
    reachable: bool | None = None
    plan: Plan | None = None
    forward: Plan | None = None
    backward: Any = None
    undecided: bool = False
    kind: str | None = None
    message: str | None = None
    forwards: Tried = field(default_factory=Tried)
    backwards: Tried = field(default_factory=Tried)
    is_solvers_plan: bool = True
    forward_from: Any = None  # the certificate that `forward` is made from


class Failure(Exception):
    """A reduction fails on a case."""

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(message)
        self.kind = kind


def examine(problem: Any, tries: int, reduction: Reduction, deciders: Deciders, time_limit: float, seed: int) -> Case:
    """Decide both sides apart, compare them, and check every claim that the reduction makes.

    Each map gets its first input, and then `tries` more. If there are no more than that, it gets them all.
    """
    case = Case(problem)
    try:
        with suppress(OutOfTime):
            case.mes = _decide(reduction.source, problem, Settings(time_limit))
        case.undecided = case.mes is None
        case.instance, case.budget = construct(problem, reduction)
        _Examination(case, reduction, deciders, case.instance, case.budget, tries, time_limit, seed).run()
    except Failure as failure:
        case.kind, case.message, case.undecided = failure.kind, str(failure), False
    return case


def construct(problem: Any, reduction: Reduction) -> tuple[Instance, int]:
    """The reduction's yard and budget, if they are well formed."""
    built = _call(reduction.build, problem, bad_input="malformed-yard")
    if not (isinstance(built, tuple) and len(built) == 2 and isinstance(built[0], Instance)):
        raise Failure("malformed-yard", f"The reduction returned {shortened(repr(built))}, not (Instance, budget).")
    return built[0], _count(built[1], "budget", "malformed-yard")


def shrink(case: Case, source: Source, examine_again: Callable[[Any], Case], settings: Settings) -> Case:
    """Go to a smaller case while the same kind of failure remains, and there is time."""
    seen = {repr(case.problem)}
    while True:
        problems = (problem for problem in listed_by(source, "smaller", case.problem) if repr(problem) not in seen)
        candidates = (examine_again(problem) for problem in problems if not settings.expired())
        smaller = next((other for other in candidates if other.kind == case.kind), None)
        if smaller is None:
            return case
        case = smaller
        seen.add(repr(case.problem))


def listed_by(source: Source, part: str, argument: object) -> Iterator[Any]:
    """What one of a source's functions lists. A fault there is one of the declaration, and not of a case."""
    if (function := getattr(source, part)) is None:
        return
    call = f"In {source.name}, {part}({shortened(repr(argument))})"
    try:
        if isinstance(listing := function(argument), Iterable):
            yield from listing
            return
    except Exception as error:
        raise InputError(f"{call} failed.\n{users_traceback(error)}") from None
    raise InputError(f"{call} returned {shortened(repr(listing))}. Return a list, or yield its items. It may be empty.")


def _decide(source: Source, problem: Any, settings: Settings) -> Decision:
    if source._decide:
        return source._decide(problem, settings.require_time)
    for certificate in _certificates(source, problem, 1, settings):
        return BruteForce("yes", "there is a certificate", certificate)
    return BruteForce("no", "brute force finds no certificate")


def _certificates(source: Source, problem: Any, most: int, settings: Settings) -> list[Any]:
    """The first so many. Raises `OutOfTime`. A source must accept its own certificates."""
    listing = islice(listed_by(source, "certificates", problem), most)
    # A search that backtracks may yield one list again and again, and change it in between.
    found: list[Any] = interruptibly(lambda: list(map(deepcopy, listing)), settings)
    for certificate in found:
        if fault := _fault(source, problem, certificate):
            raise Failure(
                "bad-source", f"{source.name} lists the certificate {certificate!r}, but refuses it: {fault}."
            )
    return found


def _fault(source: Source, problem: Any, certificate: Any) -> str | None:
    fault = _call(source.fault, problem, certificate)
    if fault is not None and not isinstance(fault, str):  # True could mean "valid" as well as "at fault"
        raise InputError(
            f"In {source.name}, fault returned {shortened(repr(fault))}. Return None, or the reason as text."
        )
    return fault


def _settled(certificate: Any, source: Source) -> Any:
    """An iterator can be read only once, but a certificate is both checked and shown."""
    if source._tidy:
        return source._tidy(certificate)
    return list(certificate) if isinstance(certificate, Iterator) else certificate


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
    tries: int
    time_limit: float
    seed: int

    def run(self) -> None:
        case, answer = self.case, self.case.mes
        self._check_size()
        case.reachable, case.plan, bound = self._decide(self.budget)
        self._check_floor(bound)
        goes_forward = answer is not None and answer.sort == "yes" and self.reduction.to_plan is not None
        fault = self._forward_fault(answer.certificate) if answer and goes_forward else None
        if answer and case.reachable is not None and case.reachable != (answer.sort == "yes"):
            self._refute(answer, certified=goes_forward and not fault)
        if fault:
            raise Failure("bad-forward-certificate", fault)
        if case.plan and self.reduction.backward_map:
            self._go_backward(case.plan)
        if answer and goes_forward:
            self._go_forward_again(answer.certificate)

    def _decide(self, budget: int) -> tuple[bool | None, Plan | None, int]:
        """Whether some plan is within the budget: such a plan, and the bound that every solver vouches for."""
        verdicts: list[bool | None] = []
        plan, bounds = None, []
        for _, decide in self.deciders:
            answer = decide(self.instance, budget)
            bounds.append(max(budget, self.budget) + 1 if answer.infeasible else answer.lower_bound)
            cost = answer._replayed[2] if answer._replayed else None  # the checker's count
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

    def _refute(self, answer: Decision, certified: bool) -> None:
        name = self.reduction.source.name
        if certified:
            message = f"The solver finds no plan within {self.budget}, but the certificate of {name} gives one."
            raise Failure("solvers-disagree", message)
        if answer.sort == "yes":
            raise Failure("yes-became-no", f"{name} says yes, but the yard has no plan within {self.budget}.")
        raise Failure("no-became-yes", f"{name} says no, but the yard has a plan within {self.budget}.")

    def _forward_fault(self, certificate: Any) -> str | None:
        """Turn a certificate into a plan, and say what is wrong with that, if anything."""
        case, fails = self.case, f"The plan made from {shortened(repr(certificate), 200)} fails:"
        assert self.reduction.to_plan is not None
        case.forwards.count += 1
        try:
            plan = _call(self.reduction.to_plan, case.problem, certificate, bad_input="bad-forward-certificate")
        except Failure as failure:
            raise Failure(failure.kind, f"{fails} {failure}") from None
        if not isinstance(plan, Plan):
            return f"{fails} to_plan returned {shortened(repr(plan))}, not a Plan."
        verdict = check(self.instance, plan)
        is_over = (verdict.relocations or 0) > self.budget
        fault = f"it costs {verdict.relocations}, past the budget of {self.budget}." if is_over else verdict.message
        if fault or case.forward is None:
            case.forward, case.forward_from = plan, certificate
        return fault and f"{fails} {fault}"

    def _go_forward_again(self, first: Any) -> None:
        for certificate in self._more_certificates(first):
            if fault := self._forward_fault(certificate):
                raise Failure("bad-forward-certificate", fault)

    def _more_certificates(self, first: Any) -> list[Any]:
        source, problem, rng = self.reduction.source, self.case.problem, self._rng()
        listing = []
        if self.tries > _FEW_TRIES or not source._draw:
            with suppress(OutOfTime):
                listing = _certificates(
                    source, problem, _LISTED * self.tries, Settings(min(self.time_limit, _LISTING_SECONDS))
                )
                if len(listing) <= self.tries + 1:
                    self.case.forwards.is_all = True
                    return [certificate for certificate in listing if repr(certificate) != repr(first)]
        if source._draw:
            return [source._draw(problem, first, rng) for _ in range(self.tries)]
        return rng.sample(listing, len(listing))[: self.tries]

    def _go_backward(self, first: Plan) -> None:
        case = self.case
        self._map_back(first)
        kept = case.backward
        for plan in self._more_plans(first):
            case.plan, case.is_solvers_plan = plan, False
            self._map_back(plan)
        case.plan, case.backward, case.is_solvers_plan = first, kept, True

    def _map_back(self, plan: Plan) -> None:
        case, backward_map = self.case, self.reduction.backward_map
        assert backward_map is not None
        case.backwards.count += 1
        case.backward = None
        try:
            case.backward = _call(lambda: _settled(backward_map(case.problem, plan), self.reduction.source))
            fault = _fault(self.reduction.source, case.problem, case.backward)
            if fault:
                raise Failure(
                    "bad-backward-certificate", f"The certificate made from a plan within the budget fails: {fault}."
                )
        except Failure:
            cost = check(self.instance, plan).relocations  # before anyone is blamed for this plan
            assert cost is not None and cost <= self.budget
            raise

    def _more_plans(self, first: Plan) -> Iterator[Plan]:
        search, rng = PlanSearch(self.instance, self.budget), self._rng()
        steps = _STEPS * (len(self.instance.retrieve) + len(self.instance.store) + self.budget + 1)
        if self.tries > _FEW_TRIES:
            with suppress(GaveUp):
                if len(listing := [*islice(search.plans(steps * self.tries), self.tries + 2)]) <= self.tries + 1:
                    yield from (plan for plan in listing if plan != first)
                    self.case.backwards.is_all = not self.instance.early_moves  # the search makes no early move
                    return
        for _ in range(self.tries):
            with suppress(GaveUp):
                first = next(search.plans(steps, rng), first)
            yield search.shuffled(first, rng)

    def _rng(self) -> Random:
        """The draws depend on the case, and more tries begin with the draws of fewer. So a failure can be repeated."""
        return Random(f"{self.seed} {self.instance.rows} {self.instance.store}")
