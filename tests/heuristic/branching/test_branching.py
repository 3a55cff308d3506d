import math
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import blockyard
from blockyard import Answer, Settings
from heuristic.bounds.kernel.packing import relax_with_fees
from heuristic.bounds.kernel.tables import NO_PRICE
from heuristic.bounds.pieces import INITIAL, most_pieces, packing_for, pieces_of
from heuristic.bounds.prices import Prices
from heuristic.bounds.setup import rows_that_choose_alike
from heuristic.branching import master, tree
from heuristic.branching.conditions import Branches, Cuts
from heuristic.branching.generation import use_of
from heuristic.branching.plans import plan_of
from heuristic.branching.pricing import Column, Pricing, Problem
from heuristic.branching.tree import Tree
from heuristic.compiled.kernels import PRICES
from heuristic.timetable import Timetable
from instances.checker import replay
from instances.solving.incumbent import Incumbent
from instances.solving.settings import OutOfTime
from tests.effort import share
from tests.yards import batch_yards, optimum, yards, yards_with_rules

ANY_YARD = batch_yards() | yards(most_blocks=8, roomy=True) | yards_with_rules(7)


def columns_of(plan, yard, prices, pieces):
    """A plan as the relaxed problem sees it, worked out from the checker's moves."""
    table = prices.yard
    period, number = {t: k for k, t in enumerate(table.periods)}, {name: b for b, name in enumerate(table.names)}
    commodity = {block: k for k, each in enumerate(prices.commodities) for block in each.blocks}
    groups = rows_that_choose_alike(table)
    initial = [block for rows in groups for block in table.rows[rows[0]]]
    events = {block: [(INITIAL, row)] for row, blocks in enumerate(table.rows) for block in blocks}
    for move in replay(yard, plan):
        events.setdefault(number[move.block], []).append((period[move.period], move.target and move.target.row - 1))
    exits, stays = [[] for _ in table.rows], Counter()
    for block, times in events.items():
        for (start, row), (end, _) in pairwise([*times, (table.horizon, None)]):
            if start == INITIAL:
                exits[row].append(initial.index(block) * (table.horizon + 1) + end)
            elif row is not None:
                stays[row, commodity[block], start, end] += 1
    keys = zip(pieces.commodity, pieces.start, pieces.end, pieces.size, strict=True)
    piece = {key: k for k, key in enumerate(keys)}
    for (row, *stay), size in stays.items():
        exits[row].append(piece[*stay, size])
    return Counter(Column(group, tuple(exits[row])) for group, rows in enumerate(groups) for row in rows)


def random_prices(prices, rng):
    price = rng.integers(0, 13, len(prices.price)) / 4
    price[NO_PRICE] = 0
    return price


@settings(max_examples=share(200))
@given(ANY_YARD, st.integers(0, 99))
def test_without_fees_the_pricing_problem_is_no_weaker_than_the_price_bound(yard, seed):
    """It is stronger only where the price bound offers a relocation in a period in which nothing can be dug."""
    prices = Prices(Timetable(yard), Settings())
    price = random_prices(prices, np.random.default_rng(seed))
    pricing = Pricing(prices.tables)
    value, columns = pricing.cheapest(price)
    costs = [pricing.cost_of(column) - pricing.terms_of(column) @ price for column in columns]
    assert costs == pricing._packing.columns.cost.tolist()
    assert value >= prices.value_at(price)
    assert len(pricing.pieces.size) <= most_pieces(prices.tables)


@given(ANY_YARD, st.integers(0, 99))
def test_the_compiled_knapsack_agrees_with_its_source(yard, seed):
    prices, rng = Prices(Timetable(yard), Settings()), np.random.default_rng(seed)
    tables, pieces = prices.tables, pieces_of(prices.tables)
    plain, compiled = packing_for(tables, pieces), packing_for(tables, pieces)
    tables.price[:] = random_prices(prices, rng)
    plain.fee[:] = compiled.fee[:] = rng.integers(-4, 5, len(plain.fee)) / 4
    assert relax_with_fees(tables, plain) == PRICES[relax_with_fees](tables, compiled)
    assert (plain.columns.tolist(), plain.chosen.tolist()) == (compiled.columns.tolist(), compiled.chosen.tolist())


