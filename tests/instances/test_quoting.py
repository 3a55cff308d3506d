import shlex

import pytest

from instances.quoting import command_line

WORDS = ("my solver.py:f[a=1,b=2]", "3,1,2", r"C:\yards\a.json", 'say "no"', "two words\\", "입고일")


def test_a_posix_shell_gets_the_words_back(monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    assert shlex.split(command_line(*WORDS)) == ["blockyard", *WORDS]


@pytest.mark.parametrize(
    ("word", "quoted"),
    list(
        zip(
            WORDS,
            ('"my solver.py:f[a=1,b=2]"', '"3,1,2"', r"C:\yards\a.json", '"say ""no"""', r'"two words\\"', "입고일"),
            strict=True,
        )
    ),
)
def test_windows_gets_double_quotes(monkeypatch, word, quoted):
    monkeypatch.setattr("sys.platform", "win32")
    assert command_line(word) == f"blockyard {quoted}"
