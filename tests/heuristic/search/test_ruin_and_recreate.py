"""The compiled search, below the level at which a wrong draft could be dropped unseen."""

from collections import Counter
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import blockyard
from blockyard import Settings
from heuristic.compiled.kernels import SEARCH
from heuristic.search import cooling
from heuristic.search.cooling import RuinAndRecreate
from heuristic.search.drafts import loosened
from heuristic.search.following import follow
from heuristic.search.setup import plan_of, stays_of
from heuristic.search.worker import Costs, Round, Stretch, Worker
from heuristic.timetable import Timetable
from instances.solving.incumbent import Incumbent
from tests.effort import share
from tests.yards import TINY, TINY_WITH_RULES, yards, yards_with_rules

HOT = 3.0  # nearly every move is accepted


def first_plan(yard):
    if yard.rules:
        return follow(yard, (), Settings())
    return blockyard.solve(yard.replace(move_limit=None), "two-phase").plan


def drafts(yard, seed, rounds, moves, stretch=Stretch(), temperature=HOT, costs=Costs()):  # noqa: B008
    table = Timetable(yard)
    worker = Worker(table, len(table.names), seed)
    draft = worker.draft_of(stays_of(first_plan(yard), yard, table))
    yield draft
    for _ in range(rounds):
        draft = worker.run(Round(draft, temperature, costs, moves, Settings()), stretch).last
        yield draft


def assert_counts_what_the_checker_counts(yard, draft):
    unlimited, plan = loosened(yard), plan_of(draft.stays, Timetable(yard))
    assert blockyard.check(unlimited, plan).relocations == draft.relocations
    moves = Counter(move.period for move in blockyard.replay(unlimited, plan))
    limit = np.inf if yard.move_limit is None else yard.move_limit
    assert draft.excess == sum(max(0, count - limit) for count in moves.values())
    assert draft.is_valid == blockyard.check(yard, plan).valid


@settings(max_examples=share(200))
@given(yards(most_blocks=12, roomy=True), st.integers(0, 99))
def test_every_draft_is_a_plan_with_the_checkers_counts(yard, seed):
    for draft in drafts(yard, seed, rounds=8, moves=15):
        assert_counts_what_the_checker_counts(yard, draft)


@settings(max_examples=share(300))
@given(yards_with_rules(12), st.integers(0, 99))
def test_under_the_added_rules_a_draft_is_valid_exactly_if_the_checker_says_so(yard, seed):
    assume(not blockyard.find_overflow(yard))
    for draft in drafts(yard, seed, rounds=8, moves=15):
        assert_counts_what_the_checker_counts(yard, draft)


@settings(max_examples=share(200))
@given(yards(most_blocks=12, roomy=True), st.integers(0, 99))
def test_where_only_slots_count_a_loose_draft_pays_for_just_the_rows_that_it_overfills(yard, seed):
    table = Timetable(yard)
    tolls = np.random.default_rng(seed).integers(1, 4, (len(yard.rows), table.horizon + 2)) / 8
    _, *later = drafts(yard, seed, rounds=8, moves=15, costs=Costs(tolls=tolls))
    for draft in later:
        load = np.zeros(tolls.shape, int)
        for row, start, end in draft.stays[["row", "start", "end"]].tolist():
            load[row, max(start, 0) : end] += 1
        overfull = load > yard.row_capacity
        assert load.max(initial=0) <= yard.row_capacity + 1
        assert (draft.misfits, draft.penalty) == (overfull.sum(), 2 * tolls[overfull].sum())
        assert draft.is_valid == blockyard.check(yard, plan_of(draft.stays, table)).valid


@pytest.mark.slow
def test_a_loose_cooling_ends_with_a_better_plan_than_a_strict_one_on_a_nearly_full_schedule():
    def after_cooling(yard, shortest_loose):
        best = Incumbent(yard, lambda _: None)
        with patch.object(cooling, "_LOOSE_MOVES", shortest_loose):
            RuinAndRecreate(yard, Timetable(yard), first_plan(yard), Settings(), best).cool_by(120_000, 1)
        return best.relocations

    schedules = [blockyard.generate(6, 6, 50, 0.95, stay=16, seed=seed) for seed in range(3)]
    assert sum(after_cooling(yard, 0) for yard in schedules) < sum(after_cooling(yard, np.inf) for yard in schedules)


