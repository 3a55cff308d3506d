import json

import pytest
from scipy.stats import binomtest

import blockyard
from blockyard import InputError, Progress, _best_known, bench, report, report_table
from blockyard._bench.classes import classes_of
from blockyard._bench.pairs import sign_test
from tests.blockyard.bench.saved import NO_PLAN, SAVED, lines, made_up, planned
from tests.yards import BEST_KNOWN

WALKTHROUGH = SAVED.instances["walkthrough"]
ELEVEN = planned(WALKTHROUGH, "two-phase")
SUITES = [
    "voyages",
    "table1",
    "limited",
    "dense",
    "wide",
    "long",
    "calendar",
    "month",
    "season",
    "year",
    "sized",
    "table1-lengths",
]


def test_gaps_are_on_the_yards_that_every_solver_with_plans_has_planned():
    runs = [(f"y{k}", "steady", 0, ELEVEN if k else {}) for k in range(4)]
    runs += [(f"y{k}", "lucky", 0, NO_PLAN if k else {}) for k in range(4)]
    runs += [(f"y{k}", "idle", 0, NO_PLAN) for k in range(4)]
    runs += [(f"y{k}", "exact", 0, {}) for k in range(4)]
    campaign = made_up(runs)
    assert [(s.plans, s.compared, s.gap) for s in report(campaign).solvers] == [
        (4, 1, 0),
        (1, 1, 0),
        (0, 0, None),
        (4, 1, 0),
    ]
    assert all(
        "only 1 of 4 pairs" in report_table(campaign, form=form) for form in ("text", "csv", "markdown", "latex")
    )


def test_a_model_with_no_time_gets_no_credit_in_any_format(here):
    campaign = bench(
        ["example:walkthrough", "example:same-period-is-free"], ["stays", "two-phase"], "out", time_limit=0
    )
    line = report(campaign).solvers[0]
    assert (line.solved, line.plans, line.borrowed, line.gap) == (0, 0, 2, None)
    assert [(run["relocations"], run["borrowed plan"]) for run in lines(campaign, "runs")[::2]] == [
        ("", "11"),
        ("", "0"),
    ]
    assert "borrowed from two-phase" in lines(campaign, "classes")[0]["warnings"]
    typeset = [line for line in report_table(campaign, form="latex").splitlines() if not line.startswith("%")]
    assert any("borrowed from" in line for line in typeset)


def test_a_saved_run_with_no_marks_is_judged_by_what_it_holds():
    unmarked = ELEVEN | {"history": SAVED.runs[0].result.history[:0]}
    unsafe = {"settings": {"options": {"use_exact_lp_reason": False}}}
    own = ELEVEN | {"statistics": {"borrowed_plan": True, "own_relocations": 15}}
    runs = [("y", "stays", 0, unmarked), ("y", "stays[use_exact_lp_reason=false]", 0, unsafe), ("y", "slots", 0, own)]
    summaries = report(made_up(runs)).solvers
    assert [(s.borrowed, s.claimed, s.gap) for s in summaries] == [(1, False, None), (0, True, 0), (1, False, 50)]


@pytest.mark.parametrize(
    ("names", "classes"),
    [
        (["fill30-01", "fill30-02", "fill40-01"], ["fill30", "fill30", "fill40"]),
        (["yard-13x7-seed0", "yard-13x7-seed1"], ["yard-13x7"] * 2),
        (["north", "south", "7"], ["5 x 5"] * 3),
    ],
)
def test_a_class_comes_from_the_name_or_else_the_size(names, classes):
    assert list(classes_of({name: WALKTHROUGH.replace(name=name) for name in names}).values()) == classes
    assert classes_of({"y": WALKTHROUGH.replace(meta={"class": "mine"})}) == {"y": "mine"}


def test_generated_yards_are_divided_by_the_knobs_that_differ():
    yards = {f"{fill}/{seed}": blockyard.generate(3, 3, 5, fill, seed=seed) for fill in (0.3, 0.9) for seed in (0, 11)}
    assert list(classes_of(yards).values()) == ["yard-3x3 fill=0.3"] * 2 + ["yard-3x3 fill=0.9"] * 2


