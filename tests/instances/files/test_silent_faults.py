"""Files that could be misread with no word of it. Each is read rightly, or refused with its cause."""

import pytest

import blockyard
from blockyard import InputError, Notice
from tests.yards import DATA

pytestmark = pytest.mark.filterwarnings("ignore::blockyard.Notice")
REFERENCE = {"K1": (1,), "K2": (2,), "K3": (3,)}, {"K1": (8,), "K2": (9,), "K3": (6,)}


def export(name, **flags):
    return blockyard.read_instance(DATA / "exports" / name, **{"rows": 2, "row_capacity": 3} | flags)


@pytest.mark.parametrize(
    "name",
    [
        *("reference", "strict", "x000d-id", "x000d-header", "rows-out-of-order", "cells-out-of-order"),
        *("empty-fill", "odd-colour", "font-family-34", "cellstyle-index-past", "print-titles-na"),
    ],
)
def test_a_workbook_with_sound_cells_is_read_whatever_else_it_has(name):
    yard = export(f"{name}.xlsx")
    assert (yard.store, yard.retrieve, yard.meta) == (*REFERENCE, {"first_date": "2026-03-02"})


@pytest.mark.parametrize("language", ["de", "ko"])
@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods", "csv"])
def test_what_libreoffice_saves_is_read_as_it_looks(language, suffix, tmp_path):
    """K2 leaves by a formula, K3 by a reference to an empty cell, and K6 by #N/A. K5 is hidden, under a merged cell."""
    (tmp_path / "rows.csv").write_text("row,length\nA,100\n")
    name, flags = f"libreoffice-{language}.{suffix}", {"rows": None, "yard": tmp_path / "rows.csv"}
    with pytest.raises(InputError, match="a cell holds the error #N/A"):
        export(name, **flags)
    yard = export(name, **flags, skip_bad_lines=True)
    merged = suffix != "csv"
    assert yard.store == {"007": (1,), "K2": (2,), "K3": (3,), "K4": (12,)} | ({"K5": (12,)} if merged else {})
    assert yard.retrieve == {"007": (18,), "K2": (19,)} | ({"K5": (15,)} if merged else {})
    assert (yard.lengths["007"], yard.lengths["K3"], yard.meta["first_date"]) == (2050, 1825, "2026-03-02")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("open-quote.csv", "line 2: a quotation mark is never closed"),
        ("ditto-quote.csv", "line 3: a quotation mark is closed only on line 4"),
        ("yy-mon-dd.csv", "day and year cannot be told apart.*--date-order ymd for 2026-03-02"),
        ("html.xls", r"web page \(HTML\).*save it as xlsx or CSV"),
        ("row-case.csv", "different rows: North, north"),
        ("month-day-ko.csv", '"03월 02일" has no year'),
        ("wide.csv", "Field41, Hull, Came, Goes"),
        ("clock-only.csv", "no date.*--period-length 15min"),
    ],
)
def test_a_refusal_names_the_cause(name, message):
    with pytest.raises(InputError, match=message):
        export(name)


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("column", range(4))
@pytest.mark.parametrize("notes", [('"', '"', ""), ('"', "", '"'), ('"a', '12"', ""), ('"a', '"b"', ""), ("", '"', "")])
def test_stray_quotes_in_any_column_never_cost_a_line_in_silence(read, delimiter, column, notes):
    lines = [["block", "in", "out"], *([f"K{k}", "2026-03-02", f"2026-03-0{k + 4}"] for k in range(3))]
    for line, note in zip(lines, ["note", *notes], strict=True):
        line.insert(column, note)
    with pytest.raises(InputError, match=r"line \d: a quotation mark"):
        read("".join(delimiter.join(line) + "\n" for line in lines), skip_bad_lines=True)


@pytest.mark.parametrize(
    "text",
    [
        'block,a,b,in,out\nK,",",1,2\n',
        'block,in,note,out\nK,1,"a,2',
        'block,a,in,b,out\nK,"a,1,6",5\n',
        'block,a,in,out\nK,"a,1\nL,6",2,7\n',
    ],
)
def test_stray_quotes_never_shift_cells(read, text):
    with pytest.raises(InputError, match=r"line 2: .*quotation mark"):
        read(text)


@pytest.mark.parametrize("delimiter", ",;")
@pytest.mark.parametrize("column", range(4))
@pytest.mark.parametrize(
    "note",
    [
        "one\ntwo",
        "red,\ngreen, blue, white, black",
        'a 12"" pipe\n\n2026-03-04',
        "\n",
    ],
)
def test_a_real_note_may_have_several_lines(read, delimiter, column, note):
    lines = [["block", "in", "out"], ["a", "1", "2"], ["b", "1", "3"]]
    for line, cell in zip(lines, ["note", f'"{note}"', ""], strict=True):
        line.insert(column, cell)
    assert read("".join(delimiter.join(line) + "\n" for line in lines)).retrieve == {"a": (2,), "b": (3,)}


@pytest.mark.parametrize("note", ["paint\nweight 1,250,000 kg", "painted\nchecked, 2026-03-01, ok"])
def test_a_note_may_hold_commas_numbers_and_dates(read, note):
    assert read(f'block,in,out,note\na,1,2,"{note}"\nb,1,3,\n').blocks == ["a", "b"]


@pytest.mark.parametrize(("order", "first", "periods"), [("ymd", "2026-03-02", 9), ("dmy", "2002-03-26", 2923)])
def test_the_date_order_holds_for_months_with_names(order, first, periods):
    yard = export("yy-mon-dd.csv", date_order=order)
    assert (yard.meta["first_date"], yard.periods) == (first, periods)


