import _thread
import threading

import pytest
from hypothesis import given

import blockyard
from blockyard import Answer, InputError, Plan, SolverError, solve
from tests.yards import BEST_KNOWN, TINY, TRAPS, optimum, yards

EXACT = ["auto", "exhaustive", "slots", "stays"]
YARD = blockyard.example("two-rows")


@pytest.mark.sampled
@pytest.mark.parametrize("solver", EXACT)
def test_exact_solver_gives_every_recorded_answer(solver):
    cases = TINY + [(blockyard.example(name), least) for name, least in TRAPS.items()]
    cases += [(blockyard.example("walkthrough"), 10)] * (solver != "exhaustive")
    answers = [(result.status, result.relocations) for result in (solve(yard, solver) for yard, _ in cases)]
    assert answers == [("infeasible" if least is None else "optimal", least) for _, least in cases]


@given(yards())
def test_exact_solvers_agree_on_new_yards(yard):
    least = optimum(yard)
    for solver in ("auto", "slots", "stays[hint=false]"):
        result = solve(yard, solver, workers=1)
        assert (result.relocations, result.lower_bound) == (least, least)


@pytest.mark.sampled
@pytest.mark.parametrize("solver", blockyard.solver_names())
def test_no_time_limit_makes_a_claim_false(solver):
    for number, (yard, least) in enumerate(TINY):
        result = solve(yard, solver, time_limit=(0, 0.001, 0.003, 0.01)[number % 4])
        if least is None:
            assert result.status in ("infeasible", "unknown")
        else:
            assert result.lower_bound <= least <= (result.relocations if result.plan else least)


@pytest.mark.sampled
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("name", ["fill80-01", "fill90-07", "dense-02"])
def test_auto_proves_what_the_row_bound_cannot(name, workers):
    result = solve(blockyard.example(name), workers=workers)
    assert (result.status, result.relocations) == ("optimal", BEST_KNOWN[name])
    assert [step.lower_bound for step in result.history] == sorted(step.lower_bound for step in result.history)


@pytest.mark.parametrize("workers", [1, 2])
def test_auto_proves_a_long_schedule_without_cp_sat(workers):
    yard = blockyard.generate(3, 5, 70, 0.8, blocks=30, seed=2)
    result = solve(yard, workers=workers)
    assert (result.status, result.relocations) == ("optimal", solve(yard, "layouts").relocations)
    assert "variables" not in result.statistics


def test_auto_goes_on_without_a_model_that_is_too_large():
    yard = blockyard.generate(300, 10, 60, 0.9)
    assert solve(yard, time_limit=2).relocations < solve(yard, "two-phase").relocations


@pytest.mark.parametrize("solver", blockyard.solver_names())
def test_idle_periods_cost_nothing(solver):
    retrieve = {"a": [50_000], "b": [100_000]}
    yard = blockyard.Instance(periods=100_000, row_capacity=2, rows=[["a", "b"]], retrieve=retrieve)
    assert solve(yard, solver).relocations == 1


@pytest.mark.parametrize(("solver", "name"), [("stays", "long-02"), ("auto", "calendar-01"), ("search", "season-02")])
def test_an_interrupt_returns_the_best_so_far(solver, name):
    timer = threading.Timer(0.5, _thread.interrupt_main)
    result = solve(blockyard.example(name), solver, on_progress=lambda _: timer.ident or timer.start())
    assert (result.interrupted, result.status) == (True, "feasible")


def test_a_users_bound_is_marked_as_claimed():
    result = solve(YARD, lambda yard, _: Answer(solve(yard).plan, lower_bound=1.9999999))
    assert (result.status, result.relocations, result.claimed) == ("optimal", 2, True)
    assert "blockyard conform" in result.message
    assert not solve(YARD).claimed


@pytest.mark.parametrize(
    ("solver", "kind"),
    [
        (lambda *_: Answer(Plan(steps=[])), "invalid-plan"),
        (lambda yard, _: Answer(solve(yard).plan, lower_bound=3), "false-bound"),
        (lambda yard, _: Answer(solve(yard).plan, infeasible=True), "false-infeasible"),
        (lambda yard, _: yard.retrieve.clear() or yard.store.clear() or Answer(Plan(steps=[])), "invalid-plan"),
        (lambda *_: None, "crash"),
        (lambda *_: 1 / 0, "crash"),
    ],
)
def test_a_solver_that_contradicts_itself_is_at_fault(solver, kind):
    with pytest.raises(SolverError) as caught:
        solve(YARD, solver)
    assert caught.value.kind == kind


def test_options_reach_the_solver_typed(tmp_path):
    (tmp_path / "mine.py").write_text("import blockyard\ndef f(_, s): return blockyard.Answer(message=repr(s.options))")
    result = solve(YARD, f"{tmp_path}/mine.py:f[a=1,b=0.5,c=true,d=text]")
    assert result.message == "{'a': 1, 'b': 0.5, 'c': True, 'd': 'text'}"


def test_an_installed_package_can_register_a_solver(tmp_path, monkeypatch):
    (tmp_path / "registered.py").write_text("import blockyard\ndef f(*_): return blockyard.Answer(lower_bound=1)")
    (tmp_path / "registered-1.dist-info").mkdir()
    (tmp_path / "registered-1.dist-info/METADATA").write_text("Name: registered\nVersion: 1\n")
    (tmp_path / "registered-1.dist-info/entry_points.txt").write_text("[blockyard.solvers]\ntheirs = registered:f\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert "theirs" in blockyard.solver_names()
    assert (solve(YARD, "theirs").lower_bound, solve(YARD, "theirs").claimed) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"solver": "stay"}, 'Unknown solver "stay". Choose from auto, branch-and-price'),
        ({"solver": "two-phase[cots=printed]"}, 'no option "cots"'),
        ({"solver": "absent.py:f"}, "absent.py: cannot be read"),
        ({"solver": lambda instance: None}, "mark it with @blockyard.formulation"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"workers": 0}, "workers"),
        ({"hint": "plan.json"}, "Give a Plan or a Result"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(YARD, **arguments)
