import os
import shlex
import time
from dataclasses import replace
from itertools import islice
from unittest.mock import patch

import pytest

import blockyard
from blockyard import Answer, Plan, conform, solve
from blockyard._conform.cases import cases, solved
from blockyard._conform.pace import Pace
from blockyard._conform.text import conformance_text
from blockyard._conform.trial import Outcome
from blockyard._conform.yards import smaller_yards
from cpmodels.stays import stays
from instances.instance import RULES
from instances.likeness import kinds_of
from instances.solving import exhaustive
from tests.conftest import ROOT
from tests.effort import share
from tests.yards import brute_force


def exact(yard):
    result = solve(yard, "exhaustive")
    return Answer(result.plan, result.lower_bound or 0, result.status == "infeasible")


def ignores_the_move_limit(yard, _):
    return exact(yard.replace(move_limit=None))


def takes_the_first_period(yard, _):
    narrowed = exact(yard.replace(retrieve={block: window[:1] for block, window in yard.retrieve.items()}))
    return Answer() if narrowed.infeasible else narrowed


def fills_the_holes(yard, _):
    return exact(yard.replace(retrieve={block: range(w[0], w[-1] + 1) for block, w in yard.retrieve.items()}))


def counts_every_block_in_front(yard, _):
    behind = (any(other in yard.retrieve for other in row[:j]) for row in yard.rows for j in range(len(row)))
    return Answer(lower_bound=sum(behind))


def gives_up_on_a_full_yard(yard, _):
    return Answer(infeasible=True) if yard.retrieve and sum(map(len, yard.rows)) == yard.slots else exact(yard)


def trips_on_an_arrival(yard, _):
    return Answer(lower_bound=0 // (not yard.store))


def dies_on_an_arrival(yard, _):
    return os._exit(9) if len(yard.store) == 1 and yard.periods == 1 else Answer()


def always_sorts(yard, _):
    best = brute_force(yard, always_sorting=True)
    return Answer(Plan(steps=best[1]), best[0]) if best else Answer()


def declaring(rules, solver):
    return blockyard.supports(*rules)(lambda yard, settings: solver(yard, settings))


def blocks_with_one_window_are_alike(yard, _):
    first = {}
    merged = {block: first.setdefault(kind.window, kind) for block, kind in kinds_of(yard).items()}
    with patch.object(exhaustive, "kinds_of", lambda _: merged):
        return exhaustive.exhaustive(yard, blockyard.Settings())


def rows_are_alike(yard, _):
    """The usual symmetry cut: of the rows that start empty, a later one is used only once an earlier one has been."""
    empty = [number for number, row in enumerate(yard.rows, 1) if not row]
    first = min(yard.store, key=yard.store.get, default=None)
    if len(empty) < 2 or first is None or len(yard.store[first]) > 1:
        return exact(yard)
    allowed = yard.allowed_rows.get(first, range(1, len(yard.rows) + 1))
    return exact(yard.replace(allowed_rows=yard.allowed_rows | {first: [r for r in allowed if r not in empty[1:]]}))


def makes_no_early_move(yard, _):
    return exact(yard.replace(early_moves=False))


def skips_idle_periods(yard, _):
    busy = sorted({period for side in (yard.store, yard.retrieve) for window in side.values() for period in window})
    with patch.object(exhaustive, "busy_periods", lambda _: busy):
        return exhaustive.exhaustive(yard, blockyard.Settings())


def lets_a_blocker_go_back(yard, _):
    own = {block: number for number, row in enumerate(yard.rows, 1) for block in row}
    return exact(
        yard.replace(
            allowed_rows={b: [*rows, own.get(b, rows[0]) if rows else own[b]] for b, rows in yard.allowed_rows.items()}
        )
    )


def never_fills_a_row_exactly(yard, _):
    taken = [sum(yard.lengths.get(block, 1) for block in row) for row in yard.rows]
    shorter = yard.lengths and [max(1, least, most - 1) for least, most in zip(taken, yard.row_lengths, strict=True)]
    return exact(yard.replace(row_lengths=shorter or yard.row_lengths))


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("solver", "rules"),
    [
        (blocks_with_one_window_are_alike, ["row_lengths", "lengths"]),
        (blocks_with_one_window_are_alike, ["allowed_rows"]),
        (rows_are_alike, ["row_lengths"]),
        (rows_are_alike, ["allowed_rows"]),
        (makes_no_early_move, RULES),
        (skips_idle_periods, ["early_moves"]),
        (lets_a_blocker_go_back, ["allowed_rows"]),
        (never_fills_a_row_exactly, ["row_lengths", "lengths"]),
    ],
)
def test_a_fault_under_a_declared_rule_is_caught_and_shrunk(solver, rules):
    found = conform(declaring(rules, solver), cases=50).counterexample
    assert found.kind != "crash"
    assert found.instance.rules
    assert len(found.instance.blocks) <= 4


@pytest.mark.slow
def test_a_rule_that_is_not_declared_is_not_tried():
    assert conform(declaring(["allowed_rows"], makes_no_early_move), cases=30).failures == 0
    with pytest.raises(blockyard.InputError, match="does not handle the rule early_moves"):
        conform(makes_no_early_move, instance=blockyard.example("two-rows", early_moves=True))


