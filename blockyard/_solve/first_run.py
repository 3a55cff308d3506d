"""Saying so when a run had to do without compiled code. Its result is then no measure of the solver."""

import time

from heuristic.compiled.kernels import KERNELS
from instances.result import Result
from instances.solving.settings import Settings

_STATISTIC = "still_compiling"


def with_handicap(result: Result, settings: Settings) -> Result:
    """The result, with a word on any code that was missed since the clock started. A proof needs no excuse."""
    started = time.perf_counter() - settings.elapsed()
    missed = [kernel for kernel in KERNELS if kernel.last_missed >= started]
    if not missed or result.status in ("optimal", "infeasible"):
        return result
    compiling = next((kernel.title for kernel in missed if not kernel.failed), None)
    message = " ".join(filter(None, [result.message, _run_again(compiling) if compiling else missed[0].failure]))
    statistics = result.statistics | ({_STATISTIC: compiling} if compiling else {})
    return result.model_copy(update={"message": message, "statistics": statistics})


def last_words(result: Result) -> list[str]:
    """The line that must end the output of such a run, where nobody can overlook it."""
    return [_run_again(result.statistics[_STATISTIC])] if _STATISTIC in result.statistics else []


def _run_again(title: str) -> str:
    return (
        f"The {title} was still being compiled, so this result may be much weaker than usual. "
        "Run it again. To wait for the compiling first, run: blockyard prepare"
    )
