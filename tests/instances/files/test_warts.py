from datetime import date

import pytest

import blockyard
from blockyard import InputError, Notice

pytestmark = pytest.mark.filterwarnings("ignore::blockyard.Notice")


def test_a_header_that_holds_a_plus_wins_over_a_join(read):
    assert read("a,b,a+b,in\n1,2,x,1\n", columns={"block": "a+b"}).blocks == ["x"]


def test_rows_are_joined_and_numbered_in_natural_order(read):
    content = "id,zone,no,position\nx,A,10,1\ny,A,2,1\nz,B,1,1\n"
    yard = read(content, rows=4, columns={"row": "zone+no"})
    assert yard.rows == (("y",), ("x",), ("z",), ())
    assert yard.meta["row_names"] == ["A-2", "A-10", "B-1", "extra-1"]


def test_a_date_and_its_time_of_day_may_be_two_columns(read):
    yard = read(
        "id,day,at\nx,2026-03-02,07:00\ny,2026-03-02,1:00 PM\n", columns={"store": "day+at"}, period_length="1h"
    )
    assert yard.store == {"x": (1,), "y": (7,)}


@pytest.mark.parametrize(
    "header",
    [
        "block,store,,retrieve,\n,from,to,from,to",
        ",Arrival,,Departure,\nID,Earliest,Latest,Earliest,Latest",
        "Spring plan\n블록,입고일,입고일,출고일,출고일\n블록,시작,종료,시작,종료",
    ],
)
def test_a_header_may_have_two_lines(read, header):
    yard = read(f"{header}\na,1,2,4,6\n")
    assert (yard.store, yard.retrieve) == ({"a": (1, 2)}, {"a": (4, 5, 6)})


def test_both_lines_of_a_header_tell_two_columns_apart(read):
    content = ",Planned,,Actual,\nblock,in,out,in,out\na,1,5,2,6\n"
    yard = read(content, columns={"store": "Actual in", "retrieve": "Actual out"})
    assert (yard.store, yard.retrieve) == ({"a": (2,)}, {"a": (6,)})


def test_values_with_no_header_are_not_dropped_in_silence(read):
    with pytest.warns(Notice, match="no header: number 3, 5.*store_from and store_to"):
        read("block,store,,retrieve,\na,1,2,4,6\n")


@pytest.mark.parametrize("blank", ["NaT", "NaN", "nan", "NULL", "None", "N/A", "<NA>", "-"])
def test_a_word_for_no_value_is_an_empty_cell_but_stays_an_id(read, blank):
    yard = read(f"block,row,position,in,out\n{blank},{blank},{blank},1,{blank}\n{blank},,,,\n")
    assert (yard.store, yard.retrieve) == ({blank: (1,)}, {})


@pytest.mark.parametrize(
    ("written", "period"),
    [
        ("2026-03-02 13:59:59", 14),
        ("2026-03-02T14:00Z", 15),
        ("3/2/2026 12:30 AM", 1),
        ("3/2/2026 12:30 PM", 13),
        ("2026년 3월 2일 오후 3시 5분", 16),
        ("202603021600", 17),
        ("2026-03-02 24:00", 25),
        ("46083.33333", 9),
    ],
)
def test_a_time_of_day_gives_its_hour(read, written, period):
    yard = read(f"block,in\nfirst,2026-03-02\nx,{written}\n", period_length="1h", date_order="mdy")
    assert yard.store["x"] == (period,)


def test_periods_are_counted_from_the_midnight_before_the_earliest_time(read):
    yard = read("block,in,out\na,2026-03-02 11:00,2026-03-03 01:00\n", period_length="5h")
    assert (yard.when(1), yard.retrieve["a"]) == ("period 1 (2026-03-02 10:00)", (4,))
    weeks = read("block,in,out\na,2026-03-04,2026-03-18\n", period_length="7d")
    assert (weeks.retrieve["a"], weeks.date_of(3)) == ((3,), date(2026, 3, 18))


def test_closing_a_day_closes_each_of_its_periods(read):
    content = "block,store_from,store_to\na,2026-03-06 12:00,2026-03-09 11:00\n"
    assert read(content, period_length="12h", closed=["sat", "2026-03-08"]).store["a"] == (1, 6)


