"""Slips that show only for some plans, for some partitions, or for q or r above s."""

import shlex
from dataclasses import replace

import pytest

import blockyard
from blockyard import Problem, arrivals, theorem1, verify


def rows_of(plan):
    rows = {}
    for placement in (placement for step in plan.steps for placement in step.place):
        rows.setdefault(placement.row, []).append(int(placement.block))
    return rows


def stops_at_an_empty_row(problem, plan):
    rows = rows_of(plan)
    return [rows.get(row, []) for row in range(2, 2 + len(rows))]


def expects_the_first_vertex_in_row_2(problem, plan):
    rows = rows_of(plan)
    return [rows.get(2, [])] + [part for part in rows.values() if problem.permutation[-1] not in part]


def merges_a_lone_vertex_of_row_5_into_row_2(problem, plan):
    rows = rows_of(plan)
    if 5 in rows and 2 in rows and len(rows) < 4:
        rows[2] += rows.pop(5)
    return list(rows.values())


def takes_the_last_vertex_of_a_set_for_its_largest(problem, partition):
    return theorem1.to_plan(problem, [[v for v in part if v <= part[-1]] + [part[-1]] for part in partition])


def takes_the_sets_to_be_sorted(problem, partition):
    place = {min(part): k for k, part in enumerate(sorted(partition, key=min))}
    sets = [list(part) for part in sorted(partition, key=min)]
    sets[0].append(sets[place[min(partition[0])]].pop(0))
    return theorem1.to_plan(problem, sets)


def takes_a_split_to_have_as_few_sets_as_it_can(problem, partition):
    fewest = len(blockyard.solve_mes(problem).partition)
    return theorem1.to_plan(problem, [*partition[: fewest - 1], [v for part in partition[fewest - 1 :] for v in part]])


def divides_as_the_paper_does(problem):
    return theorem1(Problem(problem.permutation, problem.q + 0 // (2 * problem.s + 1 - problem.q), problem.r))


def wraps(name, length):
    def build(problem):
        value = (getattr(problem, name) - 1) % length(problem.s) + 1
        return theorem1(replace(problem, **{name: value}))

    return blockyard.Reduction(build)


BACKWARD, FORWARD = "bad-backward-certificate", "bad-forward-certificate"
SLIPS = {
    "empty row": (replace(theorem1, to_partition=stops_at_an_empty_row), BACKWARD, 1),
    "first vertex": (replace(theorem1, to_partition=expects_the_first_vertex_in_row_2), BACKWARD, 1),
    "row 5": (replace(theorem1, to_partition=merges_a_lone_vertex_of_row_5_into_row_2), BACKWARD, 2),
    "rising sets": (replace(theorem1, to_plan=takes_the_last_vertex_of_a_set_for_its_largest), "crash", 2),
    "sorted sets": (replace(theorem1, to_plan=takes_the_sets_to_be_sorted), FORWARD, 2),
    "fewest sets": (replace(theorem1, to_plan=takes_a_split_to_have_as_few_sets_as_it_can), FORWARD, 3),
    "q = 2s + 1": (blockyard.Reduction(divides_as_the_paper_does), "crash", 1),
    "q = s + 1": (wraps("q", lambda s: s), "yes-became-no", 2),
    "q = 2s + 2": (wraps("q", lambda s: 2 * s + 1), "yes-became-no", 2),
    "r = s + 1": (wraps("r", lambda s: s), "yes-became-no", 2),
}


@pytest.mark.sampled
@pytest.mark.parametrize("name", SLIPS)
def test_a_slip_is_caught_and_shrunk(name):
    reduction, kind, size = SLIPS[name]
    found = verify(max_size=3, reduction=reduction).counterexample  # a sweep to size 4 has all these cases too
    assert (found.kind, len(found.permutation)) == (kind, size)


def test_a_failure_on_a_large_case_is_shrunk():
    found = verify("2,1,4,3,6,5,8,7", 4, 4, reduction=SLIPS["empty row"][0]).counterexample
    assert (found.permutation, found.q, found.r) == ((1,), 1, 2)


def test_the_edges_are_counted_apart_and_small_cases_get_every_plan():
    report = verify(max_size=3, reduction=arrivals)
    assert (report.cases, report.yes, report.no, report.failures) == (63, 35, 28, 0)
    assert report.edge_cases["cases"] == 1 * (4 * 2 - 1) + 2 * (6 * 3 - 4) + 6 * (7 * 4 - 9)
    assert report.coverage["cases_with_all_plans"] == report.coverage["backward"] == 35 + report.edge_cases["yes"]
    assert verify("1,2,3", 3, 3).coverage["plans"] == 3**3


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("first", "no-became-yes"),
        ("second", "yes-became-no"),
        ("third", "yes-became-no"),
        ("fourth", BACKWARD),
        ("fifth", FORWARD),
    ],
)
def test_each_shipped_slip_is_found_and_its_command_repeats_it(run, here, name, kind):
    blockyard.copy_examples(here)
    found = verify(max_size=2, reduction=f"slips.py:{name}").counterexample
    again = run(*shlex.split(found.command)[1:])
    assert (found.kind, again.code, f"({kind})" in again.out) == (kind, 1, True)


def test_a_failure_among_the_edge_cases_of_size_1_is_shown():
    assert verify(max_size=1, reduction=SLIPS["empty row"][0]).counterexample.r == 2


def test_a_map_may_give_its_sets_as_iterators():
    lazy = replace(theorem1, to_partition=lambda _, plan: map(iter, rows_of(plan).values()))
    assert verify("1,2", 2, 1, reduction=lazy).case.backward == [[1, 2]]
