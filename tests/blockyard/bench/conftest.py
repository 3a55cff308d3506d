import pytest

PLUGINS = """
import os, pathlib, re, time, blockyard
from neighbour import SOLVER

def logged(yard, settings):
    with open(pathlib.Path(LOG), "a") as log:
        print(yard.name, settings.seed, os.getpid(), file=log)
    time.sleep(settings.options.get("nap", 0))
    return blockyard.Answer(blockyard.solve(yard, SOLVER).plan)

def raises(*_): raise KeyError("mine")
def dies(*_): os.abort()
def hangs(*_): re.match("(a+)+$", "a" * 99 + "b")
def cheats(*_): return blockyard.Answer(blockyard.Plan(steps=[]))
def kills_its_worker(*_): return [os.kill(os.getppid(), 9), time.sleep(9)]
def hoards(*_): return [b"x" * 2**29, time.sleep(9)]
"""


@pytest.fixture
def calls(here):
    """Writes the plug-ins, and gives the lines that `logged` has written."""
    (here / "mine.py").write_text(f"LOG = {str(here / 'log')!r}{PLUGINS}")
    (here / "neighbour.py").write_text("SOLVER = 'two-phase'")
    (here / "log").touch()
    return lambda: [line.split() for line in (here / "log").read_text().splitlines()]
