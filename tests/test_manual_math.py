"""The manual's formulas show on GitHub and in the built manual."""

import re
import runpy
from types import SimpleNamespace

import pytest

from tests.conftest import ROOT

PAGES = sorted((ROOT / "docs").glob("*.md"))
FORMULA = re.compile(r"\$`[^`]*`\$|^```math\n.*?^```", re.MULTILINE | re.DOTALL)
# What GitHub would show wrongly, and what to write instead.
TRAPS_IN_A_FORMULA = {r"[<>]": r"Write \lt or \gt.", r"\|": r"Write \mid.", r"\\\\": "Give each line its own block."}
TRAPS_AROUND_A_FORMULA = {r"[^\s(]\$`(?!\$)": "Put a space before it.", r"(?m)^ +```math": "Take it out of the list."}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_formula_uses_what_github_misreads(page):
    text = page.read_text("utf-8")
    for formula in FORMULA.findall(text):
        for trap, advice in TRAPS_IN_A_FORMULA.items():
            assert not re.search(trap, formula), f"{formula}: {advice}"
    for trap, advice in TRAPS_AROUND_A_FORMULA.items():
        assert not re.findall(trap, text), advice


@pytest.fixture
def build():
    pytest.importorskip("mkdocs")
    pytest.importorskip("latex2mathml")
    from markdown import markdown

    hook = runpy.run_path(str(ROOT / "docs/hooks.py"))["on_page_content"]
    page = SimpleNamespace(file=SimpleNamespace(src_uri="page.md"))
    return lambda text: hook(markdown(text, extensions=["fenced_code"]), page)


def test_both_forms_become_mathml_and_code_stays_code(build):
    built = build("Let $`x_k^*`$ be `x_k`.\n\n```math\nx_k \\lt 1\n```\n")
    assert re.findall(r'display="(\w+)"', built) == ["inline", "block"]
    assert re.findall(r"<code.*?</code>", built) == ["<code>x_k</code>"]


@pytest.mark.parametrize("latex", [r"\nosuchcommand x", "x^", "x_{k", "x}{"])
def test_a_formula_that_cannot_be_typeset_fails_the_build(build, latex):
    from mkdocs.exceptions import PluginError

    with pytest.raises(PluginError, match=r"page\.md: cannot typeset"):
        build(f"$`{latex}`$")
