import pytest

import blockyard
from blockyard import InputError

LAYOUTS = [
    "3 4\n3 7 0 7\n0\n1 12",
    "# with a height\n\n 3 3 4 \n3 7 0 7\n0\n1 12\n",
    "Tiers: 3\nStacks: 3\nContainers: 4\nStack 0: 7 0 7\nStack 1:\nStack 2: 12\n",
    "bay-a 1 3 3 4 20\n1 1 3 7 7 0 0 7 7\n1 2 0\n1 3 1 12 12\n",
    "three-bays 3 1 3 4 3\n1 1 3 7 7 0 0 7 7\n2 1 0\n3 1 1 12 12\n",
    "one-left-out 3 1 3 4 3\n1 1 3 7 7 0 0 7 7\n3 1 1 12 12\n",
    "Tiers: 3\nStacks: 3\nContainers: 4\nStack 0: 7 0 7\nStack 2: 12\n",
]


@pytest.fixture
def read(tmp_path):
    def call(text, **flags):
        (tmp_path / "bay.txt").write_text(text)
        return blockyard.read_instance(tmp_path / "bay.txt", **flags)

    return call


@pytest.mark.parametrize("text", LAYOUTS)
def test_each_layout_is_told_by_its_content(read, text):
    yard = read(text, row_capacity=3)
    assert yard.rows == (("7a", "0", "7b"), (), ("12",))
    assert yard.retrieve == {"0": (1,), "7a": (2,), "7b": (2,), "12": (3,)}


def test_a_missing_height_is_asked_for_and_never_guessed(read):
    with pytest.raises(InputError, match=r"Give --row-capacity.*tallest stack \+ 2, here 5"):
        read(LAYOUTS[0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 3 3\n1 1\n1 2\n", "the header says 3 blocks, but the file has 2"),
        ("3 3 2\n1 1\n1 2\n", "the header says 3 stacks, but the file has 2"),
        ("1 3 2\n1 1\n1 2\n", "line 3: the header says 1 stack, but here is another"),
        ("1 3 2\n2 1\n", "line 2: a stack of 2 blocks needs 2 numbers"),
        ("1 1 2\n2 1 2\n", "the height is 1"),
        ("cut-off 1 3 3 3 3\n1 1 1 1 1\n", "the header says 3 blocks, but the file has 1"),
        ("x 1 2 3 2 2\n1 1 1 1 1\n1 1 1 2 2\n", "line 3: this bay and stack have a line already"),
        ("x 1 2 3 1 1\n1 3 1 1 1\n", "a stack from 1 to 2"),
        ("x 1 1 3 1 9\n1 1 1 4 5\n", "each priority must be written twice"),
    ],
)
def test_header_that_disagrees_with_the_body_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_flag_may_not_contradict_the_file(read):
    with pytest.raises(InputError, match="--row-capacity is 4, but the file says 3"):
        read(LAYOUTS[1], row_capacity=4)