@pytest.mark.parametrize(
    "yard",
    [
        blockyard.generate(4, 4, 200, 1.0, stay=40).replace(move_limit=3),
        blockyard.generate(400, 2, 6, 0.95, stay=4),
        blockyard.generate(1, 30, 40, 0.9, stay=10),
        blockyard.generate(70, 3, 20, 0.9, stay=6, lengths=(5, 20), widths=3, early_moves=True),
    ],
    ids=["long stays in a full yard", "more rows than a move looks at", "one deep row", "all the rules"],
)
def test_drafts_stay_valid_on_larger_yards(yard):
    for draft in drafts(yard, 0, rounds=5, moves=3000, temperature=0.5):
        assert_counts_what_the_checker_counts(yard, draft)


@settings(max_examples=share(50))
@given(yards(most_blocks=12, roomy=True) | yards_with_rules(12), st.integers(0, 99))
def test_the_compiled_code_goes_the_same_way_as_its_source(yard, seed):
    assume(not blockyard.find_overflow(yard))
    *_, compiled = drafts(yard, seed, rounds=1, moves=12)
    with patch.object(SEARCH, "_functions", None):
        *_, plain = drafts(yard, seed, rounds=1, moves=12)
    assert compiled.stays.tolist() == plain.stays.tolist()


def test_a_worker_changes_no_block_outside_its_stretch():
    yard, stretch = blockyard.generate(5, 4, 80, 0.9, stay=8), Stretch(20, 60)
    inside = Worker(Timetable(yard), 0, 0).members(stretch)

    def stays(draft, chosen):
        return sorted(draft.stays[chosen[draft.stays.block]][["block", "row", "start", "end", "relocated"]].tolist())

    before, after = drafts(yard, 0, rounds=1, moves=5000, stretch=stretch)
    assert stays(before, ~inside) == stays(after, ~inside)
    assert stays(before, inside) != stays(after, inside)


@pytest.mark.sampled
@pytest.mark.parametrize("workers", [2, 4])
@pytest.mark.parametrize(
    ("move_limit", "rules"), [(None, {}), (5, {}), (None, {"lengths": (5, 20), "early_moves": True})]
)
def test_the_stretches_of_all_workers_join_into_one_plan(workers, move_limit, rules):
    yard = blockyard.generate(4, 4, 300, 0.9, stay=6, **rules).replace(move_limit=move_limit)
    best = Incumbent(yard, lambda _: None)
    engine = RuinAndRecreate(yard, Timetable(yard), first_plan(yard), Settings(workers=workers), best)
    joined, join = [], engine._crew._join
    with patch.object(engine._crew, "_join", lambda *parts: joined.append(join(*parts)) or joined[-1]):
        engine.cool_by(20_000, workers)
    assert len(joined) > 30
    for draft in joined[::4]:
        assert_counts_what_the_checker_counts(yard, draft)


@pytest.mark.parametrize(
    "sizes",
    [{"lengths": (12, 30), "widths": 3}, {"lengths": (10, 40)}, {"widths": 3}],
    ids=lambda sizes: "+".join(sizes),
)
def test_it_finds_a_first_plan_where_the_packing_is_tight(sizes):
    yard = blockyard.generate(6, 4, 40, 1.0, stay=12, min_window=1, max_window=1, **sizes)
    assert not blockyard.check(yard, first_plan(yard)).valid
    best = Incumbent(yard, lambda _: None, budget=10**6)  # any plan will do
    RuinAndRecreate(yard, Timetable(yard), first_plan(yard), Settings(), best).cool_by(400_000, 1)
    assert best.plan is not None


@pytest.mark.parametrize("tiny", [TINY, TINY_WITH_RULES], ids=["the paper's rules", "added rules"])
def test_it_reaches_nearly_every_optimum_of_the_tiny_yards_with_no_quick_start(tiny):
    solvable, reached = [(yard, least) for yard, least in tiny if least is not None], 0
    for yard, least in solvable:
        best = Incumbent(yard, lambda _: None, budget=least)
        RuinAndRecreate(yard, Timetable(yard), first_plan(yard), Settings(), best).cool_by(3000, 1)
        reached += best.relocations == least
    assert reached >= 0.98 * len(solvable)
