"""Which workers of a Dask cluster can take our tasks. Each is asked once, when it is first seen."""

import time
from collections.abc import Callable
from typing import Any

from instances.errors import InputError, counted, notify

_PATIENCE = 10.0  # seconds in which a fit worker may still join, when all that are there are unfit
_SHOWN = 3  # unfit workers in a message
_LIBRARIES = ("ortools", "numpy", "numba")

_Facts = dict[str, Any]


class Roster:
    """A worker is fit if it has the threads for a task, and the same Blockyard and Python as this process."""

    def __init__(self, client: Any, threads: int) -> None:
        self._client, self._threads, self._ours = client, threads, _probe()(_LIBRARIES)
        self._places: dict[str, int] = {}
        self._faults: dict[str, str] = {}
        self._is_waiting = False
        self._last_newcomer = time.monotonic()

    def places(self) -> dict[str, int]:
        """For each fit worker that is there now, the tasks that it can run at once."""
        present: dict[str, int] = self._client.nthreads()
        self._places = {worker: count for worker, count in self._places.items() if worker in present}
        self._faults = {worker: fault for worker, fault in self._faults.items() if worker in present}
        if new := sorted(present.keys() - self._places.keys() - self._faults.keys()):
            self._last_newcomer = time.monotonic()
            for worker, facts in self._client.run(_probe(), _LIBRARIES, workers=new, on_error="return").items():
                if isinstance(facts, dict):
                    self._admit(worker, min(present[worker], facts["cores"]), facts)
                elif not isinstance(facts, OSError):  # one that cannot be reached is asked again
                    self._leave_out(worker, f"cannot run our code ({facts!r}). Give it the same Python and Dask.")
        self._is_waiting &= not self._places
        return dict(self._places)

    def wait(self, seconds: float) -> None:
        """There is work, but no worker for it. A cluster that is starting is waited for, but no unfit one."""
        if self._faults and not self._places and time.monotonic() > self._last_newcomer + _PATIENCE:
            faults = [f"{worker} {fault}" for worker, fault in self._faults.items()][:_SHOWN]
            raise InputError(f"--scheduler: no worker can take a run, out of {len(self._faults):,}. {' '.join(faults)}")
        if not self._is_waiting and not self._faults and not self._places:
            notify(f"The scheduler at {self._client.scheduler.address} has no workers now. Waiting for them.")
            self._is_waiting = True
        time.sleep(seconds)

    def _admit(self, worker: str, threads: int, facts: _Facts) -> None:
        if fault := self._fault(threads, facts):
            self._leave_out(worker, fault)
            return
        self._places[worker] = threads // self._threads
        for name in _LIBRARIES:
            if facts[name] != self._ours[name]:
                notify(f"The Dask worker {worker} has {name} {facts[name]}, and this machine has {self._ours[name]}.")

    def _leave_out(self, worker: str, fault: str) -> None:
        self._faults[worker] = fault
        notify(f"The Dask worker {worker} is left out. It {fault}")

    def _fault(self, threads: int, facts: _Facts) -> str | None:
        ours = self._ours
        if facts["code"] is None:
            return "does not have Blockyard. Install it in that worker's Python."
        if facts["python"] != ours["python"]:
            return f"has Python {facts['python']}, and this machine has {ours['python']}. Use the same on both."
        if (facts["blockyard"], facts["code"]) != (ours["blockyard"], ours["code"]):
            theirs, own = (f"{each['blockyard']}, code {each['code']}" for each in (facts, ours))
            return f"has another version of Blockyard ({theirs}) than this machine ({own}). Install the same on both."
        if threads < self._threads:
            return f"has {counted(threads, 'thread')}, but a run needs {self._threads}. That is set by --workers."
        return None


def _probe() -> Callable[[tuple[str, ...]], _Facts]:
    """A nested function travels as code, and this one imports nothing of ours. So it runs on any worker."""

    def facts(libraries: tuple[str, ...]) -> dict[str, object]:
        import hashlib
        import os
        import sys
        from importlib import metadata, util
        from pathlib import Path

        found: dict[str, object] = {"python": "{}.{}".format(*sys.version_info), "code": None}
        found["cores"] = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        for name in ("blockyard", *libraries):
            found[name] = next((each.version for each in metadata.distributions(name=name)), "(not installed)")
        spec = util.find_spec("blockyard")
        if spec and spec.origin:  # two installations may differ and yet have one version number, so the code counts
            home, code = Path(spec.origin).parent.parent, hashlib.sha256()
            for package in ("blockyard", "cpmodels", "heuristic", "instances", "reductions"):
                files = {file.relative_to(home).as_posix(): file for file in (home / package).rglob("*.py")}
                for name in sorted(name for name in files if not name.startswith("blockyard/data/")):
                    code.update(files[name].read_bytes().replace(b"\r\n", b"\n"))
            found["code"] = code.hexdigest()[:8]
        return found

    return facts
