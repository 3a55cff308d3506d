from datetime import date, datetime

import openpyxl
import pytest

import blockyard
from blockyard import InputError, Notice

pytestmark = pytest.mark.filterwarnings("ignore::blockyard.Notice")

LINES = [("007", date(2019, 3, 14), date(2019, 4, 2)), ("선체-7", date(2019, 3, 15), date(2019, 3, 20))]
EXPECTED = blockyard.Instance(
    name="t",
    periods=20,
    row_capacity=2,
    rows=[[]],
    store={"007": [1], "선체-7": [2]},
    retrieve={"007": [20], "선체-7": [7]},
    meta={"first_date": "2019-03-14"},
)


def text(header=("block", "store", "retrieve"), between=",", day=str):
    return "".join(between.join(line) + "\n" for line in [header, *((b, day(i), day(o)) for b, i, o in LINES)])


@pytest.mark.parametrize(
    "content",
    [
        *(text().encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be")),
        text(between=";"),
        text(between="\t"),
        text(between=" , "),
        "sep=;\n" + text(between=";"),
        "Yard 4, spring\n\n" + text() + ",,\n\n",
        text(between=",,"),
        text().replace("\n", "\r\n"),
        text(("ID", " ARRIVAL", "Departure")),
        text(("블록", "입고일", "출고일")).encode("cp949"),
        text(day=lambda d: f"{d} 08:30:00"),
        text(day=lambda d: f"{d}T23:59:59+09:00"),
        text(day=lambda d: f"{d.year}. {d.month}. {d.day}."),
        text(day=lambda d: f"{d.year}년 {d.month}월 {d.day}일"),
        text(day=lambda d: f"{d:%d.%m.%Y}"),
        text(day=lambda d: f"{d.month}/{d.day}/{d.year}"),
        text(day=lambda d: f"{d.day} {d:%b %Y}"),
    ],
    ids=lambda content: None if len(content) < 9 else "",
)
def test_variant_gives_the_same_instance_as_the_clean_file(read, content):
    assert read(content) == EXPECTED


def test_excel_day_counts_are_dates_and_a_notice_says_so(read):
    with pytest.warns(Notice, match="43538 is 2019-03-14"):
        assert read(text(day=lambda d: str((d - date(1899, 12, 30)).days))) == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "block", "name"), [("cp1252", "Côté", "Windows-1252"), ("cp949", "선체", "CP949")]
)
def test_a_code_page_is_read_and_a_notice_names_it(read, encoding, block, name):
    with pytest.warns(Notice, match=name):
        assert read(f"block,in,out\n{block},1,2\n".encode(encoding)).blocks == [block]


def test_numbers_may_be_as_a_spreadsheet_saves_them(read):
    yard = read("block;in;out\na;2,00;1.2E+01\n")
    assert (yard.store, yard.retrieve) == ({"a": (2,)}, {"a": (12,)})


def test_a_notice_says_when_nothing_leaves(tmp_path):
    (tmp_path / "t.csv").write_text("block,in\na,1\n")
    with pytest.warns(Notice, match="No block in the table ever leaves") as seen:
        blockyard.read_instance(tmp_path / "t.csv", rows=1, row_capacity=2)
    assert seen[0].filename == __file__


def test_workbook_gives_dates_and_padded_ids(tmp_path):
    book = openpyxl.Workbook()
    for line in [["Plan"], [], ["Block", "In", "Out"], [7, datetime(2019, 3, 14, 9), LINES[0][2]], LINES[1]]:
        book.active.append(line)
    book.active["A4"].number_format = "000"
    book.save(tmp_path / "t.xlsx")
    assert blockyard.read_instance(tmp_path / "t.xlsx", rows=1, row_capacity=2) == EXPECTED


def test_ambiguous_dates_are_refused_until_a_flag_settles_them(read):
    content = "block,in,out\na,01/02/2019,03/02/2019\n"
    with pytest.raises(InputError, match=r"line 2: day and month cannot be told apart.*--date-order dmy"):
        read(content)
    assert (read(content, date_order="dmy").periods, read(content, date_order="mdy").periods) == (3, 60)


def test_any_column_can_be_mapped_and_the_rest_are_named(read):
    with pytest.warns(Notice, match="Ignored columns: Weight"):
        yard = read("Hull no,Weight,Due,row,position\nx,9,2,1,1\n", columns={"block": "hull-no", "retrieve": "Due"})
    assert (yard.rows, yard.retrieve) == ((("x",),), {"x": (2,)})


def test_widening_then_closing_a_weekend(read):
    yard = read(text(), widen=2, closed=["sat", "2019-03-17"])
    assert yard.store == {"007": (1, 2), "선체-7": (1, 2)}
    assert yard.retrieve == {"007": (18, 19, 20), "선체-7": (5, 6, 7, 8, 9)}


def test_a_block_within_one_period_is_refused_unless_skipped(read):
    with pytest.raises(InputError, match=r"line 3: block b comes and goes.*--skip-same-period"):
        read("block,in,out\na,1,2\nb,2,2\n")
    with pytest.warns(Notice, match="Left out 1 block"):
        assert read("block,in,out\na,1,2\nb,2,2\n", skip_same_period=True).blocks == ["a"]


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("block,in,out\na,2017-09-05,2017-09-02\n", {}, "line 2: block a leaves on 2017-09-02, before it arrives"),
        ("block,in\na,1\na,2\n", {}, "line 3: block a appears twice"),
        ("block,in,out\na,1,2019-03-14\n", {}, "Write all times as dates, or all as period numbers"),
        ("block,in\na,2019-02-30\n", {}, "neither a period number nor a date that exists"),
        ("block,row,position,out\na,1,2,1\n", {}, "position 1 is empty"),
        ("block,in\na,1,2\n", {}, "more cells than the header"),
        ("name,when\na,1\n", {}, "--column"),
        ("block,in\nCôté à côté,1\n".encode() + b"b\xe9,2\n", {}, "line 3: this is not utf-8 text.*--encoding"),
        ("block,in\n陳篤表,1\n".encode("cp932"), {}, "--encoding"),
        ("block,in\na\0,1\n", {}, "line 2: a zero byte"),
        ("block,in\na,1\n", {"rows": None}, "Give --rows"),
        ("block,in,out\na,1,2\n", {"closed": [1]}, "--closed leaves no period to store block a"),
    ],
)
def test_bad_table_is_refused_with_the_way_out(read, content, flags, message):
    with pytest.raises(InputError, match=message):
        read(content, **flags)
