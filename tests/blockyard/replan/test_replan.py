import json
from datetime import date

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import blockyard
from blockyard import InputError, Instance, Notice, Plan
from tests.effort import share
from tests.yards import brute_force, optimum, yards, yards_with_rules

SPRING = """block,store_from,store_to,out
H1,2026-03-02,2026-03-02,2026-03-09
H2,2026-03-03,2026-03-03,2026-03-10
H3,2026-03-06,2026-03-06,2026-03-08
"""
SIZE = ("--rows", 2, "--row-capacity", 2)


def what_is_left(yard, plan, today):
    """The instance from today on, and the relocations before it, by the rules alone."""
    rows, served, cost = [list(row) for row in yard.rows], set(), 0
    for step in (step for step in plan.steps if step.period < today):
        moving = {*step.retrieve, *(placement.block for placement in step.place)}
        for row in rows:
            depth = next((j for j, block in enumerate(row) if block in moving), len(row))
            cost += sum(block not in step.retrieve for block in row[depth:])
            del row[depth:]
        for placement in step.place:
            rows[placement.row - 1].append(placement.block)
        served |= {("retrieve", block) for block in step.retrieve} | {("store", p.block) for p in step.place}
    sides = {
        side: {
            b: [t for t in window if t >= today] for b, window in getattr(yard, side).items() if (side, b) not in served
        }
        for side in ("store", "retrieve")
    }
    left = {*sides["store"], *(block for row in rows for block in row)}
    sizes = {
        key: {b: value for b, value in getattr(yard, key).items() if b in left} for key in ("lengths", "allowed_rows")
    }
    return yard.replace(rows=rows, **sides, **sizes), cost


def revise(yard, plan, today, rng):
    """Some open retrievals get another period or are called off, and a new block may come."""
    periods, retrieve, store = yard.periods + 2, dict(yard.retrieve), dict(yard.store)
    for block in (block for step in plan.steps if step.period >= today for block in step.retrieve):
        if rng.random() < 0.5:
            retrieve[block] = [rng.randint(max(today, store.get(block, [0])[-1] + 1), periods)]
        elif rng.random() < 0.2:
            del retrieve[block]
    if rng.random() < 0.4:
        store["new"] = [rng.randint(today, periods)]
    return yard.replace(periods=periods, store=store, retrieve=retrieve)


@pytest.mark.parametrize("solver", ["auto", "stays", "exhaustive"])
@settings(max_examples=share(40))
@given(yard=yards(most_blocks=4, roomy=True), rng=st.randoms(use_true_random=True))
def test_replan_equals_brute_force_on_what_is_left(solver, yard, rng):
    old = blockyard.solve(yard, "two-phase").plan
    assume(old)
    today = rng.randint(1, yard.periods + 1)
    revised = revise(yard, old, today, rng)
    rest, cost = what_is_left(revised, old, today)
    best, result = brute_force(rest), blockyard.replan(revised, old, today, solver, workers=1)
    assert (result.status, result.relocations) == (("optimal", cost + best[0]) if best else ("infeasible", None))
    if best:
        assert blockyard.check(revised, result).valid
        assert [s for s in result.plan.steps if s.period < today] == [s for s in old.steps if s.period < today]


@pytest.mark.parametrize("solver", ["auto", "two-phase", "slots"])
@settings(max_examples=share(25))
@given(yard=yards(limits=False, roomy=True), today=st.integers(1, 5))
def test_with_nothing_revised_no_move_changes_unless_that_saves_a_relocation(solver, yard, today):
    old = blockyard.solve(yard, "two-phase[cost=printed]")
    new = blockyard.replan(yard, old, today, solver, workers=1)
    assert new.relocations < old.relocations or (new.plan, new.changed_moves) == (old.plan, 0)


def test_a_saving_in_one_row_does_not_disturb_the_others():
    """Only b must change, to the empty row. The solver puts the eight blocks c in other rows too."""
    store = {"a": [1], "b": [2], **{f"c{k}": [10 + 2 * k] for k in range(8)}}
    retrieve = {"a": [3], "b": [4], **{f"c{k}": [11 + 2 * k] for k in range(8)}}
    yard = Instance(periods=30, row_capacity=2, rows=[[], [], []], store=store, retrieve=retrieve)
    place = {1: [("a", 3)], 2: [("b", 3)], 3: [("b", 3)], **{10 + 2 * k: [(f"c{k}", 3 - k % 3)] for k in range(8)}}
    old = Plan.from_periods({window[0]: [block] for block, window in retrieve.items()}, place)
    new = blockyard.replan(yard, old, 2, "stays")
    assert new.relocations == 0
    assert [(change.block, change.action, change.period) for change in new.changes] == [
        ("b", "store", 2),
        ("b", "relocate", None),
    ]


