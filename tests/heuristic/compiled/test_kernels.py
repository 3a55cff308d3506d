"""Compiling, as a user meets it. A kernel of one small function stands in wherever the test must see it finished."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from unittest.mock import patch

import psutil
import pytest
from filelock import FileLock

import blockyard
from heuristic.compiled import folder
from tests.yards import eventually

SMALL_KERNEL = """
import os, sys
from heuristic.compiled.bits import highest_bit, lowest_bit
from heuristic.compiled.kernels import Kernel

def double(number): return (1 + highest_bit(12) - lowest_bit(12)) * number
def broken(number): return open(number)

def calls():
    if sys._getframe(1).f_code.co_name == "compile_into":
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


@contextmanager
def held_back(env):
    with patch.dict(os.environ, env):
        locks = [FileLock(folder.cache_folder() / f"{name}.lock") for name in ("search", "dig-search", "price-bound")]
    with locks[0], locks[1], locks[2]:
        yield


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


@pytest.mark.slow
def test_a_damaged_cache_is_made_afresh(cold, here):
    python(USE.format("GOOD"), cold).communicate()
    damaged = [path.write_bytes(b"no code") for path in (here / "cache").rglob("*.nb[ci]")]
    assert len(damaged) == 2
    assert python(USE.format("GOOD"), cold).communicate()[0] == "True False\n"


@pytest.mark.slow
def test_code_that_numba_misses_is_never_compiled_in_the_solving_process(cold, here):
    python(USE.format("GOOD"), cold).communicate()
    [code] = (here / "cache").rglob("*.nbc")
    code.unlink()
    watch = "from numba.core.compiler import CompilerBase; CompilerBase.compile_extra = None; "
    out, err = python(watch + USE.format("GOOD"), cold).communicate()
    assert (out, "Compiling the small" in err) == ("True False\n", True)


NO_LOCKS = "import errno, fcntl\ndef refuse(*_): raise OSError(errno.ENOLCK, 'no locks')\nfcntl.flock = refuse\n"
OTHER_NUMBA = "import sys\nsys.modules['heuristic.compiled.extensions'] = None\n"


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("start", "env"),
    [(NO_LOCKS, {}), (OTHER_NUMBA, {}), ("", {"NUMBA_CACHE_LOCATOR_CLASSES": "InTreeCacheLocator"})],
    ids=["no locks", "numba has changed inside", "a cache of the user's own"],
)
def test_it_compiles_in_an_unusual_setting(cold, here, start, env):
    (here / "sitecustomize.py").write_text(start)
    use = USE.format("GOOD") + "; print(k[small.double](21))"
    assert python(use, cold | env | {"PYTHONPATH": str(here)}).communicate(timeout=120)[0] == "True False\n42\n"
    assert list((here / "cache").rglob("*.nbc"))


@pytest.mark.slow
def test_without_numbas_inner_parts_all_compiles_and_finds_the_same_plan(spawn, cold, here):
    (here / "sitecustomize.py").write_text(OTHER_NUMBA)
    out, err = spawn("prepare", env=cold | {"PYTHONPATH": str(here)}).communicate()
    assert (out, "in a slower form" in err) == ("Everything is compiled.\n", True)
    solver = "search[iterations=2000]"
    spawn("solve", "example:month-01", "--solver", solver, "--workers", 1, "-o", "r.json", env=cold).communicate()
    assert blockyard.read_plan("r.json").plan == blockyard.solve(blockyard.example("month-01"), solver, workers=1).plan


def test_prepare_says_when_all_is_compiled(run):
    assert run("prepare") == (0, "Everything is compiled.\n", "")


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


def test_a_first_run_has_a_plan_and_says_to_run_it_again(spawn, cold, here):
    """The lock is held, so the compiler cannot finish, however long the run takes."""
    with held_back(cold):
        out, err = spawn("solve", "example:season-02", "--time-limit", 1, "-o", "r.json", env=cold).communicate()
    result = blockyard.read_plan("r.json")
    assert "Compiling the search" in err
    assert "moves" not in result.statistics
    assert blockyard.check(blockyard.example("season-02"), result).valid
    for words in (result.message, out.splitlines()[-1]):
        assert re.match("The search was still being compiled.*Run it again", words)


def test_ctrl_c_while_compiling_saves_a_plan_and_leaves_no_process(spawn, cold, here):
    with held_back(cold):
        process = spawn("solve", "example:season-02", "-o", "r.json", env=cold)
        eventually(lambda: builders(here))
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=30)
    assert (process.returncode, "Traceback" in err, builders(here)) == (130, False, [])
    assert blockyard.check(blockyard.example("season-02"), blockyard.read_plan("r.json")).valid


@pytest.mark.sampled
@pytest.mark.parametrize("yard", ["example:fill90-02", "example:limit-costs-more"])
def test_a_first_run_on_a_yard_of_the_papers_size_is_proved_without_compiled_code(spawn, cold, here, yard):
    with held_back(cold):
        out, _ = spawn("solve", yard, "--json", env=cold).communicate()
    assert (json.loads(out)["status"], json.loads(out)["message"]) == ("optimal", None)


@pytest.mark.parametrize(
    "words", ["--help", "verify --max-size 2 --workers 1", "solve example:season-02 --solver two-phase"]
)
def test_the_command_does_not_load_numba(spawn, words):
    process = spawn(*words.split(), env={"PYTHONPROFILEIMPORTTIME": "1"})
    _, imports = process.communicate()
    assert (process.returncode, "pydantic" in imports, "numba" in imports) == (0, True, False)