@settings(max_examples=share(300))
@given(batch_yards(), st.integers(0, 99))
def test_an_optimal_plan_keeps_every_cut_and_one_of_two_branches_and_no_multipliers_exclude_it(yard, seed):
    result, rng = blockyard.solve(yard, "exhaustive"), np.random.default_rng(seed)
    prices = Prices(Timetable(yard), Settings())
    pricing = Pricing(prices.tables)
    pieces = pricing.pieces
    use = use_of(columns_of(result.plan, yard, prices, pieces), len(pieces.size))

    def is_kept(condition):
        return use[condition.pieces] @ condition.weights >= condition.least

    conditions = []
    for scale in (0.02, 0.3, 1.5):
        fractions = rng.random(len(use)) * scale * (rng.random(len(use)) < 0.3)
        conditions += Cuts(prices.yard, prices.commodities, pieces).broken_by(fractions)
        if branches := Branches(prices.yard, pieces).split(fractions):
            (kept,) = filter(is_kept, branches)
            conditions.append(kept)
    assert all(map(is_kept, conditions))
    is_banned = np.zeros(len(use), bool)
    for condition in conditions:
        is_banned[condition.banned] = True
    assert not use[is_banned].any()
    pricing.pose(Problem(conditions, is_banned | (use == 0) & (rng.random(len(use)) < 0.5), Counter()))
    for _ in range(5):
        multipliers = np.concatenate([random_prices(prices, rng), rng.integers(0, 9, len(conditions)) / 4])
        assert pricing.cheapest(multipliers)[0] <= result.relocations


@settings(max_examples=share(150))
@given(batch_yards(windows=False))
def test_the_columns_of_a_plan_give_a_plan_of_the_same_cost(yard):
    result, prices = blockyard.solve(yard, "exhaustive"), Prices(Timetable(yard), Settings())
    pieces = pieces_of(prices.tables)
    plan = plan_of(columns_of(result.plan, yard, prices, pieces), pieces, prices)
    assert blockyard.check(yard, plan).relocations == result.relocations


@settings(max_examples=share(250))
@given(ANY_YARD, st.none() | st.integers(0, 3))
def test_from_prices_of_0_the_tree_never_passes_the_optimum(yard, budget):
    if (least := optimum(yard)) is not None:
        best = Incumbent(yard, lambda _: None, budget)
        Tree(yard, Prices(Timetable(yard), Settings()), best).grow(Settings(math.inf))
        assert best.lower_bound <= least
        assert best.plan is None or best.relocations == least or best.relocations <= budget


@pytest.mark.slow
def test_it_proves_what_exhaustive_search_does_on_small_ships_where_the_prices_fall_short():
    short = 0
    for seed in range(60):
        yard = blockyard.generate(3, 5, 6, 1, voyage=True, seed=seed)
        result = blockyard.solve(yard, "branch-and-price")
        assert (result.status, result.relocations) == ("optimal", blockyard.solve(yard, "stays").relocations)
        short += result.statistics.get("nodes", 0) > 2
    assert short >= 3


def test_a_time_out_loses_no_node(monkeypatch):
    yard = blockyard.example("ports10-01")
    best = Incumbent(yard, lambda _: None)
    growing, solve, calls = Tree(yard, Prices(Timetable(yard), Settings()), best), master.Master.solve, Counter()

    def now_and_then_too_slow(self, settings):
        calls["solve"] += 1
        if calls["solve"] in (1, 5, 20, 60):
            raise OutOfTime
        return solve(self, settings)

    monkeypatch.setattr(master.Master, "solve", now_and_then_too_slow)
    for _ in range(4):
        with pytest.raises(OutOfTime):
            growing.grow(Settings(math.inf))
    growing.grow(Settings(math.inf))
    assert (best.status, best.relocations) == ("optimal", blockyard.solve(yard).relocations)


def test_a_failure_of_the_linear_solver_proves_nothing(monkeypatch):
    monkeypatch.setattr(master.Master, "_run", lambda *_: False)
    yard = blockyard.example("ports10-01")
    best = Incumbent(yard, lambda _: None)
    best.offer(Answer(blockyard.solve(yard, "two-phase").plan))
    growing = Tree(yard, Prices(Timetable(yard), Settings()), best)
    growing.grow(Settings(math.inf))
    assert (growing.is_stuck, best.lower_bound) == (True, 0)


def test_a_yard_that_is_too_large_keeps_its_first_plan_and_says_why(monkeypatch):
    monkeypatch.setattr(tree, "_MOST_PIECES", 0)
    result = blockyard.solve(blockyard.example("ports10-01"), "branch-and-price")
    assert (result.status, "too large" in result.message) == ("feasible", True)
