import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import blockyard
from blockyard import InputError, generate


def test_knobs_shape_the_yard():
    yard = generate(13, 7, 12, 0.9, seed=3)
    assert (len(yard.rows), sum(map(len, yard.rows)), len(yard.store), len(yard.retrieve)) == (13, 82, 27, 27 + 5)
    assert {len(window) for window in yard.store.values()} == {2, 3, 4}


def test_a_seed_repeats():
    assert generate(5, 4, 8, 0.8, seed=1) == generate(5, 4, 8, 0.8, seed=1)
    assert generate(5, 4, 8, 0.8, seed=1).retrieve != generate(5, 4, 8, 0.8, seed=2).retrieve


@given(st.integers(1, 6), st.integers(1, 5), st.integers(1, 9), st.sampled_from([0, 0.5, 1]), st.sampled_from([0.3, 1]))
def test_every_yard_has_a_plan(rows, capacity, periods, fill, turnover):
    assert blockyard.solve(generate(rows, capacity, periods, fill, turnover=turnover), "two-phase").plan


def test_a_yard_with_a_move_limit_has_a_plan():
    assert blockyard.solve(generate(13, 7, 12, 0.7, move_limit=8), "search[iterations=5000]").plan


def test_a_schedule_starts_empty_and_keeps_under_its_fill():
    yard = generate(5, 5, 170, 0.88, blocks=80)
    inside = [sum(yard.store[b][0] <= t < yard.retrieve[b][0] for b in yard.blocks) for t in range(171)]
    assert (len(yard.store), inside[0]) == (80, 0)
    assert 11 < max(inside) <= 22


def test_a_yard_in_steady_use_keeps_its_fill_and_its_mean_stay():
    yard = generate(10, 6, 400, 0.9, stay=20, min_window=1, max_window=1)
    arrives = {block: yard.store.get(block, [0])[0] for block in yard.blocks}
    leaves = {block: yard.retrieve.get(block, [401])[0] for block in yard.blocks}
    assert {sum(arrives[b] <= t < leaves[b] for b in yard.blocks) for t in range(401)} == {54}
    assert len(yard.store) == pytest.approx(54 * 400 / 20, rel=0.1)


@given(st.integers(1, 4), st.integers(1, 4), st.integers(1, 20), st.sampled_from([0, 0.8, 1]), st.integers(1, 30))
def test_every_yard_in_steady_use_has_a_plan(rows, capacity, periods, fill, stay):
    assert blockyard.solve(generate(rows, capacity, periods, fill, stay=stay), "two-phase").plan


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fill": 90}, "share from 0 to 1"),
        ({"rows": 10**9}, "limit of 20,000 rows"),
        ({"move_limit": 1}, "move limit"),
        ({"stay": 0}, "1 or more"),
        ({"stay": 5, "blocks": 9}, "only one of them"),
    ],
)
def test_impossible_knobs_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        generate(**{"rows": 13, "row_capacity": 7, "periods": 12, "fill": 0.9} | change)


def test_steady_use_refuses_the_knobs_that_it_would_ignore():
    with pytest.raises(blockyard.InputError, match="without turnover"):
        blockyard.generate(3, 3, 10, 0.5, stay=4, turnover=0.9)


@pytest.mark.parametrize("seed", range(12))
def test_a_full_yard_with_sizes_has_a_plan(seed):
    limit = 4 if seed % 3 == 0 else None
    sizes = {"lengths": (2, 9), "widths": 3, "move_limit": limit, "early_moves": seed % 4 == 1, "seed": seed}
    yard = generate(3, [3, 2, 1], 6, 1 if limit is None else 0.7, turnover=0.7, min_window=1, max_window=2, **sizes)
    assert yard.row_lengths == (16, 11, 5)
    assert all(2 <= yard.lengths[block] <= 9 for block in yard.blocks)
    assert blockyard.solve(yard, "exhaustive").plan


def test_the_flags_give_each_rule(run):
    command = "generate --rows 3 --row-capacity 3,2,2 --periods 5 --fill 0.8"
    assert json.loads(run(*command.split()).out)["row_lengths"] == [3, 2, 2]
    text = run(*command.split(), "--lengths", "12-30", "--widths", 2, "--early-moves").out
    assert blockyard.Instance(**json.loads(text)).rules == {"row_lengths", "lengths", "allowed_rows", "early_moves"}
    assert "Give one number, or one for each row" in run(*command.replace("3,2,2", "3,2").split()).err
    assert "The second number of --lengths is 12" in run(*command.split(), "--lengths", "30-12").err
