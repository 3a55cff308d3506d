"""A second line of work beside a solver's own, on the other cores."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress

from instances.solving.settings import OutOfTime, Settings
from instances.solving.threads import in_background

_PATIENCE = 0.25  # seconds to wait for work that was told to stop


class Background:
    """Runs one job at a time in a thread. CP-SAT and numpy release the interpreter's lock, so that uses a core."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._running: tuple[Future[None], Settings] | None = None

    @property
    def busy(self) -> bool:
        """Whether a job is still at work."""
        return self._running is not None and not self._running[0].done()

    def start(self, job: Callable[[Settings], None], seconds_alone: float) -> None:
        """Replace the present job. With a single worker, the job runs here and now, for `seconds_alone` at most."""
        self.stop()
        if self._settings.workers == 1:
            with suppress(OutOfTime):
                job(self._settings.stage(seconds_alone))
            return
        stage = self._settings.stage(workers=self._settings.workers - 1)
        self._running = in_background(lambda: job(stage), daemon=True)[0], stage

    def stop(self) -> None:
        """End the job, and raise whatever went wrong in it."""
        if self._running:
            (outcome, stage), self._running = self._running, None
            stage.stop()
            if wait([outcome], _PATIENCE).done:
                with suppress(OutOfTime):
                    outcome.result()