def test_each_class_has_its_own_means():
    campaign = made_up([(y, "a", 0, c) for y, c in (("p-1", {}), ("p-2", ELEVEN), ("q-1", ELEVEN))])
    assert [(n["class"], n["solved"], n["mean plan"]) for n in lines(campaign, "classes")] == [
        ("p", "1", "10.5"),
        ("q", "0", "11.0"),
    ]


@pytest.mark.parametrize(("wins", "losses"), [(1, 0), (6, 0), (3, 3), (9, 2), (20, 50), (900, 800)])
def test_the_sign_test_agrees_with_scipy(wins, losses):
    assert sign_test(wins, losses) == pytest.approx(binomtest(wins, wins + losses).pvalue)


def test_a_yard_counts_once_in_a_pair_whatever_its_seeds():
    theirs = [{"seconds": 1.05}, {"seconds": 3}, ELEVEN, NO_PLAN, {"seconds": 0.2}]
    runs = [(f"y{k}", "a", seed, {"seconds": 1}) for k in range(5) for seed in range(3)]
    runs += [(f"y{k}", "b", seed, changes) for k, changes in enumerate(theirs) for seed in range(3)]
    assert [[line[key] for key in ("by", "wins", "ties", "losses", "p")] for line in lines(made_up(runs), "pairs")] == [
        ["plan", "2", "3", "0", "0.5"],
        ["time", "3", "1", "1", "0.625"],
    ]


def test_the_spread_over_seeds():
    runs = [("y-1", "a", 0, {"seconds": 3}), ("y-1", "a", 1, ELEVEN), ("y-2", "a", 0, {"seconds": 0.001})]
    [line] = lines(made_up([*runs, ("y-2", "a", 1, NO_PLAN)]), "seeds")
    keys = ("seeds", "compared", "mean plan", "plan SD", "best seed", "worst seed", "fastest SGM s", "slowest SGM s")
    assert [float(line[key]) for key in keys] == pytest.approx([2, 1, 10.5, 0.5**0.5, 10, 11, 1, 60], abs=0.01)
    with pytest.raises(InputError, match="Give bench more seeds"):
        report_table(SAVED, "seeds")


def test_a_solver_that_skips_a_yard_narrows_the_seeds_table_for_all():
    runs = [(y, "steady", seed, c) for y, c in (("y-1", {}), ("y-2", ELEVEN)) for seed in (0, 1)]
    runs += [(y, "choosy", seed, c) for y, c in (("y-1", {}), ("y-2", NO_PLAN)) for seed in (0, 1)]
    assert [(line["compared"], line["mean plan"]) for line in lines(made_up(runs), "seeds")] == [("1", "10.0")] * 2


def test_sizes_are_compared_on_the_yards_where_every_model_was_built():
    sizes = [("y1", "a", 10), ("y2", "a", 900), ("y1", "b", 50), ("y2", "b", None)]
    runs = [(yard, solver, 0, {"statistics": {"variables": size}}) for yard, solver, size in sizes]
    assert [line.variables for line in report(made_up(runs)).solvers] == [10, 50]


def test_a_late_or_a_refuted_proof_is_no_proof():
    late = {"seconds": 70, "history": [Progress(seconds=t, relocations=z, lower_bound=b) for t, z, b in STEPS]}
    false = NO_PLAN | {"status": "infeasible", "lower_bound": None}
    summary = report(made_up([("y", "late", 0, late), ("y", "false", 0, false)]))
    assert [(line.solved, line.relocations) for line in summary.solvers] == [(0, 11), (0, None)]
    assert any("past its limit" in caution for caution in summary.cautions)


STEPS = ((1, 11, 9), (69, 10, 10))
RELAXED = """
import blockyard
from cpmodels.stays import stays
from ortools.sat.python.cp_model import CpModel

@blockyard.formulation
def model(yard, linear=True):
    model = CpModel()
    x, y = model.new_int_var(0, 9, "x"), model.new_int_var(0, 9, "y")
    model.add(4 * x >= 5)
    if not linear:
        model.add_inverse([x], [y])
    model.minimize(x)
    return blockyard.Formulation(model, lambda _: blockyard.solve(yard, "exhaustive").plan)

def stated(*_): return blockyard.Answer(statistics={"relaxation": 0.5})
"""