@pytest.mark.parametrize(
    "dates", ["02-Mar-26,09-Mar-26", "2026-Mar-02,2026 March 9", "2. März 2026,09. Mrz 2026", '"Mar 2, 26",Mar 9 26']
)
def test_a_month_with_a_name_needs_no_flag_where_its_year_is_clear(read, dates):
    yard = read(f"block,in,out\na,{dates}\n")
    assert (yard.meta["first_date"], yard.periods) == ("2026-03-02", 8)


def test_a_day_that_does_not_exist_is_not_taken_for_a_year(read):
    with pytest.raises(InputError, match='line 3: "31-Apr-26" is neither'):
        read("block,in,out\na,20-Apr-26,24-Apr-26\nb,22-Apr-26,31-Apr-26\n")
    assert read("block,in,out\na,01-Mar-26,01-Apr-26\n").periods == 32


@pytest.mark.parametrize(
    ("lines", "notice"),
    [
        ("a,1/13/2027,1/20/2027\nb,1/14/2027,03.02.2027", '"03.02.2027", in another style'),
        ("a,2027-01-11,2027-01-20\nb,2026-01-12,2027-01-21", "far from all the others.*2026-01-12"),
    ],
)
def test_a_date_that_may_be_a_slip_gets_a_notice(read, lines, notice):
    with pytest.warns(Notice, match=notice):
        read(f"block,in,out\n{lines}\n")


@pytest.mark.parametrize("name", ["zero-sap.csv", "zero-mysql.csv", "open-9999.csv", "zero-date-formula.xlsx"])
def test_a_block_with_no_date_yet_stays(name):
    with pytest.warns(Notice, match="no date yet"):
        yard = export(name, skip_bad_lines=True)
    assert (list(yard.store), list(yard.retrieve)) == (["K1", "K2", "K3"], ["K1", "K2"])


@pytest.mark.parametrize(
    "text",
    [
        *("0", "00000000", "0000-00-00 00:00:00", "00/00/00", "__.__.____", "00:00:00", "1/0/1900", "00.01.1900"),
        *("31.12.9999", "99991231", "9999-12-31 23:59:59", "2958465", "4712-12-31", "0001-01-01T00:00:00"),
        *("1753-01-01", "1900-01-01", "1970-01-01", "30.12.99", "TBD", "미정", "?"),
    ],
)
def test_each_spelling_of_no_date_is_an_empty_cell(read, text):
    with pytest.warns(Notice, match="no date yet"):
        yard = read(f"block,in,out\na,2026-03-02,2026-03-04\nb,2026-03-03,{text}\n")
    assert (yard.blocks, yard.retrieve) == (["a", "b"], {"a": (3,)})


def test_a_day_that_often_means_none_is_a_date_among_its_neighbours(read):
    assert read("block,in,out\na,1999-12-28,1999-12-31\n").retrieve == {"a": (4,)}
    assert read("block,row,position,out\na,1,1,0\nb,1,2,3\n").retrieve == {"a": (1,), "b": (4,)}


def test_an_id_is_what_its_cell_shows():
    assert export("eq-quoted-id.csv").blocks == ["007", "008"]
    with pytest.warns(Notice, match="7 is P007"):
        assert export("id-format-prefix.xlsx").blocks == ["P007", "S008", "P009"]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_an_id_that_looks_like_a_guard_or_an_escape_is_read_back(tmp_path, suffix):
    yard = blockyard.Instance(periods=1, row_capacity=2, rows=[['="007"', "K_x000D_"]])
    blockyard.write_instance(yard, tmp_path / f"t.{suffix}")
    assert blockyard.read_instance(tmp_path / f"t.{suffix}", rows=1, row_capacity=2).rows == yard.rows


def test_an_id_that_a_spreadsheet_has_rounded_gets_a_notice(read):
    with pytest.warns(Notice, match="rounded these ids.*: 7.00123E"):
        read("block,in,out\n7.00123E+11,1,2\n")


def test_a_time_is_read_to_the_nearest_second_of_its_day(read):
    yard = export("clock-rounding.xlsx", period_length="1h")
    assert [yard.when(yard.store["K1"][0])[-6:-1], yard.when(yard.retrieve["K2"][0])[-6:-1]] == ["08:00", "14:00"]
    yard = read("block,in,out\na,2026-03-02 07:59:59.97,2026-03-02 23:59:59.999\n", period_length="1h")
    assert (yard.meta["first_time"], yard.periods) == ("08:00", 16)


def test_times_with_no_date_are_one_night(tmp_path):
    yard = export("clock-only.csv", period_length="15min")
    assert (yard.store, yard.retrieve) == ({"T1": (1,), "T2": (3,)}, {"T1": (15,), "T2": (33,)})
    assert (yard.when(15), yard.date_of(1)) == ("period 15 (25:00)", None)
    blockyard.write_instance(yard, tmp_path / "again.csv")
    again = blockyard.read_instance(tmp_path / "again.csv", rows=2, row_capacity=3, period_length="15min")
    assert again.replace(name=yard.name) == yard


def test_one_time_that_would_not_fit_the_horizon_is_a_bad_line():
    with pytest.raises(InputError, match=r'line 2: "2003-01-07 15:00" is so far'):
        export("old-arrival.csv", period_length="1h")
    assert export("old-arrival.csv", period_length="1h", skip_bad_lines=True).blocks == ["K2", "K3"]


def test_a_first_date_in_another_form_gets_a_notice():
    with pytest.warns(Notice, match='first_date is "2026/03/02", and is ignored'):
        blockyard.read_instance(DATA / "exports/first-date-slashes.json")
