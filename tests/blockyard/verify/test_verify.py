from dataclasses import replace

import pytest

import blockyard
from blockyard import Answer, InputError, Instance, Plan, Problem, theorem1, verify


def altered(change):
    """Theorem 1's construction with one part changed, and no certificate maps."""

    def build(problem):
        yard, budget = theorem1(problem)
        return change(yard, problem), budget

    return build


def without(yard, blocks):
    rows = [[block for block in row if int(block) not in blocks] for row in yard.rows]
    return yard.replace(rows=rows, retrieve={b: w for b, w in yard.retrieve.items() if int(b) not in blocks})


def test_the_yard_is_the_one_in_the_manual():
    yard = blockyard.reduce("3,1,4,2", 2, 2)
    assert [list(map(int, row)) for row in yard.rows] == [
        [9, 8, 3, 7, 1, 6, 4, 5, 2],
        [*range(10, 17)],
        [*range(17, 24)],
    ]
    assert [yard.retrieve[block] for block in "56789123"] == [(period,) for period in range(1, 9)]


def test_there_are_no_fillers_when_q_is_as_large_as_a_row():
    assert blockyard.reduce("2,1", 5, 1).rows[1] == ()


@pytest.mark.slow
def test_theorem_1_holds_to_size_4_by_two_solvers_with_certificates_both_ways():
    report = verify(max_size=4, cross_check="stays")
    assert (report.cases, report.yes, report.no, report.undecided, report.failures) == (447, 241, 206, 0, 0)
    assert report.certificates == {"forward": 241, "backward": 241}
    assert [size["cases"] for size in report.sizes.values()] == [1, 8, 54, 384]


def test_theorem_1_holds_on_planted_cases_of_size_18():
    report = verify(random=6, size=18, q=6, r=3)
    assert report.sorts == {"no-decreasing": 2, "no-only-q": 2, "yes": 2}
    assert (report.undecided, report.failures) == (0, 0)


@pytest.mark.parametrize("cases", [{"max_size": 3}, {"permutation": "5,2,6,1,4,3", "q": 4, "r": 2}])
def test_as_printed_is_refuted_at_its_smallest_case(cases):
    found = verify(reduction="as-printed", **cases).counterexample
    assert (found.permutation, found.q, found.r, found.kind) == ((2, 1), 2, 1, "no-became-yes")
    assert found.command == "blockyard verify --permutation 2,1 -q 2 -r 1 --reduction as-printed"


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        pytest.param(lambda yard, p: without(yard, {2 * p.s + 1}), "no-became-yes", id="no floor block"),
        pytest.param(lambda yard, p: without(yard, range(p.s + 1, 2 * p.s + 1)), "no-became-yes", id="no separators"),
        pytest.param(lambda yard, p: yard.replace(row_capacity=2 * p.s + 2), "no-became-yes", id="one slot more"),
        pytest.param(lambda _, p: theorem1(Problem(p.permutation[::-1], p.q, p.r))[0], "yes-became-no", id="reversed"),
    ],
)
def test_breaking_any_part_of_the_construction_is_caught(change, kind):
    assert verify(max_size=3, reduction=altered(change)).counterexample.kind == kind


@pytest.mark.parametrize(
    ("claim", "kind"),
    [
        ({"build": lambda _: (Instance(periods=1, row_capacity=1, rows=[["a", "b"]]), 0)}, "malformed-yard"),
        ({"build": lambda p: theorem1(p)[0]}, "malformed-yard"),
        ({"to_plan": lambda *_: Plan(steps=[])}, "bad-forward-certificate"),
        ({"to_partition": lambda p, _: [p.permutation]}, "bad-backward-certificate"),
        ({"floor": lambda p: p.s + 1}, "below-floor"),
        ({"size": lambda p: p.s}, "too-large"),
        ({"build": lambda p: 1 / 0}, "crash"),
    ],
)
def test_each_failure_has_its_own_name(claim, kind):
    assert verify(max_size=2, reduction=replace(theorem1, **claim)).counterexample.kind == kind


def test_two_solvers_that_disagree_are_a_failure():
    report = verify("2,1", 1, 2, cross_check=lambda *_: Answer(infeasible=True))
    assert report.counterexample.kind == "solvers-disagree"


def test_a_case_without_an_answer_is_undecided_and_never_a_pass():
    report = verify("3,2,1", 3, 2, solver="two-phase")
    assert (report.undecided, report.failures) == (1, 0)


def test_a_sweep_too_large_to_finish_is_refused_with_its_count():
    with pytest.raises(InputError, match="32,250,087 cases"):
        verify(max_size=9)


def test_a_floor_that_is_no_function_is_bad_input():
    with pytest.raises(InputError, match=r"floor must be a function of \(problem\)"):
        verify(max_size=2, reduction=replace(theorem1, floor=3))
