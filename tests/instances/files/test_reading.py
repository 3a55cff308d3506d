import io
import json
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import blockyard
from blockyard import InputError, Instance
from instances.files.grid import table_bytes
from instances.files.options import ReadOptions
from instances.files.reading import parse_instance
from tests.effort import share
from tests.instances.files.test_stacks import LAYOUTS
from tests.instances.files.test_tables import text

pytestmark = pytest.mark.filterwarnings("ignore::blockyard.Notice")
GOOD = blockyard.example("two-rows").to_dict()
SAMPLES = [
    *(sample.encode() for sample in (json.dumps(GOOD), text(), *LAYOUTS)),
    b"block,row,position,store_from,store_to,retrieve_from,retrieve_to\na,1,1,,,2,3\nb,,,1,2,3,3\n",
    table_bytes([["block", "in"], ["a", 1]], ".xlsx"),
]
TOKENS = [
    b"",
    b"0",
    b"-1",
    b"9" * 30,
    b"1e9",
    b"\n",
    b",",
    b'"',
    b"[",
    b"{",
    b"null",
    b"\xff",
    b"\\ud800",
    "²٣".encode(),
]
JSON = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 9) | st.floats() | st.text("ab\0", max_size=2),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text("ae", max_size=1), inner, max_size=3),
)


@st.composite
def damaged(draw):
    data = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        data = data[:at] + draw(st.sampled_from(TOKENS) | st.binary(max_size=3)) + data[at + draw(st.integers(0, 4)) :]
    return data


@settings(max_examples=share(1500))
@given(
    st.binary()
    | damaged()
    | st.builds(lambda key, value: json.dumps(GOOD | {key: value}).encode(), st.sampled_from([*GOOD, "meta"]), JSON)
)
def test_any_bytes_give_an_instance_or_an_input_error(data):
    for options in (ReadOptions(row_capacity=3), ReadOptions(rows=2, row_capacity=3)):
        with suppress(InputError):
            yard = parse_instance(data, Path("fuzz"), options)
            assert Instance(**json.loads(yard.to_json().encode())) == yard


def workbook(content):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sheet.xml", content)
    return data.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b" " * (64 * 2**20 + 1), "limit of 64 MB"),
        (lambda: json.dumps(GOOD | {"periods": 100_001}), "limit of 100,000 periods"),
        (lambda: json.dumps(GOOD | {"rows": [[]] * 20_001}), "limit of 20,000 rows"),
        (lambda: json.dumps(GOOD | {"row_capacity": 10**6 + 1}), "limit of 2,000,000 slots"),
        (lambda: json.dumps(GOOD | {"rows": [list(range(200_001))]}), "limit of 200,000 blocks"),
        (lambda: '{"meta":' + "[" * 100_000, "nesting is past the limit"),
        (lambda: "block,store_from,store_to\n" + "".join(f"b{k},1,99999\n" for k in range(60)), "5,000,000 window"),
        (lambda: "block,in,out\na,1019-01-01,2019-01-01\n", "limit of 100,000 periods"),
        (lambda: "999999999 5 1\n", "limit of 20,000 rows"),
        (lambda: workbook(bytes(130 * 2**20)), "unpacks to 130 MB"),
        (lambda: workbook(b"<row>" + b"<c/>" * 10**6), "sheet.xml in the workbook is past the limit"),
        (lambda: '{"format": "blockyard-instance/1", "periods": 1, "periods": 2}', 'key "periods" is repeated'),
        (lambda: '{"format":\n,}', "line 2, column 1: not valid JSON"),
    ],
)
def test_refusal_names_the_file_and_the_limit_or_cause(tmp_path, make, message):
    content = make()
    (tmp_path / "big").write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError, match=f"big.*{message}"):
        blockyard.read_instance(tmp_path / "big", rows=2, row_capacity=3)


def test_the_name_defaults_to_the_stem_of_the_file(tmp_path):
    (tmp_path / "dock-4.json").write_text(json.dumps({key: GOOD[key] for key in GOOD if key != "name"}))
    assert blockyard.read_instance(tmp_path / "dock-4.json").name == "dock-4"


def test_a_format_that_is_no_unicode_is_bad_input(tmp_path):
    (tmp_path / "y.json").write_text(r'{"format": "\ud800"}')
    with pytest.raises(InputError, match="valid Unicode text"):
        blockyard.read_instance(tmp_path / "y.json")
