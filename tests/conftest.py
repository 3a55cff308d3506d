import os
import subprocess
import sys
import warnings
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

import cli
from blockyard import Notice, Settings
from blockyard._console import ending
from heuristic.compiled.kernels import DIGS, PRICES, SEARCH
from tests.effort import is_left_out, share

matplotlib.use("agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=share(60),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

LEFT_OUT = pytest.mark.skip(reason="it is slow; BLOCKYARD_ALL_TESTS=1 runs it")
ROOT = Path(__file__).parent.parent


def pytest_sessionstart(session):
    """Every test finds the compiled code loaded, and none writes to the user's own cache."""
    os.environ["BLOCKYARD_CACHE_DIR"] = str(ROOT / ".pytest_cache" / "compiled")
    with warnings.catch_warnings(action="ignore", category=Notice):
        PRICES.poll()
        DIGS.poll()
        assert SEARCH.wait(Settings(600))
        assert PRICES.wait(Settings(600))
        assert DIGS.wait(Settings(600))


def pytest_collection_modifyitems(items):
    seen = Counter()
    for item in items:
        if is_left_out(item, seen[item.function]):
            item.add_marker(LEFT_OUT)
        seen[item.function] += 1


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def run(here, capfd):
    """Runs a command line in this process."""

    def call(*words):
        capfd.readouterr()
        code = ending.run(lambda: cli.app([str(word) for word in words], prog_name="blockyard"))
        return Outcome(code, *capfd.readouterr())

    return call


@pytest.fixture
def spawn(here):
    """Starts a command line in a process of its own, and leaves none behind."""
    started = []

    def start(*words, env=(), **arguments):
        command = [sys.executable, "-P", str(ROOT / "_blockyard_launch.py"), *map(str, words)]
        arguments = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **arguments}
        started.append(subprocess.Popen(command, env={**os.environ, **dict(env)}, **arguments))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()
