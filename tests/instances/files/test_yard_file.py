"""A schedule with sizes, read against a file of the rows."""

import csv
import shlex
import warnings

import openpyxl
import pytest
from hypothesis import given

import blockyard
from blockyard import InputError, Notice, read_instance
from instances.instance import row_slots
from tests.yards import yards_with_rules

ROWS = "row,length,width\nNorth,60.5,30\nSouth,45,20\n"
HEADER = "block,row,position,in,out,length,width\n"
BLOCKS = HEADER + "a,North,1,,3,25,28\nb,North,2,,4,20.5,12\nc,,,1,2,30,20\n"
RULES = {"row_lengths": [605, 450], "lengths": {"a": 250, "b": 205, "c": 300}, "allowed_rows": {"a": [1]}}

pytestmark = pytest.mark.filterwarnings("ignore::blockyard.Notice")


@pytest.fixture
def read(here):
    def read_both(blocks=BLOCKS, rows=ROWS, **options):
        (here / "blocks.csv").write_text(blocks, "utf-8")
        (here / "rows.csv").write_text(rows, "utf-8")
        return read_instance("blocks.csv", yard="rows.csv", **options)

    return read_both


def rules_of(yard):
    return {key: value for key, value in yard.to_dict().items() if key in yard.rules}


def test_lengths_are_scaled_exactly_and_widths_become_allowed_rows(read):
    yard = read()
    assert (rules_of(yard), yard.rows) == (RULES, (("a", "b"), ()))
    assert yard.meta == {"row_names": ["North", "South"], "length_scale": 10, "length_unit": "m"}


@pytest.mark.parametrize(
    "rows",
    [
        "row;length;width\nNorth;60,5;30\nSouth;45;20\n",
        "Our yard, March\n\nRow\tLength (m)\tWidth (m)\tNote\nNorth\t60.50\t30\tcrane\nSouth\t45.00\t20\t\n",
        'row,length,width\n north ,"60,5 m",30 m\nSOUTH,45m,20m\nTotal,105.5,\n',
        "lane,length,width\n,m,m\nNorth,6.05E+01,30\nSouth,44.99999999999999,20\n",
    ],
)
def test_the_yard_file_is_read_as_people_save_it(read, rows):
    assert rules_of(read(BLOCKS.replace("20.5", '"20,5 m"'), rows)) == RULES


def test_different_units_are_turned_into_metres(read):
    blocks = BLOCKS.replace("length,width", "length (m),width (m)")
    assert rules_of(read(blocks, "row,length [mm],breadth_cm\nNorth,60 500,3000\nSouth,45000,2000\n")) == RULES
    assert read(clearance="50cm") == read(clearance=0.5)


def test_one_unit_throughout_is_kept_and_nothing_about_it_is_guessed(read):
    blocks, rows = "block;in;length (mm)\na;1;24500\n", "row;length (mm)\n1;90000\n"
    yard = read(blocks, rows, clearance="500mm")
    assert (yard.lengths, yard.row_lengths, yard.meta["length_unit"]) == ({"a": 25000}, (90000,), "mm")
    for changed, clearance, message in [
        (blocks.replace("24500", "24.500"), None, "could mean 24500 or 24.5"),
        (blocks.replace(" (mm)", ""), None, "line 2 of the yard file is in mm, but the length on line 2 has no unit"),
        (blocks, 1.5, "--clearance needs a unit too"),
    ]:
        with pytest.raises(InputError, match=message):
            read(changed, rows, clearance=clearance)


@pytest.mark.parametrize(
    ("changes", "notice"),
    [
        (
            {"rows": "row,length,width\nNorth,60500,30\nSouth,45000,20\n"},
            "Check that the two files have the right units",
        ),
        ({"rows": "row,length,Beam\nNorth,60,30\nSouth,45,20\n"}, "the yard file has no column headed width"),
        ({"blocks": BLOCKS.replace("a,North", "a,South").replace("North,2", "North,1")}, "may not use: a"),
    ],
)
def test_what_is_probably_a_slip_gets_a_notice(read, changes, notice):
    with pytest.warns(Notice) as notices:
        read(**changes)
    assert any(notice in str(each.message) for each in notices)


def test_a_range_of_numbers_goes_by_their_values(read):
    yard = read("block,in,allowed_rows\na,1,1-3\n", "row,capacity\n1,2\n10,2\n2,2\n3,2\n")
    assert yard.allowed_rows == {"a": (1, 3, 4)}


