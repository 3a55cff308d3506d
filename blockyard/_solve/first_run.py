"""Saying so when a run had to do without compiled code. Its result is then no measure of the solver."""

import time

from heuristic.compiled.kernels import KERNELS
from instances.result import Result
from instances.solving.answer import Answer
from instances.solving.settings import Settings

_STATISTIC = "still_compiling"


def excuse(settings: Settings) -> Answer:
    """A message and a statistic, if some code was missed since the clock started. Otherwise an empty answer."""
    started = time.perf_counter() - settings.elapsed()
    missed = [kernel for kernel in KERNELS if kernel.last_missed >= started]
    if compiling := [kernel.title for kernel in missed if not kernel.failed]:
        return Answer(message=_run_again(compiling[0]), statistics={_STATISTIC: compiling[0]})
    return Answer(message=missed[0].failure if missed else None)


def last_words(result: Result) -> list[str]:
    """The line that must end the output of such a run, where nobody can overlook it."""
    return [_run_again(result.statistics[_STATISTIC])] if _STATISTIC in result.statistics else []


def _run_again(title: str) -> str:
    return (
        f"The {title} was still being compiled, so this result may be much weaker than usual. "
        "Run it again. To wait for the compiling first, run: blockyard prepare"
    )