def test_large_period_numbers_beside_small_ones_are_not_taken_for_excel_dates(read):
    assert read("block,in,out\na,7,43000\nb,43001,43002\n").periods == 43002


def test_counts_from_0_are_shifted_and_shown_as_the_file_has_them(read, tmp_path):
    yard = read("block,row,position,out\na,0,0,0\nb,0,1,2\n")
    assert (yard.rows, yard.retrieve) == ((("a", "b"),), {"a": (1,), "b": (3,)})
    blockyard.write_moves(yard, blockyard.solve(yard), tmp_path / "m.csv")
    assert (tmp_path / "m.csv").read_text().splitlines()[1] == "0,b,set-aside,0,,1,,in front of a"


def test_visits_are_numbered_in_order_of_time_and_may_touch(read):
    yard = read("block,row,position,in,out\nK,,,5,9\nK,1,1,,2\nK,,,2,4\nK#2,,,1,2\n")
    assert yard.retrieve == {"K": (2,), "K#3": (4,), "K#4": (9,), "K#2": (2,)}


@pytest.mark.parametrize("by", [1, 2, 9])
@pytest.mark.parametrize("back", [10, 11, 14])
def test_widening_never_lets_a_block_come_back_before_it_has_left(read, by, back):
    yard = read(f"block,in,out\nK,1,10\nK,{back},30\n", widen=by)
    assert 10 in yard.retrieve["K"]
    assert back in yard.store["K#2"]
    assert yard.retrieve["K"][-1] <= yard.store["K#2"][0]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("x,2026-03-04,2026-03-06,extra", "more cells than the header"),
        (",2026-03-04,2026-03-06", "id is empty"),
        ("x,2026-03-04,#N/A", "error #N/A"),
        ("x,2026-01-04,soon", '"soon" is neither'),
        ("x,2026-01-04,20260230", '"20260230" is neither'),
        ("x,2026-01-04,7", '"7" is a period number'),
        ("x,2026-01-04,2926-01-05", "centuries from the other dates"),
        ("x,2026-01-04,2026-01-04", "comes and goes"),
        ("a,2026-01-04,2026-03-03", "a appears twice; its visit on line 2"),
    ],
)
def test_a_bad_line_is_named_and_leaves_no_trace_when_it_is_skipped(read, line, message):
    good = "block,in,out\na,2026-03-02,2026-03-05\nb,2026-03-03,2026-03-04\n"
    with pytest.raises(InputError, match=f"line 4: .*{message}.*--skip-bad-lines"):
        read(good + line)
    assert read(good + line, skip_bad_lines=True) == read(good)


@pytest.mark.parametrize("line", ["a,1,1,soon", "a,1,1,#N/A", ",1,1,2", "a,1,1,2,extra"])
def test_a_skipped_block_leaves_no_gap_in_its_row(read, line):
    with pytest.warns(Notice, match="1 block of those had a place in the yard"):
        assert read(f"block,row,position,out\n{line}\nb,1,2,3\n", skip_bad_lines=True).rows == (("b",),)


@pytest.mark.parametrize("line", ["c,2,0,soon", "c,TBD,1,soon", "c,0,1,soon"])
def test_a_skipped_line_has_no_say_in_how_places_are_counted(read, line):
    good = "block,row,position,out\na,1,1,3\nb,1,2,4\n"
    assert read(good + line, skip_bad_lines=True) == read(good)


def test_a_stray_number_among_excel_dates_does_not_pass_in_silence(read):
    with pytest.raises(InputError, match='line 3: "0" is a period number'):
        read("block,in,out\na,46083,46085\nb,0,46086\n")
    with pytest.warns(Notice, match='look like Excel dates. But line 3 has "4608"'):
        read("block,in,out\na,46083,46085\nb,4608,46086\n")


def test_a_line_of_totals_is_not_taken_for_a_block_in_silence(read):
    with pytest.raises(InputError, match='line 4: "Total" adds up the other lines'):
        read("block,in,out\na,1,5\nb,2,4\nTotal,3,9\n")
    with pytest.warns(Notice, match="may hold totals: 3"):
        read("block,in,out\na,1,5\nSum,2,4\n")