def test_both_tables_may_be_sheets_of_one_workbook(here):
    book = openpyxl.Workbook()
    for sheet, text in ((book.active, BLOCKS), (book.create_sheet("rows"), ROWS)):
        for line in csv.reader(text.splitlines()):
            sheet.append([float(cell) if cell[:1].isdigit() else cell or None for cell in line])
    book.save("both.xlsx")
    assert rules_of(read_instance("both.xlsx", yard="both.xlsx")) == RULES


def test_the_clearance_is_added_to_each_block_and_may_set_the_scale(read):
    yard = read(clearance="1,25")
    assert (yard.row_lengths, yard.lengths) == ((6050, 4500), {"a": 2625, "b": 2175, "c": 3125})
    assert read(clearance=1.25) == yard


@pytest.mark.parametrize("cell", ["2;3", '"2,3"', "2 3", "2-3", "2..3", "3|2.0"])
def test_allowed_rows_are_a_list_or_a_range(read, cell):
    yard = read(f"block,in,allowed_rows\na,1,{cell}\nb,1,\nc,1,all\n", "row,capacity\n1,2\n2,2\n3,1\n")
    assert rules_of(yard) == {"row_lengths": [2, 2, 1], "allowed_rows": {"a": [2, 3]}}


def test_a_block_must_be_both_allowed_and_narrow_enough(read):
    rows = "row,capacity,width\nA-1,2,10\nA-2,2,20\nB,2,20\n"
    assert rules_of(read("block,in,width,allowed_rows\na,1,15,A-1-A-2\n", rows)) == {"allowed_rows": {"a": [2]}}


def test_without_a_yard_file_the_sizes_are_ignored_as_ever(here):
    (here / "blocks.csv").write_text(BLOCKS)
    with pytest.warns(Notice, match="Ignored columns: length, width"):
        assert read_instance("blocks.csv", rows=2, row_capacity=2).rules == set()
    with pytest.raises(InputError, match="Add --yard"):
        read_instance("blocks.csv", rows=2, row_capacity=2, columns={"length": "length"})


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("d,,,1,2,61,5", "line 5: block d is 61 m long, but the longest row has 60.5 m. Correct its size"),
        ("d,,,1,2,5,30.5", "line 5: block d is 30.5 m wide, but the widest row has 30 m"),
        ("d,,,1,2,,5", "line 5: the length of block d is empty. Write a number above 0"),
        ("d,,,1,2,5,n/a", "line 5: the width of block d is empty"),
        ("d,,,1,2,-5,5", 'line 5: the length of block d is "-5", which is negative'),
        ("d,,,1,2,0,5", "which is zero"),
        ("d,,,1,2,20 x 8,5", "which is not a number"),
        ('d,,,1,2,"1,200",5', "which could mean 1200 or 1.2"),
        ("d,,,1,2,3.33333333,5", "must be rounded to 6 decimals"),
        ("d,East,1,,2,5,5", 'line 5: block d stands in row "East", but the yard file has only North, South'),
    ],
)
def test_a_bad_size_or_row_is_a_bad_line(read, line, message):
    with pytest.raises(InputError, match=message):
        read(f"{BLOCKS}{line}\n")
    assert rules_of(read(f"{BLOCKS}{line}\n", skip_bad_lines=True)) == RULES


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"blocks": BLOCKS + "d,North,3,,2,15.1,5\n"},
            r"line 5: row North starts overfull.*need 60.6 m.*line 2 of the",
        ),
        ({"clearance": 8}, "need 61.5 m with their clearance"),
        ({"rows": "row,capacity\nNorth,1\nSouth,3\n"}, "line 3: .* but the yard file gives that row 1 slot"),
        ({"blocks": "block,in,LOA\na,1,5\n"}, "no column gives the blocks' lengths.*--column length=LOA"),
        ({"rows": "row,length\nNorth,60\nSouth,\n"}, "rows.csv, line 3: the length of row South is empty"),
        ({"rows": "row,length\nNorth,60,5\n"}, "line 2: the line has more cells than the header"),
        ({"rows": ROWS + "north,5,5\n"}, "line 4: row north is on line 2 too"),
        ({"rows": "row,width\nNorth,60\n"}, "no column says how much a row holds"),
        ({"rows": "row,capacity\nNorth,2.5\n"}, 'the capacity of row North is "2.5"'),
        ({"rows": "row,length\n"}, "no row follows the header"),
        ({"rows": BLOCKS}, "rows.csv: found no header of a yard file"),
        ({"rows": "row,length,capacity\nNorth,60,2\nSouth,60,3\n"}, "one capacity holds for all rows"),
        ({"rows": "row,length\nNorth,60\n", "columns": {"width": "width"}}, "the yard file has no column width"),
        ({"rows": "row,capacity\nNorth,2\n", "clearance": 1}, "the yard file has none"),
        ({"clearance": -1}, "--clearance is .* negative"),
        ({"row_capacity": [3, 3, 3]}, "3 rows, but the yard file has 2"),
    ],
)
def test_a_fault_of_the_yard_gets_its_cause(read, changes, message):
    with pytest.raises(InputError, match=message):
        read(**changes)


