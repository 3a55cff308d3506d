import csv
import io
import shutil
from dataclasses import replace

import pytest

import blockyard
from blockyard import report, report_table
from blockyard._bench.measures import gap
from tests.blockyard.bench.saved import SAVED, made_up


def campaign(*runs):
    """Runs on the walkthrough, each as (solver, seed, changes to the result of stays)."""
    return made_up([("walkthrough", *run) for run in runs])


def test_the_shifted_geometric_mean_counts_an_unsolved_run_as_its_limit():
    unsolved = {"seconds": 2, "status": "feasible", "lower_bound": 5}
    [line] = report(campaign(("a", 0, {"seconds": 3}), ("a", 1, unsolved))).solvers
    assert (line.solved, line.proof_gap) == (1, 25)
    assert line.seconds == pytest.approx(((3 + 1) * (60 + 1)) ** 0.5 - 1)


def test_the_gap_is_the_papers():
    assert (gap(16, 15), gap(2, 0), gap(0, 0)) == (pytest.approx(100 / 15), 200, 0)
    assert [line.gap for line in report(SAVED).solvers] == [0, 5]


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ({"status": "unknown", "plan": None, "relocations": None, "lower_bound": 11}, "a lower bound of 11"),
        ({"status": "infeasible", "plan": None, "relocations": None, "lower_bound": None}, '"infeasible"'),
        ({"relocations": 9, "lower_bound": 9}, "fails the checker"),
    ],
)
def test_a_contradiction_is_flagged_in_every_format(claim, message):
    runs = campaign(("honest", 0, {}), ("liar", 0, claim))
    assert message in report(runs).contradictions[0]
    assert all("CONTRADICTION" in report_table(runs, form=form) for form in ("text", "csv", "markdown", "latex"))


def test_a_solvers_name_stays_text_in_every_format():
    runs = campaign((r"=a_b|<i>&\x[1]%", 0, {}))
    assert r"=a\_b\textbar{}\textless{}i\textgreater{}\&\textbackslash{}x{[}1{]}\% & 1" in report_table(
        runs, form="latex"
    )
    assert r"| =a\_b\|&#60;i&#62;&#38;\\x\[1\]% | 1 |" in report_table(runs, form="markdown")
    assert list(csv.reader(io.StringIO(report_table(runs, form="csv"))))[1][0] == r"'=a_b|<i>&\x[1]%"


def test_the_plots_show_the_runs():
    runs = campaign(
        ("a", 0, {"seconds": 4}), ("a", 1, {"seconds": 1}), ("_$b", 0, {"seconds": 2}), ("_$b", 1, {"seconds": 3})
    )
    cactus, profile = blockyard.plot_cactus(runs), blockyard.plot_profile(runs)
    assert [list(line.get_ydata()) for line in cactus.lines] == [[1, 4], [2, 3]]
    assert [list(line.get_xdata()[:3]) for line in profile.lines] == [[1, 1, 2], [1, 1, 3]]
    assert [text.get_text() for text in cactus.get_legend().get_texts()] == ["a", "_$b"]
    assert [line.get_ydata()[-1] for line in blockyard.plot_bounds(SAVED, "walkthrough").lines] == [10, 10, 11, 0]


def test_a_damaged_run_counts_as_missing_and_the_rest_are_reported(run, here):
    shutil.copytree(SAVED.folder, here / "c")
    next((here / "c/runs").iterdir()).write_text("{")
    code, out, err = run("report", "c", "--out", "tables")
    assert (code, "lacks 1 run" in out, "counts as missing" in err) == (0, True, True)
    assert {"summary.tex", "runs.csv", "cactus.pdf", "profile.svg", "bounds.png"} <= {
        p.name for p in here.glob("tables/*")
    }


def test_table_1_leaves_out_what_is_unsolved():
    quick = next(run for run in SAVED.runs if (run.instance, run.solver) == ("walkthrough", "two-phase"))
    runs = campaign(("stays", 0, {"seconds": 2}), ("slots", 0, {"status": "feasible", "lower_bound": 0}))
    runs = replace(
        runs,
        runs=(*runs.runs, quick, quick.model_copy(update={"solver": "two-phase[cost=printed]"})),
        instances={"walkthrough": SAVED.instances["walkthrough"]},
    )
    [line] = csv.DictReader(io.StringIO(report_table(runs, "table1", "csv")))
    assert [line[key] for key in ("fill %", "strict GAP mean", "stays s", "slots solved", "slots s")] == [
        "90",
        "10.0",
        "2.0",
        "0",
        "",
    ]
