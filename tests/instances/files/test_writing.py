import errno
import os

import openpyxl
import pytest

import blockyard
from blockyard import InputError, Instance, Notice

YARD = Instance(
    name="y",
    periods=5,
    row_capacity=3,
    rows=[["=1+1", "007"], []],
    store={"선체,7": [1, 2]},
    retrieve={"=1+1": [2], "선체,7": [3, 4]},
    meta={"first_date": "2019-03-14"},
)


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_a_table_reads_back_with_the_flags_that_it_names(tmp_path, suffix):
    with pytest.warns(Notice, match="--rows 2 --row-capacity 3 --periods 5"):
        blockyard.write_instance(YARD, tmp_path / f"y{suffix}")
    assert blockyard.read_instance(tmp_path / f"y{suffix}", rows=2, row_capacity=3, periods=5) == YARD


@pytest.mark.parametrize(
    ("change", "loss"), [({"move_limit": 3}, "move limit"), ({"retrieve": {"007": [1, 3]}}, "hole")]
)
def test_a_table_is_refused_rather_than_lose_something(tmp_path, change, loss):
    with pytest.raises(InputError, match=loss):
        blockyard.write_instance(YARD.replace(**change), tmp_path / "y.csv")
    assert not list(tmp_path.iterdir())


def test_a_move_list_has_dates_and_no_formula(tmp_path):
    plan = blockyard.Plan.from_periods({2: ["=1+1"], 3: ["선체,7"]}, {2: [("007", 2), ("선체,7", 1)]})
    for name in ("moves.csv", "moves.xlsx"):
        blockyard.write_moves(YARD, plan, tmp_path / name)
    assert (tmp_path / "moves.csv").read_text("utf-8-sig").splitlines()[:4] == [
        "period,block,action,from,to,date,from_position,to_position,note",
        "2,007,set-aside,1,,2019-03-15,2,,in front of =1+1",
        "2,'=1+1,retrieve,1,,2019-03-15,1,,",
        "2,007,relocate,1,2,2019-03-15,2,1,waiting outside",
    ]
    cell = openpyxl.load_workbook(tmp_path / "moves.xlsx").active["B3"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "y.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        blockyard.write_instance(YARD, tmp_path / "y.json")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"y.json": "old"}
