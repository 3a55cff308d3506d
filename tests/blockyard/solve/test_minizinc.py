"""Models in MiniZinc, run by the real program, and in CPMpy."""

import os
import shutil
from pathlib import Path

import psutil
import pytest
from hypothesis import given

import blockyard
from blockyard import InputError, Instance, Plan, SolverError
from tests.conftest import ROOT
from tests.yards import optimum, yards_with_rules

needs_minizinc = pytest.mark.skipif(
    not shutil.which("minizinc") and not os.environ.get("BLOCKYARD_REQUIRE_MINIZINC"), reason="MiniZinc is missing"
)
YARD = blockyard.example("two-rows")
MODEL = (ROOT / "examples/my_model.mzn").read_text()
TINY = Instance(periods=1, row_capacity=2, rows=[["a", "b"], []], retrieve={"a": [1]})
AS_MOVES = """int: goal;
array[1..2] of var 0..1: retrieved_in; array[1..2, 1..1] of var 0..2: put_row; array[1..2, 1..1] of var 0..0: put_order;
constraint retrieved_in = [1, 0] /\\ put_row[1, 1] = 0 /\\ put_row[2, 1] = goal;
solve satisfy;
"""


@pytest.fixture
def model(here):
    def write(text):
        Path("a model.mzn").write_text(text, "utf-8")
        return "a model.mzn"

    return write


@given(yards_with_rules())
def test_the_layouts_of_a_plan_give_a_plan_that_costs_no_more(yard):
    if (result := blockyard.solve(yard, "exhaustive")).plan:
        at = {block: (i, j) for i, row in enumerate(yard.rows, 1) for j, block in enumerate(row, 1)}
        layouts = {}
        for move in blockyard.replay(yard, result):
            at = layouts[move.period] = at | {move.block: move.target or (0, 0)}
        assert blockyard.check(yard, Plan.from_layouts(yard, layouts)).relocations == result.relocations


def test_a_block_that_goes_back_to_its_own_row_is_placed():
    plan = Plan.from_periods({1: ["a"]}, {1: [("b", 1)]})
    assert Plan.from_layouts(TINY, [[["b"], []]]) == Plan.from_layouts(TINY, [TINY.rows, {"b": (1, 1)}]) == plan


@pytest.mark.parametrize(
    ("layouts", "message"),
    [
        ([{"b": (1, 2)}], "the slot behind it is empty"),
        ([{"a": (2, 1), "b": (2, 1)}], "where a is too"),
        ([{"b": (3, 1)}], "Rows count from 1 to 2"),
        ([{}, {}], "period 0 is not the yard at the start"),
        ([], "0 layouts for 1 period"),
    ],
)
def test_a_layout_that_cannot_be_is_refused(layouts, message):
    with pytest.raises(InputError, match=message):
        Plan.from_layouts(TINY, layouts)


@pytest.mark.parametrize("solver", [pytest.param("my_model.mzn", marks=needs_minizinc), "my_cpmpy.py:model"])
def test_the_example_proves_an_optimum_and_conforms(solver):
    result = blockyard.solve(YARD, f"{ROOT}/examples/{solver}", workers=1)
    assert (result.status, result.relocations, result.claimed) == ("optimal", optimum(YARD), True)
    blockyard.assert_conforms(f"{ROOT}/examples/{solver}", cases=8)


@needs_minizinc
def test_a_model_may_give_moves_and_take_options(model):
    result = blockyard.solve(TINY, model(AS_MOVES) + "[goal=2,solver=gecode]")
    assert (result.plan, result.lower_bound) == (Plan.from_periods({1: ["a"]}, {1: [("b", 2)]}), 0)
    limited = blockyard.solve(TINY.replace(move_limit=5), "a model.mzn[goal=2]")
    assert "does not handle move limits" in limited.message
    with pytest.raises(SolverError, match="block b is a blocker and is not placed again"):
        blockyard.solve(TINY, "a model.mzn[goal=0]")


@needs_minizinc
@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("int: rows\nint: periods;", "", "a model.mzn, line 2: syntax error"),
        (AS_MOVES + "constraint nothing > 0;", "", "a model.mzn, line 5: type error.*\n  constraint nothing > 0;"),
        (AS_MOVES + 'constraint assert(goal > 1, "too low");', "[goal=1]", "line 5: assertion failed: too low"),
        (AS_MOVES, "", r"no value for goal.*\[goal=1\]"),
        (AS_MOVES, "[goal=1,solver=none]", 'no back end "none".*gecode'),
        ("var 1..2: x; solve satisfy;", "", "Declare the arrays row and position"),
        (MODEL.replace("minimize", "maximize"), "", "maximises"),
    ],
    ids=["syntax", "type", "assertion", "parameter", "back end", "no plan", "maximises"],
)
def test_a_fault_in_a_model_is_named(run, model, text, options, message):
    with pytest.raises((InputError, SolverError), match=message):
        blockyard.solve(TINY, model(text) + options)


def test_without_minizinc_the_message_says_how_to_install_it(model, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="apt-get install minizinc"):
        blockyard.solve(YARD, model(MODEL))


@needs_minizinc
@pytest.mark.filterwarnings("ignore::blockyard.Notice")
def test_ids_stay_text_and_all_globals_can_be_included(model):
    odd = ['"]; \\(1/0) %', "블록\n\x01"]
    yard = Instance(periods=1, row_capacity=2, rows=[odd, []], retrieve={odd[0]: [1]})
    sizes = 'constraint assert(string_length(id[1]) = 12, "the id has changed");'
    assert blockyard.solve(yard, model(f'include "globals.mzn";\n{MODEL}{sizes}')).relocations == 1


@needs_minizinc
def test_the_data_that_convert_writes_runs_by_hand(run, model):
    run("convert", "example:two-rows", "-o", "yard.dzn")
    solved = psutil.Popen(["minizinc", "--output-objective", model(MODEL), "yard.dzn"], stdout=-1, text=True)
    assert f"_objective = {optimum(YARD)};" in solved.communicate()[0]


@needs_minizinc
def test_at_its_time_limit_a_model_keeps_its_plan_and_leaves_no_process(model):
    slow = AS_MOVES.replace("solve satisfy;", "array[1..30] of var 1..30: x; var 29..30: top; solve minimize top;")
    slow += "constraint forall(i, j in 1..30 where i < j)(x[i] != x[j]) /\\ forall(i in 1..30)(x[i] <= top);"
    slow = slow.replace("solve ", "solve :: int_search([top], input_order, indomain_max) ")
    result = blockyard.solve(TINY, model(slow) + "[goal=1]", time_limit=3, workers=1)
    assert (result.status, result.relocations) == ("feasible", 1)
    assert not [child for child in psutil.Process().children(recursive=True) if "zn" in child.name()]


@pytest.mark.slow
@needs_minizinc
def test_a_campaign_notices_a_change_in_an_included_file(model):
    solver, reused = model('include "cuts.mzn";\n' + MODEL), []
    for cuts in ("% none", "% none", "constraint true;"):
        Path("cuts.mzn").write_text(cuts)
        reused.append(blockyard.bench([TINY], [solver], "campaign").reused)
    assert reused == [0, 1, 0]
