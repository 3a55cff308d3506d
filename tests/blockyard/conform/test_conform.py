import os
import shlex
import time

import pytest

import blockyard
from blockyard import Answer, Plan, conform, solve
from blockyard._conform.yards import smaller_yards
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


@pytest.mark.parametrize("solver", [*blockyard.solver_names(), "two-phase[cost=printed]"])
def test_every_built_in_solver_passes(solver):
    report = conform(solver, cases=60)
    assert (report.cases, report.failures, report.counterexample) == (60, 0, None)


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
