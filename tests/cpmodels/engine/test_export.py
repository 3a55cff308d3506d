import json
import subprocess
import sys

import pytest
from ortools.sat.cp_model_pb2 import CpModelProto
from ortools.sat.python.cp_model import CpModel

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
        model.add_all_different(x, y).with_name("apart")
        model.minimize(x)
        return model

    with pytest.raises(InputError, match=r"all_diff \(apart\)"):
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
