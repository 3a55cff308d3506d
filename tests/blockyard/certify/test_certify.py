import ast
import json
import signal
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest

import blockyard
from blockyard import InputError
from instances import check_certificate
from tests.yards import BEST_KNOWN, TINY, TINY_WITH_RULES


def alone(*files):
    """The exit code of the copied checker, in a Python that sees no installed package."""
    done = subprocess.run([sys.executable, "-I", "-S", "check_certificate.py", *files], capture_output=True, text=True)
    assert not done.stderr
    return done.returncode


@pytest.mark.slow
def test_every_tiny_yard_is_certified_at_its_optimum_or_as_having_no_plan():
    for yard, optimum in TINY + TINY_WITH_RULES[::3]:
        certificate = blockyard.certify(yard, solver="exhaustive")
        assert (certificate.status, certificate.lower_bound) == (
            "infeasible" if optimum is None else "optimal",
            optimum,
        )
        verdict = blockyard.check(yard, certificate)
        assert (verdict.valid, verdict.relocations, verdict.certified_bound) == (True, optimum, optimum)
        assert certificate.format == f"blockyard-certificate/{2 if yard.rules else 1}"


@pytest.mark.parametrize("name", ["fill90-02", "limited-02", "dense-01"])
def test_a_yard_of_the_papers_size_is_certified(name):
    certificate = blockyard.certify(blockyard.example(name), time_limit=300)
    assert (certificate.status, certificate.lower_bound) == ("optimal", BEST_KNOWN[name])
    jsonschema.validate(certificate.to_dict(), blockyard.json_schema("certificate"))


def test_the_command_and_the_copied_checker_give_the_same_exit_codes(run, here):
    run("examples", "--out", ".")
    code, out, _ = run("certify", "walkthrough.json", "-o", "good.json", "--json")
    assert (code, json.loads(out)) == (0, {"status": "optimal", "relocations": 10, "lower_bound": 10})
    text = (here / "good.json").read_text()
    (here / "raised.json").write_text(json.dumps(json.loads(text) | {"lower_bound": 11, "plan": None}))
    (here / "cut.json").write_text(text[:500])
    (here / "wide.json").write_text(text, "utf-16")
    (here / "junk.json").write_text("junk")
    for name, expected in {"good": 0, "wide": 0, "raised": 1, "cut": 1, "junk": 2, "missing": 2}.items():
        files = "walkthrough.json", f"{name}.json"
        assert run("check", *files).code == alone(*files) == expected
    assert json.loads(run("check", "walkthrough.json", "good.json", "--json").out)["certified_bound"] == 10


def test_the_checker_is_short_and_uses_only_the_standard_library_and_integers():
    source = Path(check_certificate.__file__).read_text()
    nodes = list(ast.walk(ast.parse(source)))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert imported <= sys.stdlib_module_names
    assert not any(isinstance(node, ast.Div) or isinstance(getattr(node, "value", 0), float) for node in nodes)
    assert sum(bool(line.strip()) for line in source.splitlines()) <= 580


def test_a_plan_that_is_not_optimal_gets_the_true_optimum_as_its_bound(run):
    run("solve", "example:walkthrough", "--solver", "two-phase", "-o", "quick.json")
    code, out, _ = run("certify", "example:walkthrough", "quick.json", "-o", "c.json")
    assert code == 3
    assert "feasible, 11 relocations, certified bound 10" in out
    assert run("check", "example:walkthrough", "c.json").code == 0


def test_a_bound_is_certified_though_the_solver_finds_no_plan():
    certificate = blockyard.certify(blockyard.example("limit-costs-more"), solver="two-phase")
    assert (certificate.status, certificate.lower_bound) == ("unknown", 2)


def test_an_invalid_plan_is_refused():
    with pytest.raises(InputError, match="The plan is not valid"):
        blockyard.certify(blockyard.example("walkthrough"), blockyard.Plan(steps=[]))


def test_with_no_time_or_on_a_huge_yard_the_certificate_claims_little_and_is_valid():
    for yard, seconds, why in (
        (blockyard.example("walkthrough"), 0, "time ran out"),
        (blockyard.generate(60, 9, 400, 0.85, stay=60), 60, "too large"),
    ):
        certificate = blockyard.certify(yard, blockyard.solve(yard, "two-phase"), time_limit=seconds)
        assert (certificate.status, certificate.lower_bound) == ("feasible", 0)
        assert why in certificate.message
        assert blockyard.check(yard, certificate).valid


def test_an_interrupt_keeps_the_bound_that_is_proved():
    yard = blockyard.example("dense-01")
    poor = blockyard.solve(yard, "two-phase")
    certificate = blockyard.certify(yard, poor, on_progress=lambda _: signal.raise_signal(signal.SIGINT))
    assert certificate.interrupted
    assert 0 < blockyard.check(yard, certificate).certified_bound <= BEST_KNOWN["dense-01"]


def test_check_says_that_it_did_not_check_the_bound_of_a_result(run, here):
    run("solve", "example:walkthrough", "--solver", "two-phase", "-o", "r.json")
    edited = json.loads((here / "r.json").read_text()) | {"status": "optimal", "lower_bound": 11}
    (here / "r.json").write_text(json.dumps(edited))
    out = run("check", "example:walkthrough", "r.json").out
    assert "not the result's lower bound" in out
    assert "blockyard certify" in out
    assert json.loads(run("check", "example:walkthrough", "r.json", "--json").out)["certified_bound"] is None


def test_verify_saves_a_certificate_for_a_no_and_none_for_a_yes(run, here):
    run("verify", "-p", "4,1,2,3", "-q", 2, "-r", 2, "-o", "proof")
    assert json.loads(run("check", "proof/yard.json", "proof/certificate.json", "--json").out)["certified_bound"] == 5
    run("verify", "-p", "3,1,4,2", "-q", 2, "-r", 2, "-o", "proof")
    assert not (here / "proof/certificate.json").exists()
