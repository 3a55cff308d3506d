"""Small files that each show one wart of a real export."""

from datetime import date

import pytest

import blockyard
from blockyard import InputError, Notice
from tests.yards import DATA, optimum

pytestmark = pytest.mark.filterwarnings("ignore::blockyard.Notice")


def export(name, **flags):
    size = {} if name.endswith(".txt") else {"rows": 1, "row_capacity": 3}
    return blockyard.read_instance(DATA / "exports" / name, **size | flags)


@pytest.mark.parametrize(
    ("name", "flags", "relocations"),
    [
        ("clock.csv", {"row_capacity": 2}, 0),
        ("clock.csv", {"row_capacity": 2, "period_length": "2h"}, 1),
        ("two-column-id.csv", {"columns": {"block": "hull+block"}}, 1),
        ("comes-back.csv", {}, 2),
        ("dirty-lines.csv", {"skip_bad_lines": True}, 1),
        ("nat.csv", {"skip_bad_lines": True}, 1),
        ("float-dates.csv", {}, 2),
        ("day-zero.csv", {}, 2),
        ("named-rows.csv", {"rows": 2}, 1),
        ("snapshot-with-in-date.csv", {"rows": 2}, 1),
        ("empty-stack-left-out.txt", {}, 1),
        ("priorities-undercounted.txt", {}, 1),
    ],
)
def test_the_export_has_its_optimum(name, flags, relocations):
    assert optimum(export(name, **flags)) == relocations


@pytest.mark.parametrize(
    ("name", "flags", "notice"),
    [
        ("clock.csv", {}, "times of day are dropped.*--period-length"),
        ("comes-back.csv", {}, "K1#2"),
        ("day-zero.csv", {}, "times count from 0"),
        ("snapshot-with-in-date.csv", {}, "taken as past.*2 blocks: K1, K2"),
        ("priorities-undercounted.txt", {}, "counts 2 priorities, but the stacks have 3"),
        ("dirty-lines.csv", {"skip_bad_lines": True}, r"3 bad lines: 2 with .* \(lines 3, 5\); 1 with .* \(line 6\)"),
    ],
)
def test_a_notice_says_how_it_was_read(name, flags, notice):
    with pytest.warns(Notice, match=notice):
        export(name, **flags)


@pytest.mark.parametrize("skip", [False, True])
def test_a_formula_with_no_value_is_a_fault_of_the_whole_workbook(skip):
    with pytest.raises(InputError, match=r"no saved value, in C3.*recalculate, and save"):
        export("formula-without-value.xlsx", skip_bad_lines=skip)


def test_a_merged_cell_holds_for_each_of_its_lines():
    assert export("merged-cells.xlsx").retrieve == {"a": (5,), "b": (5,), "c": (5,)}


@pytest.mark.parametrize("name", ["merged-header.xlsx", "two-line-header.xlsx"])
def test_a_header_over_two_columns_gives_windows(name):
    yard = export(name)
    assert (yard.store["a"], yard.retrieve["a"]) == ((1, 2), (4, 5, 6))


def test_day_counts_follow_the_workbooks_date_system():
    assert export("day-counts-1904.xlsx").date_of(1) == date(2019, 3, 1)


def test_a_stack_with_no_line_is_empty():
    assert export("empty-stack-left-out.txt").rows == (("1", "3"), (), ("2",))


def test_all_bad_lines_are_named_at_once():
    with pytest.raises(InputError, match=r"(?s)3 lines.*--skip-bad-lines.*line 3: .*line 5: .*line 6: "):
        export("dirty-lines.csv")
    with pytest.raises(InputError, match=r"^[^\n]*nat.csv, line 4: block K3[^\n]*$"):
        export("nat.csv")


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        ("busy-day.csv", {"rows": 8, "row_capacity": 7, "move_limit": 5}, "In period 500, 6 arrivals (X0, X1,"),
        ("busy-day-small.csv", {"move_limit": 2}, "In period 1, 3 arrivals (A, B, C)"),
    ],
)
def test_a_move_limit_that_cannot_be_met_is_explained_with_no_time_to_search(name, flags, message):
    result = blockyard.solve(export(name, **flags), time_limit=0)
    assert result.status == "infeasible"
    assert result.message.startswith(message)


def test_the_front_block_leaves_first(run):
    out = run("solve", DATA / "exports/exit-order.csv", "--rows", 1, "--row-capacity", 2).out
    assert [line.split("retrieve")[1].split()[0] for line in out.splitlines() if "retrieve" in line] == ["B", "A"]


def test_the_moves_name_the_files_own_rows(run, here):
    out = run("solve", DATA / "exports/named-rows.csv", "--rows", 2, "--row-capacity", 3, "-o", "m.csv").out
    assert "K1  row North-2, position 1 -> outside" in out
    assert "3,K3,retrieve,South-1,,1,," in (here / "m.csv").read_text().splitlines()
