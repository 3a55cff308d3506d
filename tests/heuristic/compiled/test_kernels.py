"""Compiling, as a user meets it. A kernel of one small function stands in wherever the test must see it finished."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

import blockyard
from heuristic.compiled import folder
from tests.yards import eventually

SMALL_KERNEL = """
import os
from heuristic.compiled.kernels import Kernel

def double(number): return 2 * number
def broken(number): return open(number)

def calls():
    with open("compiled-by", "a") as log:
        print(os.getpid(), file=log)
    return {double: (1,)}

def broken_calls(): return {broken: (1,)}
GOOD, BAD = Kernel("small", "small:calls"), Kernel("bad", "small:broken_calls")
"""
USE = "import small, blockyard; k = small.{}; print(k.wait(blockyard.Settings(120)), k[small.double] is small.double)"


@pytest.fixture
def cold(here):
    """The environment of a first run. Whatever is left compiling is ended afterwards."""
    (here / "small.py").write_text(SMALL_KERNEL)
    yield {"BLOCKYARD_CACHE_DIR": str(here / "cache")}
    for process in builders(here):
        with suppress(psutil.Error):
            process.kill()


def builders(here):
    return [p for p in psutil.process_iter(["cmdline"]) if str(here / "cache") in " ".join(p.info["cmdline"] or ())]


def python(code, env):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", code], env=os.environ | env, **pipes)


def test_processes_that_start_at_once_compile_once_and_later_ones_not_at_all(cold, here):
    first = [python(USE.format("GOOD"), cold) for _ in range(2)]
    outputs = [process.communicate() for process in first]
    assert [out for out, _ in outputs] == ["True False\n"] * 2
    assert any("Compiling the small" in err for _, err in outputs)
    assert len(set((here / "compiled-by").read_text().split()) - {str(process.pid) for process in first}) == 1
    assert python(USE.format("GOOD"), cold).communicate() == ("True False\n", "")


def test_a_damaged_cache_is_made_afresh(cold, here):
    python(USE.format("GOOD"), cold).communicate()
    damaged = [path.write_bytes(b"no code") for path in (here / "cache").rglob("*.nb[ci]")]
    assert len(damaged) == 2
    assert python(USE.format("GOOD"), cold).communicate()[0] == "True False\n"


def test_code_that_does_not_compile_gives_a_notice_with_the_place_of_the_cause(cold):
    out, err = python(USE.format("BAD"), cold).communicate()
    assert out == "False True\n"
    assert "cannot be compiled" in err
    assert "bad.log" in err
    assert "Traceback" not in err


def test_a_cache_that_cannot_be_written_gives_way_to_the_next(here, monkeypatch):
    (here / "a file").touch()
    monkeypatch.setenv("BLOCKYARD_CACHE_DIR", str(here / "a file" / "cache"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(here / "next"))
    assert folder.cache_folder().parent == here / "next" / "blockyard"


def test_a_change_to_any_compiled_file_gets_a_new_cache(here, monkeypatch):
    source = here / "search/kernel/inner.py"
    source.parent.mkdir(parents=True)
    monkeypatch.setattr(folder, "_PACKAGE", here)
    monkeypatch.setenv("BLOCKYARD_CACHE_DIR", str(here / "cache"))
    source.write_text("A = 1")
    before = folder.cache_folder()
    assert folder.cache_folder() == before
    source.write_text("A = 2")
    assert folder.cache_folder() != before


def test_a_first_run_says_that_it_compiles_and_has_a_plan_before_that_is_done(spawn, cold, here):
    out, err = spawn("solve", "example:season-02", "--time-limit", 1.5, "--json", env=cold).communicate()
    assert "Compiling the search" in err
    assert json.loads(out)["relocations"] < blockyard.solve(blockyard.example("season-02"), "two-phase").relocations
    assert "moves" not in json.loads(out)["statistics"]


def test_ctrl_c_while_compiling_saves_a_plan_and_leaves_no_process(spawn, cold, here):
    process = spawn("solve", "example:season-02", "-o", "r.json", env=cold)
    eventually(lambda: builders(here))
    process.send_signal(signal.SIGINT)
    _, err = process.communicate(timeout=30)
    assert (process.returncode, "Traceback" in err, builders(here)) == (130, False, [])
    assert blockyard.check(blockyard.example("season-02"), blockyard.read_plan("r.json")).valid


@pytest.mark.parametrize("yard", ["example:fill90-02", "example:limit-costs-more"])
def test_a_first_run_on_a_yard_of_the_papers_size_is_proved_without_compiled_code(spawn, cold, here, yard):
    out, _ = spawn("solve", yard, "--json", env=cold).communicate()
    assert json.loads(out)["status"] == "optimal"
    assert not list((here / "cache").rglob("*.done"))


@pytest.mark.parametrize(
    "words", ["--help", "verify --max-size 2 --workers 1", "solve example:season-02 --solver two-phase"]
)
def test_the_command_does_not_load_numba(spawn, words):
    process = spawn(*words.split(), env={"PYTHONPROFILEIMPORTTIME": "1"})
    _, imports = process.communicate()
    assert (process.returncode, "pydantic" in imports, "numba" in imports) == (0, True, False)