@pytest.fixture
def spring(run, here):
    """Saves a plan of the spring schedule, and returns a function that replans an edited one."""
    (here / "old.csv").write_text(SPRING)
    run("solve", "old.csv", *SIZE, "-o", "old.json")

    def replan(was, now, *flags, today="2026-03-05"):
        (here / "new.csv").write_text(SPRING.replace(was, now))
        return run("replan", "new.csv", "old.json", "--from", today, *SIZE, *flags)

    return replan


def test_the_plans_are_lined_up_by_date_when_the_first_date_moves(spring, run):
    outcome = spring("H1,2026-03-02", "H1,2026-02-27", "--json", "-o", "new.json")
    result = json.loads(outcome.out)
    assert (result["fixed_before"], result["changed_moves"], result["plan"]["steps"][0]["period"]) == (7, 0, 4)
    assert run("check", "new.csv", "new.json", *SIZE).code == 0


def test_a_plan_with_no_dates_is_lined_up_by_its_requests_and_a_notice_says_how(spring, here):
    spring("H1,2026-03-02", "H1,2026-02-27")
    revised = blockyard.read_instance("new.csv", rows=2, row_capacity=2)
    with pytest.warns(Notice, match="period 1 is taken to be 2026-03-02, which fits 6 of its 6"):
        assert blockyard.replan(revised, blockyard.read_plan("old.json").plan, date(2026, 3, 5)).changed_moves == 0


def test_the_text_lists_what_changed_and_says_what_optimal_means(spring):
    out = spring("2026-03-08", "2026-03-07").out
    assert "optimal, 0 relocations, lower bound 0, with the past before period 4 (2026-03-05) kept; 1 move" in out
    assert "H3 retrieve 2026-03-08 2026-03-07" in " ".join(out.split())


@pytest.mark.parametrize(
    ("was", "now", "message"),
    [
        (
            "H2,2026-03-03,2026-03-03",
            "H2,2026-03-04,2026-03-04",
            "In period 2 (2026-03-03), block H2 is stored outside",
        ),
        ("H3,2026-03-06,2026-03-06", "H3,2026-03-04,2026-03-04", "Block H3 is to be stored by period 3 (2026-03-04)"),
        ("H1,2026-03-02,2026-03-02,2026-03-09\n", "", "2026-03-02, block H1 was moved, but the revision does not have"),
    ],
)
def test_a_revision_that_contradicts_the_past_is_refused_with_the_block_and_the_period(spring, was, now, message):
    outcome = spring(was, now)
    assert outcome.code == 2
    assert message in outcome.err


def test_a_bare_plan_keeps_its_dates_when_all_of_its_future_slips():
    store, meta = {"a": [1], "b": [5]}, {"first_date": "2026-03-02"}
    yard = Instance(periods=12, row_capacity=2, rows=[[]], store=store, retrieve={"a": [9], "b": [7]}, meta=meta)
    revised = yard.replace(store={"a": [1], "b": [7]}, retrieve={"a": [11], "b": [9]})
    with pytest.warns(Notice, match="taken to be 2026-03-02"):
        assert blockyard.replan(revised, blockyard.solve(yard).plan, 3).changed_moves == 3


def test_another_order_within_a_row_is_a_change():
    yard = Instance(periods=9, row_capacity=2, rows=[[]], store={"a": [3], "b": [3]}, retrieve={"a": [6], "b": [5]})
    new = blockyard.replan(yard.replace(retrieve={"a": [6], "b": [7]}), blockyard.solve(yard), 1)
    assert [(change.block, change.action) for change in new.changes] == [
        ("a", "store"),
        ("b", "store"),
        ("b", "retrieve"),
    ]


def test_the_move_list_marks_what_is_done(spring, here):
    spring("2026-03-08", "2026-03-07", "-o", "moves.csv")
    lines = (here / "moves.csv").read_text().splitlines()[1:]
    assert [line.endswith(",done") for line in lines] == [True, True, False, False, False, False]


