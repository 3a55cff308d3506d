import json
import random
import subprocess
import sys

import pytest
from ortools.sat.cp_model_pb2 import CpModelProto
from ortools.sat.python.cp_model import OPTIMAL, CpModel, CpSolver, Domain

import blockyard
from blockyard import InputError
from tests.yards import TINY

# highspy and ortools ship clashing symbols, so HiGHS gets a process of its own.
HIGHS = """
import highspy, json, sys
for path in sys.argv[1:]:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(path) != highspy.HighsStatus.kError, path
    highs.run()
    status = highs.getModelStatus().name
    assert status in ("kOptimal", "kModelEmpty", "kInfeasible"), status
    print(json.dumps(None if status == "kInfeasible" else round(highs.getObjectiveValue())))
"""


def highs(paths):
    done = subprocess.run([sys.executable, "-c", HIGHS, *paths], capture_output=True, text=True, check=True)
    return list(map(json.loads, done.stdout.split()))


def solver_of(build):
    return blockyard.formulation(lambda _: blockyard.Formulation(build(CpModel()), lambda _: None))


@pytest.mark.sampled
@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize("solver", ["stays", "slots"])
def test_highs_reaches_the_same_optimum(tmp_path, solver, suffix):
    cases = [*TINY[::8], *[(blockyard.example("walkthrough"), 10)] * (solver == "stays")]
    paths = [tmp_path / f"{k}{suffix}" for k in range(len(cases))]
    for (yard, _), path in zip(cases, paths, strict=True):
        blockyard.export(yard, path, solver)
    assert highs(paths) == [least for _, least in cases]


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_logic_enforcement_and_awkward_names_survive(tmp_path, suffix):
    def build(model):
        a, b, c = (model.new_bool_var(name) for name in ("1st", "same name", "same name"))
        x, y = model.new_int_var(-5, 9, "end"), model.new_int_var(0, 9, "선체")
        model.add_bool_or(a, b)
        model.add_implication(a, ~c)
        model.add(x >= 4).only_enforce_if(a, ~c)
        model.add(y == 7).only_enforce_if(b)
        model.add(x + y >= 3).only_enforce_if(~a)
        model.add_linear_constraint(x - y, -9, 20)
        model.minimize(x + y + 10)
        return model  # with a alone, 4 + 0; with b alone, -2 + 7

    blockyard.export(blockyard.example("two-rows"), tmp_path / f"m{suffix}", solver_of(build))
    assert highs([tmp_path / f"m{suffix}"]) == [14]


def test_what_mps_cannot_express_is_named(tmp_path):
    def build(model):
        x, y = (model.new_int_var(0, 3, name) for name in "xy")
        model.add_inverse([x], [y]).with_name("apart")
        model.add_division_equality(x, 7, y + 1)
        model.minimize(x)
        return model

    with pytest.raises(InputError, match=r"inverse \(apart\); int_div \(constraint 1 on x and y\)"):
        blockyard.export(blockyard.example("two-rows"), tmp_path / "m.mps", solver_of(build))
    assert blockyard.export(blockyard.example("two-rows"), tmp_path / "m.pbtxt", solver_of(build)).variables == 2


def test_cp_sats_own_format_has_readable_names(tmp_path):
    size = blockyard.export(blockyard.example("two-rows"), tmp_path / "m.pb", "slots")
    names = [variable.name for variable in CpModelProto.FromString((tmp_path / "m.pb").read_bytes()).variables]
    assert len(names) == size.variables
    assert "retrieved_k1_r1_p1_t2" in names


def test_a_heuristic_has_no_model(tmp_path):
    with pytest.raises(InputError, match="not a formulation"):
        blockyard.export(blockyard.example("two-rows"), tmp_path / "m.mps", "two-phase")


def exported(tmp_path, suffix, build):
    blockyard.export(blockyard.example("two-rows"), tmp_path / f"m{suffix}", solver_of(build))
    return tmp_path / f"m{suffix}"


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_no_number_is_rounded(tmp_path, suffix):
    def build(model):
        x, y = model.new_int_var(1_234_567, 7_654_321, "x"), model.new_int_var(-9, -2, "y")
        model.add_linear_constraint(x + 1_000_003 * y, 1_234_571, 123_456_789)
        model.minimize(x + 0.1234567890123 * y + 1_000_001)
        return model  # y = -2 and x = 3,234,577

    path = exported(tmp_path, suffix, build)
    assert highs([path]) == [4_234_578]
    assert "0.1234567890123" in path.read_text()


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_assumptions_and_a_range_on_the_objective_bind(tmp_path, suffix):
    def assuming(model):
        a, b, c = (model.new_bool_var(name) for name in "abc")
        model.add_assumptions([a, ~b])
        model.minimize(4 * a - 2 * b + c)
        return model

    def ranged(model):
        model.minimize(model.new_int_var(0, 9, "x"))
        model.proto.objective.domain.extend([3, 9])
        return model

    assert [highs([exported(tmp_path, suffix, build)]) for build in (assuming, ranged)] == [[4], [3]]


