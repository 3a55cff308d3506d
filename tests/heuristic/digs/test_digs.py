from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import blockyard
from blockyard import Answer, Settings
from heuristic.compiled.bits import highest_bit, lowest_bit
from heuristic.compiled.kernels import DIGS
from heuristic.digs.kernel.anneal import anneal, load
from heuristic.digs.plans import depths_of, plan_of
from heuristic.digs.search import DigSearch
from heuristic.digs.setup import NO_RECORD, fully_dug
from heuristic.digs.suitability import digs_help, digs_suffice
from heuristic.timetable import Timetable
from instances.solving.incumbent import Incumbent
from tests.effort import share
from tests.yards import batch_yards, optimum, yards

FIXED = batch_yards(windows=False) | yards(most_blocks=10, fixed=True, limits=False, roomy=True)


def loaded(yard, seed, loader=DIGS[load]):
    table = Timetable(yard)
    state = fully_dug(table)
    state.move.random, state.move.early_cost = seed, 1.0
    loader(state, depths_of(blockyard.solve(yard, "two-phase").plan, yard, table))
    return table, state


def has_periods(yard):
    return yard.store or yard.retrieve


def test_the_bits_of_a_set_give_its_least_and_greatest_member():
    assert [(lowest_bit(bits), highest_bit(bits)) for bits in (0b1, 0b10010, 1 << 62)] == [(0, 0), (1, 4), (62, 62)]


def test_the_depths_of_a_plan_count_its_holes():
    """In period 2 the hole and b come out. In period 3 everything does."""
    yard = blockyard.Instance(periods=3, row_capacity=3, rows=[["a"]], store={"b": [1]}, retrieve={"b": [2], "a": [3]})
    plan = blockyard.solve(yard, "two-phase").plan
    assert depths_of(plan, yard, Timetable(yard))[0, 1:4].tolist() == [2, 2, 3]


@settings(max_examples=share(400))
@given(FIXED.filter(has_periods), st.integers(0, 99))
def test_every_valid_draft_costs_what_the_checker_counts(yard, seed):
    table, state = loaded(yard, seed)
    for _ in range(6):
        DIGS[anneal](state, 40, 1.5, -1)  # so hot that it wanders far from the optimum
        DIGS[load](state, state.depth.copy())
        if not state.counts.early:
            assert blockyard.check(yard, plan_of(state, table)).relocations == state.counts.relocations


def test_it_finds_the_optimum_of_nearly_every_tiny_yard():
    outcomes = Counter()

    @settings(max_examples=share(200))
    @given(batch_yards(windows=False).filter(has_periods))
    def compare(yard):
        _, state = loaded(yard, 1)
        DIGS[anneal](state, 20_000, 0.4, least := optimum(yard))
        assert state.counts.record >= least
        outcomes[state.counts.record == least] += 1

    compare()
    assert outcomes[True] > 20 * outcomes[False]


@given(FIXED.filter(has_periods), st.integers(0, 99))
def test_the_compiled_code_goes_the_same_way_as_its_source(yard, seed):
    (_, plain), (_, compiled) = loaded(yard, seed, load), loaded(yard, seed)
    assert DIGS[anneal] is not anneal
    assert anneal(plain, 60, 0.8, -1) == DIGS[anneal](compiled, 60, 0.8, -1)
    assert np.array_equal(plain.depth, compiled.depth)
    assert np.array_equal(plain.balance, compiled.balance)


@settings(max_examples=share(150))
@given(batch_yards().filter(has_periods), st.integers(1, 3))
def test_with_windows_and_any_workers_it_reports_only_valid_plans(yard, workers):
    first = blockyard.solve(yard, "two-phase")
    best = Incumbent(yard, lambda _: None)  # it raises an error at an invalid plan
    best.offer(Answer(first.plan))
    DigSearch(yard, Timetable(yard), Settings(workers=workers), best).cool_by(3000, workers)
    assert optimum(yard) <= best.relocations <= first.relocations


def test_a_state_has_no_record_until_it_is_loaded():
    assert fully_dug(Timetable(blockyard.example("voyage"))).counts.record == NO_RECORD


@pytest.mark.parametrize(
    ("changes", "fill", "rows", "expected"),
    [
        ({}, 1, 6, (True, True)),
        ({"early_moves": False}, 1, 6, (True, True)),
        ({"move_limit": 500}, 1, 6, (False, False)),
        ({}, 0.95, 6, (True, False)),
        ({}, 0.8, 6, (False, False)),
        ({}, 0.8, 200, (True, False)),
    ],
)
def test_it_is_chosen_by_the_shape_of_the_yard(changes, fill, rows, expected):
    table = Timetable(blockyard.generate(rows, 8, 12, fill, voyage=True, seed=1).replace(**changes))
    assert (digs_help(table), digs_suffice(table)) == expected


def test_no_yard_of_the_earlier_suites_is_given_to_it():
    suites = ("limited", "dense", "wide", "long", "calendar", "month", "season")
    assert not any(digs_help(Timetable(yard)) for name in suites for yard in blockyard.suite(name))


@pytest.mark.parametrize("early_moves", [True, False])
@pytest.mark.parametrize("workers", [1, 2])
def test_on_a_full_ship_a_seed_repeats_and_leaves_under_half_of_the_relocations_of_two_phase(early_moves, workers):
    yard = blockyard.example("ports16-02").replace(early_moves=early_moves)
    first, second = (blockyard.solve(yard, "search[iterations=300000]", workers=workers) for _ in range(2))
    assert first.plan == second.plan
    assert 2 * first.relocations < blockyard.solve(yard, "two-phase").relocations


def test_a_ship_of_two_hundred_stacks_needs_no_relocation():
    yard = blockyard.generate(200, 10, 16, 1, voyage=True, seed=2)
    assert blockyard.solve(yard, "search[iterations=300]").relocations > 0
    assert blockyard.solve(yard, "search[iterations=3000000]", workers=1).relocations == 0


def test_a_yard_with_far_more_slots_than_blocks_is_left_to_the_other_search():
    blocks = [f"b{number}" for number in range(40)]
    store, retrieve = {block: [1] for block in blocks}, {block: [2] for block in blocks}
    yard = blockyard.Instance(periods=2, row_capacity=30, rows=[[], []], store=store, retrieve=retrieve)
    assert digs_help(Timetable(yard))
    assert not digs_help(Timetable(yard.replace(row_capacity=200_000)))
