"""The added rules, through the gate and the solvers."""

import re
import stat

import pytest
from hypothesis import given, settings

import blockyard
from blockyard import Answer, InputError, solve
from blockyard._bound.bound import _BOUNDS, resolve_name
from blockyard._certify.certify import _provers_for
from blockyard._solve.registry import BUILT_IN
from instances.instance import RULES
from instances.solving.support import USE_ANOTHER, handled_by
from tests.conftest import ROOT
from tests.effort import share
from tests.yards import TINY_WITH_RULES, optimum, yards_with_rules

YARD = blockyard.example("two-rows")
USING = {
    "row_lengths": YARD.replace(row_lengths=[3, 2]),
    "lengths": YARD.replace(row_lengths=[9, 9], lengths={"a": 2}),
    "allowed_rows": YARD.replace(allowed_rows={"e": [1]}),
    "early_moves": YARD.replace(early_moves=True),
}


@pytest.mark.sampled
@pytest.mark.parametrize(("solver", "step"), [("auto", 4), ("slots", 1), ("stays", 1)])
def test_an_exact_solver_gives_the_recorded_answers(solver, step):
    cases = TINY_WITH_RULES[::step]
    answers = [(result.status, result.relocations) for result in (solve(yard, solver) for yard, _ in cases)]
    assert answers == [("infeasible" if least is None else "optimal", least) for _, least in cases]


@settings(max_examples=share(100))
@given(yards_with_rules(7))
def test_the_exact_solvers_agree_on_new_yards(yard):
    least = optimum(yard)
    for solver in ("auto", "slots", "stays[hint=false]"):
        result = solve(yard, solver, workers=1)
        assert (result.relocations, result.lower_bound) == (least, least)


@pytest.mark.parametrize("solver", ["auto", "search", "stays"])
def test_a_hint_may_move_a_block_early_in_an_idle_period(solver):
    store, retrieve = {"c": [3], "d": [4]}, {"a": [5], "b": [8], "c": [6], "d": [7]}
    yard = blockyard.Instance(periods=8, row_capacity=4, rows=[["a", "b"]], store=store, retrieve=retrieve)
    yard = yard.replace(early_moves=True)
    place = {1: [("b", 1), ("a", 1)], 3: [("c", 1)], 4: [("d", 1)], 5: [("d", 1), ("c", 1)]}
    hint = blockyard.Plan.from_periods({5: ["a"], 6: ["c"], 7: ["d"], 8: ["b"]}, place)
    assert solve(yard, solver, hint=hint, time_limit=1).relocations == optimum(yard)


@pytest.mark.parametrize("rule", RULES)
def test_a_solver_is_never_called_with_a_rule_that_it_has_not_declared(rule):
    def released(instance, settings):
        raise AssertionError("It was called.")

    others = blockyard.supports(*(other for other in RULES if other != rule))(lambda *given: released(*given))
    for solver in (released, others, blockyard.formulation(lambda instance: released(instance, None))):
        result = solve(USING[rule], solver)
        assert (result.status, result.lower_bound, result.plan) == ("unknown", 0, None)
        assert rule in result.message.partition(USE_ANOTHER)[0]
        assert USE_ANOTHER in result.message


def test_a_declaration_holds_on_either_side_of_formulation():
    def build(instance):
        raise blockyard.TooLarge("It was called.")

    declare = blockyard.supports("early_moves")
    for solver in (
        declare(blockyard.formulation(lambda y: build(y))),
        blockyard.formulation(declare(lambda y: build(y))),
    ):
        assert solve(USING["early_moves"], solver).message == "It was called."


@pytest.mark.parametrize("declared", [("length",), (lambda instance, settings: Answer(),)])
def test_a_declaration_that_names_no_rule_is_refused(declared):
    with pytest.raises(InputError, match="row_lengths"):
        blockyard.supports(*declared)


def test_a_program_declares_its_rules_by_a_flag_and_a_campaign_notices(run, here):
    program = here / "program"
    program.write_text('#!/bin/sh\necho \'{"message": "It was called."}\'\n')
    program.chmod(program.stat().st_mode | stat.S_IXUSR)
    command = "solve", "example:two-rows", "--early-moves", "--solver", "./program"
    assert "declare them: --supports early_moves" in run(*command).out
    assert "It was called." in run(*command, "--supports", "lengths,early_moves").out
    for supports, message in (((), "does not handle"), (["early_moves"], "It was called.")):
        [only] = blockyard.bench([USING["early_moves"]], ["./program"], "campaign", supports=supports).runs
        assert message in only.result.message


@pytest.mark.parametrize("solver", ["layouts", lambda instance, settings: Answer(lower_bound=9)])
def test_the_flag_gives_a_rule_to_no_solver_but_a_program(solver):
    assert "does not handle the rule early_moves" in solve(USING["early_moves"], solver, supports=RULES).message


def test_a_report_says_that_a_solver_declined(here):
    [caution] = blockyard.report(blockyard.bench([USING["lengths"]], ["two-phase"], "campaign")).cautions
    assert caution.startswith("two-phase declined 1 run, counted as unsolved. two-phase does not handle the rule")


def test_export_declines_a_model_that_would_lose_a_rule(run, here):
    run("examples", "--out", ".")
    command = "export", "example:two-rows", "--early-moves", "-o", "model.lp"
    assert "the rule early_moves" in run(*command, "--solver", "my_formulation.py:positions").err
    assert run(*command).code == 0


def test_the_solvers_that_a_refusal_names_are_those_that_handle_every_rule():
    able = {name for name, target in BUILT_IN.items() if handled_by(resolve_name(target)) >= {*RULES, "move_limit"}}
    able.remove("branch-and-price")  # its bound is safe under every rule, but it may find no plan
    assert able == set(re.findall(r"\w+", USE_ANOTHER)) - {"Use", "or"}


def test_the_manuals_table_says_what_each_method_declares():
    methods = {name: resolve_name(target) for name, target in (BUILT_IN | _BOUNDS).items()} | {"certify": _provers_for}
    page = (ROOT / "docs/rules.md").read_text("utf-8")
    [header, _, *lines] = re.search(r"^\| Method .*?\n\n", page, re.MULTILINE | re.DOTALL)[0].strip().splitlines()
    rules, table = re.findall(r"`(\w+)`", header), {}
    for names, *cells in (line.strip("|").split("|") for line in lines):
        handled = {rule for rule, cell in zip(rules, cells, strict=False) if cell.strip() != "declines"}
        table |= dict.fromkeys(re.findall(r"`([\w-]+)`", names), handled)
    assert table == {name: handled_by(method) - {"move_limit"} for name, method in methods.items()}
