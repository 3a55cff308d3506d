import re
import zipfile
from datetime import datetime

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import blockyard
from blockyard import InputError, Notice

pytestmark = pytest.mark.filterwarnings("ignore::blockyard.Notice")


def workbook(*lines):
    book = openpyxl.Workbook()
    for line in lines:
        book.active.append(line)
    return book


@pytest.fixture
def read(tmp_path):
    """`edit` is a pattern and its replacement in the workbook's XML, for what openpyxl cannot write."""

    def call(book, *edits, **flags):
        book.save(tmp_path / "plain.xlsx")
        with zipfile.ZipFile(tmp_path / "plain.xlsx") as plain, zipfile.ZipFile(tmp_path / "t.xlsx", "w") as edited:
            for name in plain.namelist():
                text = plain.read(name).decode()
                for pattern, replacement in edits:
                    text = re.sub(pattern, replacement, text)
                edited.writestr(name, text)
        return blockyard.read_instance(tmp_path / "t.xlsx", rows=1, row_capacity=3, **flags)

    return call


def merged(cells):
    return "</sheetData>", f'</sheetData><mergeCells><mergeCell ref="{cells}"/></mergeCells>'


def saved(value, kind="n"):
    return r'<c r="C2".*?</c>', f'<c r="C2" t="{kind}"><f>B2+4</f><v>{value}</v></c>'


FORMULA = ["block", "in", "out"], ["a", 1, "=B2+4"]


def test_a_formula_gives_its_saved_value_even_if_that_is_empty_text(read):
    assert read(workbook(*FORMULA), saved(5)).retrieve == {"a": (5,)}
    assert read(workbook(*FORMULA), saved("", "str")).retrieve == {}


def test_a_zero_that_stands_in_for_a_formulas_value_is_refused(read):
    with pytest.raises(InputError, match="no saved value, in C2"):
        read(workbook(*FORMULA), saved(0))


def test_a_formula_with_no_value_does_no_harm_in_a_column_that_is_ignored(read):
    assert read(workbook(["block", "in", "days"], ["a", 1, "=B2+4"])).store == {"a": (1,)}


@pytest.mark.parametrize("cells", [["#REF!", 1, 2], ["b", 1, "#N/A"], ["b", "#DIV/0!", 2]])
def test_an_error_value_makes_a_bad_line(read, cells):
    with pytest.raises(InputError, match="line 3: a cell holds the error #"):
        read(workbook(["block", "in", "out"], ["a", 1, 2], cells))


def test_hidden_lines_are_read_and_hidden_sheets_are_not_and_notices_say_so(read):
    book = workbook(["block", "in"], ["a", 1], ["b", 2])
    book.active.row_dimensions[3].hidden = True
    old = book.create_sheet("Old")
    old.append(["block", "in"])
    old.append(["c", 1])
    old.sheet_state = "hidden"
    with pytest.warns(Notice) as notices:
        assert read(book).blocks == ["a", "b"]
    assert re.search("Hidden sheets are not read: Old.*Hidden lines .*: 3", " ".join(str(n.message) for n in notices))
    assert read(book, sheet="Old").blocks == ["c"]


def test_dates_keep_their_time_of_day_in_the_1904_system_too(read):
    book = workbook(["block", "in", "out"], ["a", datetime(2026, 3, 2, 8), datetime(2026, 3, 2, 14)])
    book.epoch = CALENDAR_MAC_1904
    yard = read(book, period_length="2h")
    assert yard.when(yard.retrieve["a"][0]) == "period 4 (2026-03-02 14:00)"


def test_a_part_of_an_id_may_be_merged_over_its_blocks(read):
    book = workbook(["hull", "no", "in"], [7001, "K1", 1], [None, "K2", 2])
    assert read(book, merged("A2:A3"), columns={"block": "hull+no"}).blocks == ["7001-K1", "7001-K2"]


def test_a_form_whose_every_field_is_a_merged_range_is_read_as_it_looks(read):
    book = workbook(["block", None, "in", None], ["a", None, 1, None], [], ["b", None, 2, None])
    for cells in ("A1:B1", "C1:D1", "A2:B3", "C2:D3", "A4:B5", "C4:D5"):
        book.active.merge_cells(cells)
    assert read(book).store == {"a": (1,), "b": (2,)}


def test_a_merged_note_and_the_rest_of_a_tall_line_are_no_blocks(read):
    book = workbook(["no", "block", "in", "remark"], [1, "a", 1, "heavy"], [None, None, None, "wide"], ["Signed"])
    for cells in ("B2:B3", "C2:C3", "A4:D4"):
        book.active.merge_cells(cells)
    assert read(book).store == {"a": (1,)}


def test_a_merged_range_of_a_million_lines_adds_no_block(read):
    book = workbook(["block", "in", "out"], ["a", 1, 5], ["b", 2])
    assert read(book, merged("C2:C1048576")).retrieve == {"a": (5,), "b": (5,)}


@pytest.mark.slow
def test_a_merged_range_counts_towards_the_limit_of_cells(read):
    book = workbook(["block", "in", "note"], *([f"b{k}", 1, None if k else "x"] for k in range(1500)))
    with pytest.raises(InputError, match=r"past the limit of .* cells"):
        read(book, merged("C2:XFD1048576"))