@pytest.mark.sampled
@pytest.mark.parametrize("solver", [*blockyard.solver_names(), "two-phase[cost=printed]"])
def test_every_built_in_solver_passes(solver):
    report = conform(solver, cases=share(60))
    assert (report.cases, report.failures, report.counterexample) == (share(60), 0, None)


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("solver", "kind"),
    [
        (ignores_the_move_limit, "invalid-plan"),
        (takes_the_first_period, "false-optimum"),
        (fills_the_holes, "invalid-plan"),
        (counts_every_block_in_front, "false-bound"),
        (gives_up_on_a_full_yard, "false-infeasible"),
        (trips_on_an_arrival, "crash"),
    ],
)
def test_a_broken_solver_is_caught_on_a_small_yard(solver, kind):
    found = conform(solver, cases=40).counterexample
    assert found.kind == kind
    assert len(found.instance.blocks) <= 6


@pytest.mark.slow
def test_a_solver_that_always_sorts_is_caught():
    assert conform(always_sorts, cases=10).counterexample.kind == "false-optimum"


def test_nothing_more_can_go_from_a_counterexample():
    yard = conform(gives_up_on_a_full_yard, cases=10).counterexample.instance
    assert (len(yard.blocks), yard.slots, yard.periods) == (1, 1, 1)
    assert not any(gives_up_on_a_full_yard(smaller, None).infeasible for smaller in smaller_yards(yard))


def test_a_solver_that_takes_its_process_down_is_a_crash():
    yard = blockyard.Instance(periods=1, row_capacity=1, rows=[[]], store={"a": [1]})
    assert "exited with code 9" in conform(dies_on_an_arrival, instance=yard).counterexample.message


def test_an_overrun_clock_is_caught():
    assert conform(lambda *_: time.sleep(1.3) or Answer(), time_limit=0.1).counterexample.kind == "overrun"


def test_a_solver_may_declare_that_it_does_not_handle_move_limits():
    declared = blockyard.no_move_limits(lambda yard, settings: ignores_the_move_limit(yard, settings))
    assert conform(declared, cases=40).failures == 0
    assert solve(blockyard.example("limit-costs-more"), declared).status == "unknown"


def test_it_is_one_call_in_a_test():
    with pytest.raises(AssertionError, match=r"(?s)Fault crash.*ZeroDivisionError.*row 1 \|"):
        blockyard.assert_conforms(trips_on_an_arrival, cases=10)


def test_the_printed_command_repeats_the_fault(run, here):
    (here / "my solver.py").write_text("import blockyard\ndef f(*_): return blockyard.Answer(lower_bound=1)")
    code, out, _ = run("conform", "my solver.py:f", "--cases", 3)
    command = shlex.split(out.partition("Repeat it: blockyard")[2].splitlines()[0])
    assert (code, run(*command).code, len(list(here.glob("false-bound-*.json")))) == (1, 1, 1)


WRONG = f"{ROOT}/benchmarks/wrong_models/models.py:restricted"


@pytest.mark.sampled
@pytest.mark.parametrize(
    "rule", ["relocated_at_most_five_times", "three_relocations_in_a_period", "positions_stop_at_four"]
)
def test_a_restriction_that_looks_harmless_is_caught(rule, monkeypatch):
    monkeypatch.setattr("blockyard._conform.conform._SHRINKING_SECONDS", 1)
    found = conform(f"{WRONG}[rule={rule}]", cases=50, time_limit=5).counterexample
    assert found.kind.startswith("false-")
    assert blockyard.check(found.instance, found.plan).valid


def with_another_hint(yard):
    """A sound model that refuses nearly every plan, as one that breaks a symmetry may."""
    built = stays.build(yard)
    never = built.model.new_bool_var("never")
    built.model.add(never == 0)
    return blockyard.Formulation(built.model, built.read_plan, lambda _: built.model.add_hint(never, 1))


def test_a_model_is_fixed_to_our_plans_and_a_refusal_alone_is_no_fault():
    accepting, refusing = (conform(model, cases=25) for model in ("stays", blockyard.formulation(with_another_hint)))
    assert sum(line.accepted for line in accepting.coverage) == 25 - accepting.outcomes["infeasible"]
    assert sum(line.refused for line in refusing.coverage) == 25 - refusing.outcomes["infeasible"]
    assert (refusing.failures, sum(line.doubtful for line in refusing.coverage)) == (0, 0)


def test_a_refusal_that_no_run_settles_is_a_doubt():
    idle = blockyard.formulation(
        lambda yard: replace(
            with_another_hint(yard), parameters={"stop_after_presolve": True, "cp_model_presolve": False}
        )
    )
    report = conform(idle, instance=blockyard.example("two-rows"))
    assert (report.failures, report.coverage[0].doubtful) == (0, 1)
    assert "In doubt: on 1 yard" in conformance_text(report)


def test_running_late_is_excused_on_a_yard_that_is_not_tiny():
    def slow_when_large(yard, _):
        return time.sleep(1.3 * (len(yard.blocks) == 27)) or Answer()

    assert any(len(case.yard.blocks) == 27 for case in islice(cases(0), 45))
    assert conform(slow_when_large, cases=45, time_limit=0.1).failures == 0


def test_the_summary_says_what_was_covered():
    text = conformance_text(conform("two-phase", cases=60))
    assert all(
        words in text
        for words in ("far rows", "repeated relocations", "renamed blocks", "Nothing is shown past", "went untried")
    )


def test_only_a_solver_that_waits_with_an_optimal_plan_gets_less_time():
    case, pace = solved("any", blockyard.example("two-rows")), Pace(1)
    done = solve(case.yard, "exhaustive").model_copy(update={"seconds": 1.1})
    borrowed = done.model_copy(update={"statistics": {"borrowed_plan": True}})
    limits = []
    for result in (borrowed, done, done, borrowed):
        pace.note(case, Outcome(result))
        limits.append(pace.limit_for(case))
    assert limits == [1, 0.25, 0.0625, 1]