def test_a_misspelt_row_is_the_only_fault_that_is_named(read):
    with pytest.raises(InputError, match=r'^blocks.csv, line 2: block a stands in row "Nroth"'):
        read(BLOCKS.replace("a,North", "a,Nroth"))


def test_a_list_of_capacities_gives_unequal_rows(run, here):
    (here / "blocks.csv").write_text("block,row,position,out\na,2,1,1\nb,2,2,2\n")
    assert read_instance("blocks.csv", row_capacity=[1, 3]).row_lengths == (1, 3)
    assert read_instance("blocks.csv", row_capacity=[2, 2]) == read_instance("blocks.csv", rows=2, row_capacity=2)
    assert "line 3: block b is in row 2, position 2, but" in run("solve", "blocks.csv", "--row-capacity", "3,1").err
    assert "other slots than the file states" in run("solve", "example:two-rows", "--row-capacity", "3,2").err
    assert "2 rows of 1 to 3" in run("solve", "blocks.csv", "--row-capacity", "1,3", "--early-moves").out


def test_the_yard_file_is_never_overwritten(run, read, here):
    read()
    assert "this is an input" in run("solve", "blocks.csv", "--yard", "rows.csv", "-o", "rows.csv").err
    (here / "copy-rows.csv").write_text("mine")
    assert "--yard copy-rows-2.csv" in run("convert", "blocks.csv", "--yard", "rows.csv", "-o", "copy.csv").err
    assert (here / "copy-rows.csv").read_text() == "mine"


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_table_is_read_back_with_the_flags_that_its_notice_gives(run, read, suffix):
    yard = read(clearance=0.5, early_moves=True)
    blockyard.write_instance(yard, "yard.json")
    flags = run("convert", "yard.json", "-o", f"blocks.{suffix}").err.split(" with ")[-1]
    assert run("convert", f"blocks.{suffix}", *shlex.split(flags), "-o", "again.json").code == 0
    assert read_instance("again.json") == yard


@given(yard=yards_with_rules(limits=False))
def test_any_yard_survives_a_table_or_is_refused(yard, tmp_path_factory):
    path = tmp_path_factory.mktemp("table") / "yard.csv"
    yard = yard.replace(**{side: {b: w[:1] for b, w in getattr(yard, side).items()} for side in ("store", "retrieve")})
    try:
        with warnings.catch_warnings(record=True) as notices:
            warnings.simplefilter("always")
            blockyard.write_instance(yard, path)
        words = str(notices[-1].message).split(" with ")[-1].replace("--early-moves", "").split()
        flags = dict(zip(words[::2], words[1::2], strict=True))
        slots = [int(number) for number in flags.get("--row-capacity", "").split(",") if number]
        capacity = slots if len(slots) > 1 else next(iter(slots), None)
        rows = int(flags["--rows"]) if "--rows" in flags else None
        again = read_instance(path, yard=flags.get("--yard"), rows=rows, row_capacity=capacity, periods=yard.periods)
    except InputError as error:
        assert "has no allowed row" in str(error) or "but the longest row" in str(error)
        return
    every_row = tuple(range(1, len(yard.rows) + 1))
    assert (again.rows, again.store, again.lengths, row_slots(again)) == (
        yard.rows,
        yard.store,
        yard.lengths,
        row_slots(yard),
    )
    assert again.allowed_rows == {block: rows for block, rows in yard.allowed_rows.items() if rows != every_row}


def test_the_move_list_gives_the_files_own_lengths_and_where_each_block_stands(read, here):
    yard = read(clearance=1)
    plan = blockyard.Plan.from_periods({2: ["c"], 3: ["a"], 4: ["b"]}, {1: [("c", 2)], 3: [("b", 1)]})
    blockyard.write_moves(yard, plan, "moves.csv")
    lines = csv.DictReader((here / "moves.csv").read_text().splitlines())
    assert [[line[key] for key in ("action", "length", "from_offset", "to_offset", "unit")] for line in lines][2:5] == [
        ["set-aside", "20.5", "26", "", "m"],
        ["retrieve", "25", "0", "", "m"],
        ["relocate", "20.5", "26", "0", "m"],
    ]
