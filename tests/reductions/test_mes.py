from collections import Counter
from itertools import product

import pytest

from blockyard import InputError, Problem, permutation_graph, solve_mes
from reductions.mes import partition_fault
from reductions.sweeps import count_cases, planted_cases
from tests.yards import all_cases


def test_the_graph_joins_the_pairs_that_are_out_of_order():
    assert sorted(map(sorted, permutation_graph((3, 1, 4, 2)).edges)) == [[1, 3], [2, 3], [2, 4]]


def test_it_agrees_with_trying_every_colouring():
    for problem in all_cases(4):
        edges = permutation_graph(problem.permutation).edges
        possible = any(
            max(Counter(colours).values()) <= problem.q and all(colours[u - 1] != colours[v - 1] for u, v in edges)
            for colours in product(range(problem.r), repeat=problem.s)
        )
        partition = solve_mes(problem).partition
        assert (partition is not None) == possible
        assert partition is None or partition_fault(problem, partition) is None


def test_the_counts_to_size_5_are_the_known_ones():
    assert (count_cases(5), sum(solve_mes(problem).sort == "yes" for problem in all_cases(5))) == (3447, 1851)


@pytest.mark.parametrize(
    ("permutation", "q", "r", "sort"),
    [("3,2,1", 3, 2, "no-decreasing"), ("1,2,3", 1, 2, "no-too-few-places"), ("4,1,2,3", 2, 2, "no-only-q")],
)
def test_a_no_says_why(permutation, q, r, sort):
    assert solve_mes(Problem(permutation, q, r)).sort == sort


@pytest.mark.parametrize(
    ("partition", "fault"),
    [([[1, 3], [2, 4]], "edge 1-3"), ([[1, 2], [3]], "exactly once"), ([[1], [2], [3, 4]], "3 sets")],
)
def test_a_bad_partition_is_refused(partition, fault):
    assert fault in partition_fault(Problem("3,1,4,2", 2, 2), partition)


def test_planted_cases_take_each_sort_in_turn_and_repeat():
    cases = list(planted_cases(12, [18], 6, 3, seed=1))
    assert [solve_mes(problem).sort for problem in cases] == ["yes", "no-decreasing", "no-only-q"] * 4
    assert cases == list(planted_cases(12, [18], 6, 3, seed=1)) != list(planted_cases(12, [18], 6, 3, seed=2))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("1,1,3", 1, 1), "lacks 2"), (("a", 1, 1), "whole numbers"), (("1", 0, 1), "q is 0"), (("1", 1, -1), "r is -1")],
)
def test_a_bad_problem_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Problem(*arguments)
