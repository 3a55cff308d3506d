"""Coq, for the tests of the machine-checked proof."""

import ast
import os
import re
import shutil
import subprocess

import pytest

from tests.conftest import ROOT

PREAMBLE = "Require Import Statement.\nSet Printing Depth 1000000.\nSet Printing Width 1000000.\n"


@pytest.fixture(scope="session")
def coqc():
    path = shutil.which("coqc")
    if path is None and not os.environ.get("BLOCKYARD_REQUIRE_COQ"):
        pytest.skip("Coq is not installed, so the proof of Theorem 1 is not compared with the Python")
    assert path, "BLOCKYARD_REQUIRE_COQ is set, but coqc is not on the PATH"
    return path


@pytest.fixture(scope="session")
def compute(coqc, tmp_path_factory):
    """Has Coq compute terms from the definitions of Statement.v. The values come back as Python's."""
    folder = tmp_path_factory.mktemp("coq")

    def run(name, text):
        (folder / name).write_text(text, "utf-8")
        done = subprocess.run([coqc, "-noglob", name], cwd=folder, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def values(terms):
        printed = run("Questions.v", PREAMBLE + "".join(f"Eval lazy in {term}.\n" for term in terms))
        answers = re.findall(r"^ +=(.*?)^ +:", printed, re.MULTILINE | re.DOTALL)
        assert len(answers) == len(terms)
        return [ast.literal_eval(answer.replace(";", ",").replace("Some", "").strip()) for answer in answers]

    run("Statement.v", (ROOT / "proofs/Statement.v").read_text("utf-8"))
    return values
