import json

import pytest
from ortools.sat.sat_parameters_pb2 import SatParameters

import blockyard
from blockyard import InputError
from cpmodels.engine.trust import SAFE_PARAMETERS, untrusted
from cpmodels.slots import slots
from cpmodels.stays import stays
from tests.yards import TINY

TWO_ROWS = blockyard.example("two-rows")
COSTLY = sorted((case for case in TINY if case[1]), key=lambda case: -case[1])[:2]
HARD = [*COSTLY, next(case for case in TINY if case[1] is None and not blockyard.find_overflow(case[0]))]


def other_values(name):
    field = SatParameters.DESCRIPTOR.fields_by_name[name]
    if field.type == field.TYPE_STRING:
        return ["core", "no_lp+max_lp"]
    if field.enum_type:
        return [value.name for value in field.enum_type.values if value.name != "PARTIAL_FIXED_SEARCH"]
    return [not field.default_value] if field.type == field.TYPE_BOOL else [0, 2]


def test_no_safe_parameter_gives_a_false_or_a_claimed_bound():
    for name in sorted(SAFE_PARAMETERS):
        for value in other_values(name):
            for yard, least in HARD:
                result = blockyard.solve(yard, "stays", options={name: value}, workers=2, time_limit=0.5)
                assert not result.claimed
                assert least is None or result.lower_bound <= least, (name, value)


@pytest.mark.parametrize("model", [stays, slots])
def test_our_own_parameters_are_safe(model):
    assert untrusted(model.build(TWO_ROWS).parameters) == []


def test_under_any_other_parameter_the_bound_is_claimed():
    result = blockyard.solve(TWO_ROWS, "stays[use_exact_lp_reason=false,random_seed=3]")
    assert (result.status, result.claimed) == ("optimal", True)
    assert "not known to be safe (use_exact_lp_reason)" in result.message
    with pytest.warns(blockyard.Notice, match="is claimed by CP-SAT"):
        blockyard.verify("2,1", 1, 1, solver="stays[use_exact_lp_reason=false]")


def test_an_interleaved_search_that_stops_at_its_hint_does_not_abort(spawn):
    words = ("example:same-period-is-free", "--solver", "slots[interleave_search=true]", "--workers", 2, "--json")
    assert json.loads(spawn("solve", *words).communicate()[0])["status"] == "optimal"


@blockyard.formulation
def padded(yard, spare=0, *, cuts=True):
    built = stays.build(yard)
    for _ in range(spare + 100 * cuts):
        built.model.new_bool_var("")
    return built


def test_keyword_arguments_are_a_formulations_own_options(tmp_path):
    def size(**options):
        return blockyard.solve(TWO_ROWS, padded, options=options).statistics["variables"]

    assert [size(), size(spare=3, linearization_level=0)] == [size(cuts=False) + 100, size() + 3]
    (tmp_path / "m.py").write_text("from tests.cpmodels.engine.test_options import padded")
    exported = blockyard.export(TWO_ROWS, tmp_path / "m.pb", f"{tmp_path}/m.py:padded[cuts=false]")
    assert exported.variables == size(cuts=False)


@pytest.mark.parametrize(
    ("solver", "options", "message"),
    [
        (padded, {"cut": False}, "Did you mean cuts"),
        (padded, {"cuts": "no"}, "Give true or false"),
        ("stays", {"hint": "no"}, "Give true or false"),
        (padded, {"spare": "many"}, "Give a number"),
        (blockyard.formulation(lambda yard, depth: None), {}, r'"depth". Give one in brackets'),
    ],
)
def test_a_slip_in_an_option_is_bad_input(solver, options, message):
    with pytest.raises(InputError, match=message):
        blockyard.solve(TWO_ROWS, solver, options=options)