def test_rows_are_lined_up_by_name():
    yard = Instance(periods=3, row_capacity=1, rows=[[], []], store={"a": [1]}, meta={"row_names": ["B", "C"]})
    old = blockyard.solve(yard, "two-phase")
    revised = yard.replace(rows=[[], [], []], meta={"row_names": ["A", "B", "C"]})
    assert blockyard.replan(revised, old, 2).plan.steps[0].place[0].row == old.plan.steps[0].place[0].row + 1


def test_a_date_needs_a_schedule_with_dates():
    yard = blockyard.example("walkthrough")
    with pytest.raises(InputError, match=r"--from.*needs an instance with dates"):
        blockyard.replan(yard, blockyard.solve(yard), "2026-03-05")


def test_an_interrupt_keeps_the_best_plan_so_far():
    def interrupted(instance, settings):
        raise KeyboardInterrupt

    yard = blockyard.example("walkthrough")
    old = blockyard.solve(yard, "two-phase")
    new = blockyard.replan(yard, old, 3, interrupted)
    assert new.interrupted
    assert new.relocations <= old.relocations


@pytest.mark.parametrize(("today", "notice"), [("2025-03-05", "no move is kept"), ("2027-03-05", "every move is kept")])
def test_a_day_outside_the_schedule_gets_a_notice(tmp_path, today, notice):
    (tmp_path / "spring.csv").write_text(SPRING)
    yard = blockyard.read_instance(tmp_path / "spring.csv", rows=2, row_capacity=2)
    with pytest.warns(Notice, match=notice):
        blockyard.replan(yard, blockyard.solve(yard, "two-phase"), today, "two-phase")


@settings(max_examples=share(80))
@given(yard=yards_with_rules(5), rng=st.randoms(use_true_random=True))
def test_under_the_added_rules_replan_finds_the_optimum_of_what_is_left(yard, rng):
    old = blockyard.solve(yard, "exhaustive").plan
    assume(old)
    today = rng.randint(1, yard.periods + 1)
    assert blockyard.replan(yard, old, today, workers=1).changed_moves == 0
    revised = revise(yard, old, today, rng)
    rest, cost = what_is_left(revised, old, today)
    from_today = {
        s: {b: [t - today + 1 for t in w] for b, w in getattr(rest, s).items()} for s in ("store", "retrieve")
    }
    least, result = optimum(rest.replace(**from_today)), blockyard.replan(revised, old, today, workers=1)
    assert (result.status, result.relocations) == (("infeasible", None) if least is None else ("optimal", cost + least))
    if result.plan:
        assert [s for s in result.plan.steps if s.period < today] == [s for s in old.steps if s.period < today]


EARLY = Instance(
    periods=4, row_capacity=3, rows=[["a", "x", "y"], []], retrieve={"a": [4]}, move_limit=2, early_moves=True
)
EARLY_PLAN = Plan.from_periods({4: ["a"]}, {3: [("y", 2), ("x", 2)]})


@pytest.mark.parametrize("solver", ["auto", "stays", "exhaustive"])
def test_no_early_move_is_put_into_the_past(solver):
    """Period 3 would need three moves. Only the idle periods before it could take one."""
    assert blockyard.replan(EARLY.replace(retrieve={"a": [3]}), EARLY_PLAN, 3, solver).status == "infeasible"


def test_under_early_moves_changes_and_messages_keep_the_periods_of_the_whole_schedule():
    dated = EARLY.replace(meta={"first_date": "2026-03-02"})
    old = blockyard.solve(dated, hint=EARLY_PLAN)
    new = blockyard.replan(dated.replace(periods=5, retrieve={"a": [5]}), old, 3)
    assert [(change.block, change.old_period, change.period) for change in new.changes] == [("a", 4, 5)]
    assert new.settings["notation"] == old.settings["notation"]
    crowded = dated.replace(store={block: [4] for block in "bc"})
    assert "In period 4 (2026-03-05)" in blockyard.replan(crowded, old, 3).message


def test_early_moves_are_dropped_once_their_retrieval_is_called_off():
    assert blockyard.replan(EARLY.replace(store={"b": [1]}, retrieve={}), EARLY_PLAN, 1).relocations == 0