def test_a_column_beside_a_window_does_not_take_its_meaning(read):
    assert read("block,store,,retrieve,,\n,from,to,from,to,tonnes\na,1,2,,,310\n").retrieve == {}


def test_windows_that_only_touch_are_not_left_out_as_one_period(read):
    with pytest.raises(InputError, match="must end before"):
        read("block,store_from,store_to,retrieve_from,retrieve_to\na,3,5,1,3\n", skip_same_period=True)


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("block,in,out\na,01/02/2019,03/02/2019\n", {}, "cannot be told apart"),
        ("block,in,out\na,13/02/2019,02/14/2019\n", {}, "Write all dates one way"),
        ("block,in,out\na,soon,later\nb,,\n", {}, "2 lines cannot be planned"),
        ("block,row,position\na,1,1\nb,5,1\n", {}, "outside a yard of 1 by 2.*at least 5 by 1"),
        ("block,in,out\na,1,2\n", {"period_length": "2h"}, "--period-length needs dates"),
        ("block,in,out\na,1,2\n", {"period_length": "2"}, "Write it like 15min, 2h or 7d"),
        ("block,in,out\na,2026-01-01,2027-01-01\n", {"period_length": "1min"}, "longer --period-length"),
        ("Hull,Came,Went\na,1,2\n", {}, "columns are: Hull, Came, Went. Add --column block=HEADER --column store="),
        ("Hull,in\na,1\n", {"columns": {"block": "Hull+No"}}, 'no column is headed "No". Choose from Hull, in'),
        ("block,Came,out\na,1,2\n", {}, "no column says when a block arrives.*--column store=Came"),
        ("block,in,out\na,1,5\nb,2,3\nc,2,9\nd,3,4\n", {"rows": None}, "needs 3 slots at its peak, in period 2"),
    ],
)
def test_a_fault_of_the_whole_file_is_refused_even_when_lines_may_be_skipped(read, content, flags, message):
    with pytest.raises(InputError, match=message):
        read(content, skip_bad_lines=True, **flags)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("block,row,position,in,out\na,N-2,0,,0\nb,N-10,0,,2\nc,,,1,2\n", {}),
        ("block,in,out\na,2026-03-02 09:10,2026-03-03 01:00\n", {"period_length": "15min"}),
    ],
)
def test_a_files_own_names_and_times_survive_a_conversion(read, tmp_path, suffix, content, flags):
    yard = read(content, rows=3, **flags)
    blockyard.write_instance(yard, tmp_path / f"t{suffix}")
    assert blockyard.read_instance(tmp_path / f"t{suffix}", rows=3, row_capacity=2, **flags) == yard


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        ("block,row,position,in,out\na,1,1,2026-03-05,\nb,,,2026-03-02,2026-03-09\n", "begins before the arrival of a"),
        ("block,row,position,in,out\na,1,1,4,\nb,,,2,9\n", "begins before the arrival of a"),
        ("block,row,position,out\na,North,1,2\nb,north,1,3\n", "different rows: North, north"),
        (
            "block,in,out\na,1990-01-01,2026-03-04\nb,2026-03-02,2026-03-09\n",
            r"far from all.*1990-01-01 \(line 2\)\.",
        ),
        (
            "block,in,out\na,2026-03-01,2062-03-04\nb,2026-03-02,2026-03-09\n",
            r"far from all.*2062-03-04 \(line 2\)\.",
        ),
    ],
)
def test_what_is_probably_a_slip_gets_a_notice(read, content, notice):
    with pytest.warns(Notice, match=notice):
        read(content, rows=2)


def test_an_arrival_before_the_schedule_raises_no_doubt(read):
    with pytest.warns(Notice, match=r"taken as past\. That holds for 1 block: a\.$"):
        read("block,row,position,in,out\na,1,1,2026-02-05,\nb,,,2026-03-02,2026-03-09\n")


def test_the_example_in_a_message_takes_a_likely_column(read):
    with pytest.raises(InputError, match="as in --column 'store=Came in'"):
        read("block,Hull,Came in,out\na,7,1,2\n")
