import json
import runpy
import shlex
from dataclasses import replace

import pytest

import blockyard
from blockyard import InputError, verify
from tests.conftest import ROOT

MEETINGS = runpy.run_path(str(ROOT / "examples/my_source.py"))["meetings"]
OWN_CLASS = """
from dataclasses import dataclass
import blockyard

@dataclass(frozen=True)
class Count:
    n: int

even = blockyard.Source(
    "even",
    lambda size: [Count(n) for n in range(30 * size - 30, 30 * size)],
    lambda case: [0] * (case.n % 2 == 0),
    lambda case, _: None,
    lambda case: [Count(case.n - 2)] * (case.n > 1),
)

def build(case):
    retrieve = {"a": [1], "b": [1 + (case.n % 2 and case.n < 40)]}
    return blockyard.Instance(periods=2, row_capacity=2, rows=[["a", "b"]], retrieve=retrieve), 0

wrong = blockyard.Reduction(build, source=even)
"""


def test_the_example_holds_with_both_maps_on_every_certificate_and_plan():
    report = verify(max_size=3, reduction=MEETINGS)
    assert (report.source, report.cases, report.failures) == ("distinct days", 1 + 6 + 84, 0)
    assert (
        report.coverage["plans"]
        == report.coverage["certificates"]
        > report.yes
        == report.coverage["cases_with_all_plans"]
    )


def test_a_wrong_reduction_from_another_source_is_shrunk():
    unlimited = replace(
        MEETINGS, build=lambda free: (MEETINGS(free)[0].replace(move_limit=None), 0), to_certificate=None
    )
    found = verify(case="3:1", reduction=unlimited).counterexample
    assert (found.kind, found.problem, found.permutation) == ("no-became-yes", "((1,), (1,))", None)


def test_cases_of_a_class_of_ones_own_travel_to_other_processes_and_can_be_repeated(run, here):
    (here / "even.py").write_text(OWN_CLASS)
    words = ("--max-size", 20, "--reduction", "even.py:wrong", "--workers", 2, "--json", "-o", "saved")
    report = json.loads(run("verify", *words).out)
    assert (report["cases"], report["yes"], report["counterexample"]["problem"]) == (600, 300, "Count(n=41)")
    assert "Count(n=41)" in run(*shlex.split(report["counterexample"]["command"])[1:]).out
    assert json.loads((here / "saved/case.json").read_text())["answer"] == "no"


def with_source(**changes):
    return replace(MEETINGS, source=replace(MEETINGS.source, **changes))


def test_a_source_that_refuses_its_own_certificate_is_at_fault():
    assert verify(max_size=1, reduction=with_source(fault=lambda *_: "never")).counterexample.kind == "bad-source"


def test_brute_force_that_runs_out_of_time_is_undecided():
    endless = with_source(certificates=lambda _: (x for x in iter(int, 1) if x))
    assert verify(max_size=1, reduction=endless, time_limit=0.1).undecided == 1


@pytest.mark.parametrize(
    ("reduction", "arguments", "message"),
    [
        (with_source(fault=lambda *_: True), {"max_size": 1}, "fault returned True"),
        (with_source(cases=lambda size: 1 / 0), {"max_size": 1}, r"(?s)cases\(1\) failed.*ZeroDivisionError"),
        (with_source(cases=lambda size: []), {"max_size": 2}, "has no case up to size 2"),
        (with_source(certificates=lambda _: True), {"max_size": 1}, "returned True. Return a list"),
        (with_source(smaller=None), {"max_size": 1}, "smaller must be a function"),
        (MEETINGS, {"random": 3}, "--random is for MES"),
        (MEETINGS, {"case": "2:7"}, "has no case 2:7"),
        (MEETINGS, {"case": "two"}, "as in 3:17"),
    ],
)
def test_a_bad_declaration_or_flag_is_bad_input(reduction, arguments, message):
    with pytest.raises(InputError, match=message):
        verify(reduction=reduction, **arguments)


def test_the_yard_of_arrivals_is_the_one_in_the_manual():
    yard = blockyard.reduce("3,1,4,2", 2, 2, "arrivals")
    assert (yard.rows, yard.row_capacity, yard.meta["budget"]) == (((), ()), 2, 0)
    assert [yard.store[v] + yard.retrieve[v] for v in "2413"] == [(1, 6), (2, 8), (3, 5), (4, 7)]