def test_a_number_that_a_double_cannot_hold_is_refused_by_name(tmp_path):
    def build(model):
        x = model.new_bool_var("x")
        model.add((2**53 + 1) * x <= 5).with_name("huge")
        model.minimize(x)
        return model

    with pytest.raises(InputError, match="9,007,199,254,740,993 in huge"):
        exported(tmp_path, ".lp", build)


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
def test_random_models_have_the_optimum_that_cp_sat_finds(tmp_path, suffix):
    optima, paths = [], []
    for rng in map(random.Random, range(60)):
        model, solver = random_model(rng), CpSolver()
        optima.append(round(solver.objective_value) if solver.solve(model) == OPTIMAL else None)
        paths.append(exported(tmp_path, suffix, lambda _, m=model: m).rename(tmp_path / f"{len(paths)}{suffix}"))
    assert highs(paths) == optima
    assert 10 < optima.count(None) < 50


COMMON = [
    lambda model, x, y, z, flag: model.add(x + 1 != y).only_enforce_if(flag),
    lambda model, x, y, z, flag: model.add_linear_expression_in_domain(x - z, Domain.from_values([-2, 1, 2, 5])),
    lambda model, x, y, z, flag: model.add(model.new_int_var_from_domain(Domain.from_values([0, 2, 5]), "") == x),
    lambda model, x, y, z, flag: model.add_all_different(x, y + 1, z),
    lambda model, x, y, z, flag: model.add_max_equality(x, [y, z - 1]),
    lambda model, x, y, z, flag: model.add_min_equality(x, [y, 2 * z]),
    lambda model, x, y, z, flag: model.add_abs_equality(x, y - z),
    lambda model, x, y, z, flag: model.add_multiplication_equality(x, [y, z - 1]),
    lambda model, x, y, z, flag: model.add_element(x, [3, y, z + 1], z - y),
    lambda model, x, y, z, flag: model.add_allowed_assignments([x, y], [(0, 1), (2, 2), (3, 0)]),
    lambda model, x, y, z, flag: model.add_forbidden_assignments([x, y], [(0, 0), (3, 3), (3, 0), (0, 3)]),
    lambda model, x, y, z, flag: model.add_bool_xor(flag, ~flag, model.new_constant(0)),
    lambda model, x, y, z, flag: model.add_division_equality(x, y + 4, 2),
    lambda model, x, y, z, flag: model.add_modulo_equality(x, y + z + 4, 3),
]


def test_the_common_constraints_are_restated_with_the_optimum_that_cp_sat_finds(tmp_path):
    optima, paths = [], []
    for number, rng in enumerate(map(random.Random, range(10 * len(COMMON)))):
        model, solver = CpModel(), CpSolver()
        numbers = [model.new_int_var(rng.randint(-2, 0), rng.randint(1, 3), name) for name in "xyz"]
        flag = model.new_bool_var("flag")
        for add in (COMMON[number % len(COMMON)], rng.choice(COMMON)):
            add(model, *rng.sample(numbers, 3), flag)
        model.minimize(sum(rng.randint(-4, 4) * x for x in (*numbers, flag)))
        optima.append(round(solver.objective_value) if solver.solve(model) == OPTIMAL else None)
        paths.append(exported(tmp_path, ".mps", lambda _, m=model: m).rename(tmp_path / f"{number}.mps"))
    assert highs(paths) == optima
    assert optima.count(None) < len(optima) / 2


def random_model(rng):
    model = CpModel()
    flags = [model.new_bool_var(rng.choice(["", "e1", "COST", "Constant", "MARKER", "b"])) for _ in range(4)]
    numbers = [*flags, *(model.new_int_var(low := rng.randint(-6, 3), low + rng.randint(0, 9), "") for _ in range(3))]

    def literals(most):
        return [rng.choice([flag, ~flag]) for flag in rng.sample(flags, rng.randint(0, most))]

    for _ in range(4):
        total, low = sum(rng.randint(-3, 3) * x for x in rng.sample(numbers, 3)), rng.randint(-9, 4)
        constraint = model.add_linear_constraint(total, rng.choice([low, -(2**63)]), low + rng.randint(0, 9))
        constraint.with_name(rng.choice(["", "COST", "RHS", "obj", "c"])).only_enforce_if(literals(2))
    rng.choice([model.add_bool_or, model.add_bool_and, model.add_at_most_one, model.add_exactly_one])(literals(3))
    model.add_assumptions(literals(1))
    model.minimize(sum(rng.randint(-4, 4) * x for x in numbers) + rng.randint(-3, 3))
    return model