@pytest.mark.slow
def test_relaxations_are_added_to_a_campaign_with_no_run_repeated(here):
    (here / "m.py").write_text(RELAXED)
    solvers = ["m.py:model", "m.py:model[linear=false]", "m.py:stated"]
    bench("example:two-rows", solvers, "out")
    assert bench("example:two-rows", solvers, "out", relaxation=True).reused == 3
    table = lines(blockyard.read_campaign("out"), "relaxation")
    assert [[line[key] for key in ("solver", "LP bound", "LP gap %", "tight")] for line in table] == [
        ["m.py:model", "1.25", "37.5", "1"],
        ["m.py:stated", "0.5", "75.0", "0"],
    ]
    assert "inverse" in table[0]["warnings"]


@pytest.mark.parametrize("suite", SUITES)
def test_each_shipped_yard_has_a_valid_plan_and_a_bound_that_agree_with_the_record(suite):
    for yard in blockyard.suite(suite):
        best = blockyard.best_known(yard.replace(name="renamed"))
        assert best.lower_bound <= blockyard.check(yard, best.plan).relocations == best.relocations
        assert best.relocations <= BEST_KNOWN.get(yard.name, best.relocations)
    assert blockyard.best_known(yard.replace(move_limit=999)) is None


def test_the_report_holds_runs_against_the_best_known(monkeypatch):
    yard = blockyard.example("fill90-02")
    best, quick = blockyard.best_known(yard), planned(yard, "two-phase")
    exact = {"plan": best.plan, "relocations": 47, "lower_bound": 47}

    def report_of(changes, **known):
        line = _best_known._lines()[_best_known.fingerprint(yard)]
        monkeypatch.setitem(_best_known._lines(), line["fingerprint"], line | known)
        return report(made_up([("y", "a", 0, changes)], {"y": yard}))

    assert report_of(quick).solvers[0].known_gap == pytest.approx(100 * (quick["relocations"] - 47) / 47)
    assert "but the best known plan has 47" in report_of(quick | {"lower_bound": 48}).contradictions[0]
    assert (report_of(exact).records, report_of(exact).contradictions) == ((), ())
    assert json.dumps(report_of(exact, relocations=49, lower_bound=45).records).count(" 47. The best known") == 2
    assert "ships a lower bound of 48" in report_of(exact, relocations=49, lower_bound=48).contradictions[0]


def test_a_run_that_was_stopped_counts_with_the_time_that_it_took(here):
    (here / "slow.py").write_text("import time\ndef hangs(instance, settings): time.sleep(60)\n")
    campaign = blockyard.bench(["example:two-rows"], ["slow.py:hangs"], "campaign", time_limit=0.1)
    [run] = campaign.runs
    assert (run.failure, blockyard.report(campaign).solvers[0].mean_seconds) == ("overrun", run.seconds)
    assert run.seconds > 2


def test_the_pairs_have_no_note_on_yards_that_they_do_compare():
    campaign = made_up([(y, s, 0, NO_PLAN if (y, s) == ("b", "weak") else {}) for y in "ab" for s in ("good", "weak")])
    assert "only 1 of 2" in blockyard.report_table(campaign, "summary")
    assert "only 1 of 2" not in blockyard.report_table(campaign, "pairs")
    assert [line["yards"] for line in lines(campaign, "pairs")] == ["2", "2"]


def test_a_solver_can_be_shown_under_another_name(run):
    run("bench", "example:two-rows", "--solver", "two-phase[cost=printed]", "-o", "campaign")
    shown = run("report", "campaign", "--name", "two-phase[cost=printed]=Son et al. (k=1)").out
    assert ("Son et al. (k=1)" in shown, "two-phase" in shown) == (True, False)
    assert "Choose from two-phase[cost=printed]" in run("report", "campaign", "--name", "stays=Ours").err
