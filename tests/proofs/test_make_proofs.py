"""`make proofs` passes only a whole proof of the statement. These tests give it small stand-ins for the real one."""

import re
import shutil
import subprocess

import pytest

from tests.conftest import ROOT

PROOFS = sorted((ROOT / "proofs").glob("*.v"))


@pytest.mark.parametrize(
    ("proof", "passes", "text"),
    [
        ("Theorem theorem1 : statement. Proof. reflexivity. Qed.", True, "Closed under the global context"),
        ("Theorem theorem1 : statement. Admitted.", False, "Axioms:"),
        ("Axiom trust : statement. Definition theorem1 := trust.", False, "trust : "),
        ("Theorem theorem1 : True. Proof. trivial. Qed.", False, "expected to have type"),
    ],
    ids=["proved", "admitted", "axiom", "another statement"],
)
def test_only_a_proof_of_the_statement_with_no_assumption_passes(coqc, here, proof, passes, text):
    (here / "proofs").mkdir()
    (here / "proofs/Statement.v").write_text("Definition statement := 1 + 1 = 2.\n")
    (here / "proofs/Theorem1.v").write_text(f"From Blockyard Require Import Statement.\n{proof}\n")
    shutil.copy(ROOT / "proofs/Assumptions.v", here / "proofs")
    command = ["make", "-f", ROOT / "Makefile", "proofs", "PROOFS=Statement Theorem1"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert (done.returncode == 0) == passes
    assert text in " ".join((done.stdout + done.stderr).split())


def test_make_builds_every_file():
    listed = re.search(r"^PROOFS := (.*)", (ROOT / "Makefile").read_text("utf-8"), re.MULTILINE)[1].split()
    assert sorted([*listed, "Assumptions"]) == sorted(path.stem for path in PROOFS)


def test_nothing_is_admitted_even_where_the_theorem_does_not_use_it():
    shortcut = re.compile(r"\b(Admitted|admit|Axioms?|Conjectures?|Parameters?)\b")
    assert [path.name for path in PROOFS if shortcut.search(path.read_text("utf-8"))] == []
