import os
import shutil
import subprocess

import pytest

import blockyard
from blockyard._bench.latex_table import latex_document
from blockyard._bench.latex_text import escaped
from tests.blockyard.bench.saved import SAVED, made_up, planned

NAMES = [
    "stays",
    "my_formulation.py:positions[cuts=false,linearization_level=2]",
    "선체_블록.py:모델",
    "μοντέλο Ωmega[α=1] Müller–Żółć 模型 🚢",
    "W" * 90,
    r"[*]\input{x} $&#^~%<|>\"!`?` a--b",
]


@pytest.fixture
def compile_it(here):
    if not shutil.which("pdflatex") and not os.environ.get("BLOCKYARD_REQUIRE_LATEX"):
        pytest.skip("pdflatex is not installed, so the LaTeX tables are not compiled")

    def pdflatex(file):
        done = subprocess.run(["pdflatex", "-halt-on-error", "-no-shell-escape", file], capture_output=True, input=b"")
        log = (here / "report.log").read_text(errors="replace")
        assert done.returncode == 0, log[-2000:]
        assert [line for line in log.splitlines() if line.startswith(("Overfull", "Missing character"))] == []

    return pdflatex


@pytest.mark.slow
def test_every_table_fits_an_article_whatever_the_names(compile_it):
    eleven = planned(SAVED.instances["walkthrough"], "two-phase") | {"statistics": {"variables": 1_234_567}}
    solvers = [*NAMES, "two-phase", "two-phase[cost=printed]", "slots"]
    yards = [f"{name}-{number}" for name in ("fill30", NAMES[2], NAMES[1]) for number in (1, 2)]
    results = [{"statistics": {"relaxation": 8.25}, "claimed": True}, eleven]
    runs = [(y, s, seed, results[(k + seed) % 2]) for y in yards for k, s in enumerate(solvers) for seed in (0, 1)]
    written = blockyard.write_report(made_up(runs), "tables")
    assert sum(path.suffix == ".tex" for path in written) == 9
    compile_it("tables/report.tex")


def test_three_solvers_fit_one_table_and_the_report_has_its_plots(compile_it, here):
    facts = {"statistics": {"variables": 1_234_567, "constraints": 7_654_321}, "claimed": True}
    borrowed = planned(SAVED.instances["walkthrough"], "two-phase") | {"statistics": {"borrowed_plan": True}}
    runs = [(f"fill{k}0-01", solver, 0, borrowed if k == 3 else facts) for k in (3, 6) for solver in NAMES[:3]]
    blockyard.write_report(made_up(runs), "my tables")
    for name in ("summary", "classes", "pairs"):
        table = (here / f"my tables/{name}.tex").read_text()
        assert (table.count(r"\toprule"), "own word" in table, "conform" in table) == (1, True, False)
    compile_it("my tables/report.tex")
    log = (here / "report.log").read_text(errors="replace").replace("\n", "")
    assert all(f"{plot}.pdf" in log for plot in ("cactus", "profile", "bounds"))


def test_a_table_can_stand_in_a_float(compile_it, here):
    table = blockyard.report_table(SAVED, form="latex")
    (here / "report.tex").write_text(latex_document({"One": f"\\begin{{table}}\\centering{table}\\end{{table}}"}))
    compile_it("report.tex")


def test_what_pdflatex_has_no_letters_for_is_spelt_and_kept():
    assert escaped("선체 é β 模") == r"\blockyardtext{선체}{seonce} \'{e} $\beta$ \blockyardtext{模}{{[}U+6A21{]}}"
