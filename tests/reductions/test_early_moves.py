"""What becomes of the two reductions if their yards allow early moves."""

import blockyard
from tests.yards import all_cases


def has_plan_within_budget(problem, reduction):
    yard, budget = reduction.build(problem)
    return blockyard.solve(yard.replace(early_moves=True), f"exhaustive[budget={budget}]").plan is not None


def is_yes(problem):
    return blockyard.solve_mes(problem).partition is not None


def test_theorem_1_keeps_its_floor_and_each_yes():
    for problem in all_cases(4):
        yard, s = blockyard.theorem1.build(problem)
        assert blockyard.solve(yard.replace(early_moves=True), f"exhaustive[budget={s - 1}]").lower_bound == s
        assert has_plan_within_budget(problem, blockyard.theorem1) or not is_yes(problem)


def test_theorem_1_turns_a_no_into_a_yes():
    """Vertex 2 comes out early, together with vertex 1, and goes into row 2 first."""
    problem = blockyard.Problem((2, 1), 2, 1)
    yard, s = blockyard.theorem1.build(problem)
    plan = blockyard.Plan.from_periods({1: ["3"], 2: ["4"], 3: ["5"], 4: ["1"], 5: ["2"]}, {1: [("2", 2), ("1", 2)]})
    assert not is_yes(problem)
    assert blockyard.check(yard.replace(early_moves=True), plan).relocations == s


def test_the_second_reduction_carries_over():
    cases = all_cases(4)
    assert [has_plan_within_budget(problem, blockyard.arrivals) for problem in cases] == list(map(is_yes, cases))
