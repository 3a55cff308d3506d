import random

import pytest
from ortools.sat.python.cp_model import OPTIMAL, CpModel, CpSolver

import blockyard
from blockyard import InputError, Settings, SolverError
from cpmodels.engine.runner import run
from cpmodels.engine.sizes import slots_size, stays_size
from cpmodels.slots import slots
from cpmodels.stays import shortlisted_stays, stays
from heuristic.bounds.favourites import Favourites
from heuristic.bounds.prices import Prices
from heuristic.timetable import Timetable
from tests.yards import BEST_KNOWN, TINY, TINY_WITH_RULES, with_rules

WALKTHROUGH = blockyard.example("walkthrough")


@pytest.mark.parametrize("model", [stays, slots])
def test_the_hint_is_complete_and_is_the_plan(model):
    for yard in [WALKTHROUGH, *(yard for yard, least in TINY[::4] + TINY_WITH_RULES[::2] if least is not None)]:
        hint = blockyard.solve(yard, "two-phase" if yard.move_limit is None and not yard.rules else "exhaustive")
        built, solver = model.build(yard), CpSolver()
        built.add_hint(hint.plan)
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.num_workers = 1
        assert len(built.model.proto.solution_hint.vars) == len(built.model.proto.variables)
        assert (solver.solve(built.model), solver.objective_value) == (OPTIMAL, hint.relocations)


@pytest.mark.parametrize("name", ["fill30-01", "fill60-04", "fill90-02", "limited-02", "dense-04"])
def test_stays_proves_the_recorded_optimum(name):
    result = blockyard.solve(blockyard.example(name), "stays")
    assert (result.status, result.relocations) == ("optimal", BEST_KNOWN[name])
    assert result.statistics["variables"] > 0


@pytest.mark.parametrize(("model", "size"), [(stays, stays_size), (slots, slots_size)])
def test_the_estimate_of_a_model_is_not_too_low(model, size):
    yard = blockyard.example("fill50-01")
    assert len(model.build(yard).model.proto.variables) <= 1.01 * size(yard)[0]


@pytest.mark.parametrize("rule", ["lengths", "allowed_rows", "early_moves"])
@pytest.mark.parametrize(("model", "size"), [(stays, stays_size), (slots, slots_size)])
def test_the_estimate_is_not_too_low_under_an_added_rule(model, size, rule):
    yard = with_rules(blockyard.generate(5, 4, 10, 0.7, turnover=0.8), random.Random(0), [rule])
    assert len(model.build(yard).model.proto.variables) <= 1.01 * size(yard)[0]


@pytest.mark.parametrize("solver", ["stays", "slots"])
def test_a_model_declines_a_yard_too_large_for_it(solver):
    result = blockyard.solve(blockyard.generate(1000, 10, 60, 0.9), solver)
    assert result.status == "unknown"
    assert "past the limit" in result.message


def test_the_shortlist_of_the_prices_holds_an_optimal_plan():
    yard = blockyard.example("dense-04")
    prices = Prices(Timetable(yard), Settings())
    list(prices.steps(200))
    shortlist = Favourites(prices, 600).chosen(1)
    answer = run(lambda _: shortlisted_stays(yard, shortlist, 99), yard, Settings())
    assert blockyard.check(yard, answer.plan).relocations == BEST_KNOWN["dense-04"]


@pytest.mark.parametrize("option", ["absolute_gap_limit=50", "fix_variables_to_their_hinted_value=true"])
def test_stopping_short_is_not_called_optimal(option):
    result = blockyard.solve(blockyard.example("fill90-02"), f"stays[{option}]", workers=1)
    assert result.lower_bound <= 47 < result.relocations
    assert result.status == "feasible"


@pytest.mark.parametrize(
    ("option", "message"),
    [("linearisation_level=2", "Did you mean linearization_level"), ("num_workers=many", "Give a whole number")],
)
def test_a_bad_parameter_is_bad_input(option, message):
    with pytest.raises(InputError, match=message):
        blockyard.solve(WALKTHROUGH, f"stays[{option}]")


def test_the_log_goes_to_standard_error(capfd):
    blockyard.solve(WALKTHROUGH, "stays[log=true,linearization_level=2]")
    out, err = capfd.readouterr()
    assert not out
    assert "linearization_level: 2" in err


def test_a_model_that_maximises_is_refused():
    @blockyard.formulation
    def backwards(yard):
        built = slots.build(yard)
        built.model.maximize(built.model.new_bool_var("x"))
        return built

    with pytest.raises(SolverError, match="maximises"):
        blockyard.solve(blockyard.example("two-rows"), backwards)


def test_a_model_without_an_objective_is_refused():
    aimless = blockyard.formulation(lambda _: blockyard.Formulation(CpModel(), lambda _: None))
    with pytest.raises(SolverError, match="no objective"):
        blockyard.solve(WALKTHROUGH, aimless)


def test_a_plan_that_the_model_did_not_find_is_not_credited_to_it():
    result = blockyard.solve(WALKTHROUGH, "stays", time_limit=0)
    assert (result.relocations, result.statistics["borrowed_plan"]) == (11, True)
    assert "from two-phase" in result.message
    assert "borrowed_plan" not in blockyard.solve(WALKTHROUGH, "stays").statistics


def test_a_model_whose_own_plan_is_worse_is_not_credited_with_its_start():
    @blockyard.formulation
    def poor(yard):
        built = stays.build(yard)
        built.add_hint(blockyard.solve(yard, "two-phase[cost=printed]").plan)
        return blockyard.Formulation(built.model, built.read_plan, None, {"fix_variables_to_their_hinted_value": True})

    yard = blockyard.example("fill50-01")
    strict, printed = (blockyard.solve(yard, f"two-phase[cost={cost}]").relocations for cost in ("strict", "printed"))
    result = blockyard.solve(yard, poor)
    assert strict < printed
    assert (result.relocations, result.statistics["own_relocations"]) == (strict, printed)
    assert result.statistics["borrowed_plan"]


def test_a_model_that_only_repeats_its_hint_has_no_plan_of_its_own():
    result = blockyard.solve(WALKTHROUGH, "stays[fix_variables_to_their_hinted_value=true]")
    assert (result.relocations, result.statistics["borrowed_plan"]) == (11, True)
    assert "own_relocations" not in result.statistics
