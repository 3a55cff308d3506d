"""The manual is run. In an `sh` block, a comment gives text that the command prints, and then any exit code but 0."""

import doctest
import inspect
import re
import shlex
import shutil
import subprocess

import nbformat
import pytest
import typer.main
from nbclient import NotebookClient

import blockyard
import cli
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


SLOW_PAGES = ("campaigns.md", "formulation.md", "reduction.md", "reports.md", "solvers.md")


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name in SLOW_PAGES))
        for page in PAGES
        if re.search("```(sh|py)", page.read_text("utf-8"))
    ],
)
def test_the_page_does_what_it_says(page, run, here):
    names = {}
    for language, title, code in BLOCK.findall(page.read_text("utf-8")):
        if title:
            (here / title).parent.mkdir(exist_ok=True)
            (here / title).write_text(code, "utf-8")
        elif language == "python":
            exec(code, names)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0)
            complaints = []
            doctest.DocTestRunner().run(test, out=complaints.append, clear_globs=False)
            assert not complaints, complaints[0]
            names = test.globs
        for line in code.splitlines() if language == "sh" else ():
            if line.startswith("pdflatex"):  # the tests of LaTeX say so if it is missing
                assert not shutil.which("pdflatex") or not subprocess.run(line.split(), input=b"").returncode
                continue
            command, text, exit_code = re.fullmatch(r"blockyard (.*?)(?: +# (.*?)(?: \(exit (\d)\))?)?", line).groups()
            outcome = run(*shlex.split(command))
            assert outcome.code == int(exit_code or 0), (line, outcome)
            assert (text or "") in outcome.out + outcome.err, (line, outcome)


def test_every_command_and_flag_is_in_the_manual():
    page = (ROOT / "docs/commands.md").read_text("utf-8")
    for name, command in typer.main.get_command(cli.app).commands.items():
        assert f"`{name}" in page
        flags = [parameter.opts for parameter in command.params if parameter.opts[0].startswith("-")]
        assert [names for names in flags if not any(re.search(rf"{flag}\b", page) for flag in names)] == []


def test_every_public_name_is_in_the_manual_and_has_a_docstring():
    page = (ROOT / "docs/api.md").read_text("utf-8")
    assert [name for name in blockyard.__all__ if not re.search(rf"`@?{name}\b", page)] == []
    assert all(inspect.getdoc(getattr(blockyard, name)) for name in blockyard.__all__)


@pytest.mark.slow
def test_the_notebook_runs_and_its_kernel_outlives_an_interrupt(here):
    notebook = nbformat.read(ROOT / "examples/course.ipynb", 4)
    interrupted = (
        "import os, signal, threading\n"
        "timer = threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT))\n"
        "yard = blockyard.example('long-02')\n"
        "result = blockyard.solve(yard, 'stays', on_progress=lambda _: timer.ident or timer.start())"
    )
    notebook.cells += map(nbformat.v4.new_code_cell, [interrupted, "print(result.interrupted, result.status)"])
    NotebookClient(notebook, timeout=120, kernel_name="python3").execute()
    shown = {kind for cell in notebook.cells for output in cell.get("outputs", ()) for kind in output.get("data", ())}
    assert {"text/html", "image/png"} <= shown
    assert notebook.cells[-1].outputs[0].text == "True feasible\n"
