"""A solver that is an executable file. It reads the instance from a file, and prints its answers as lines of JSON."""

import json
import os
import signal
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from blockyard._family import guarded_group
from blockyard._processes.pool import cause_of_death
from instances import limits
from instances.errors import InputError, SolverError, shortened
from instances.instance import Instance
from instances.quoting import quoted
from instances.solving.answer import Answer
from instances.solving.settings import Settings
from instances.solving.threads import in_background

# The program starts its clock later than we do, so one that keeps to its limit answers a little after ours.
_LATE_ANSWER = 0.25  # seconds
_LAST_WORDS = 0.25  # seconds between SIGTERM and SIGKILL
_DRAINING = 2.0  # seconds for reading what is still in the pipes
_POLL = 0.02  # seconds
_LOG_LINES = 10  # that are kept for the message of a crash
_KINDS: dict[str, tuple[tuple[type, ...], str]] = {
    "plan": ((dict,), "an object with steps"),
    "lower_bound": ((int, float), "a number"),
    "infeasible": ((bool,), "true or false"),
    "message": ((str,), "text"),
    "statistics": ((dict,), "an object"),
}

Reading = Callable[[int, dict[str, Any]], Answer]  # from the number and the JSON of a line of output


@dataclass(frozen=True)
class Program:
    """An executable file, as a solver."""

    path: Path

    @classmethod
    def named(cls, name: str) -> "Program":
        """The program at a path, which must be one that can be run."""
        path = Path(name).expanduser().absolute()
        if not path.is_file():
            raise InputError(f'The solver "{name}" is no file. Check the path of the program.')
        if not os.access(path, os.X_OK):
            function = f"To name a function in it, write {name}:function. " * name.endswith(".py")
            raise InputError(f"{name} is not executable. {function}To run it as a program: chmod +x {quoted(name)}")
        return cls(path)

    def __call__(self, instance: Instance, settings: Settings) -> Answer:
        interpreter = [sys.executable] if sys.platform == "win32" and self.path.suffix == ".py" else []
        run_process([*interpreter, str(self.path)], "instance.json", instance.to_json() + "\n", settings, _answer)
        return Answer()


def run_process(command: Sequence[str], file_name: str, content: str, settings: Settings, answer_in: Reading) -> None:
    """Run a command on a file of this content. Each answer is reported as it is printed, so a stop loses nothing."""
    settings.require_time()
    with TemporaryDirectory(prefix="blockyard-") as folder, guarded_group(_environment(settings)) as group:
        file = Path(folder, file_name)
        file.write_text(content, encoding="utf-8")
        run = _Run(_start([*command, str(file)], group), settings, answer_in)
        with run.ended_afterwards():
            run.wait()
    run.finish()


def _start(command: Sequence[str], group: dict[str, Any]) -> "subprocess.Popen[bytes]":
    pipes: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    try:
        return subprocess.Popen(command, **pipes, **group)
    except OSError as error:
        raise InputError(
            f"{command[0]} cannot be run: {error.strerror}. A script needs a first line such as "
            "#!/usr/bin/env python3, which names an installed program and has no Windows line ending."
        ) from None


def _environment(settings: Settings) -> dict[str, str]:
    return os.environ | {
        "BLOCKYARD_TIME_LIMIT": f"{settings.remaining():.3f}",
        "BLOCKYARD_WORKERS": str(settings.workers),
        "BLOCKYARD_SEED": str(settings.seed),
        "BLOCKYARD_OPTIONS": json.dumps(dict(settings.options)),
    }


class _Run:
    """One run of a program. A thread reads each of its two outputs."""

    def __init__(self, process: "subprocess.Popen[bytes]", settings: Settings, answer_in: Reading) -> None:
        self._process, self._settings, self._answer_in = process, settings, answer_in
        self._log: deque[str] = deque(maxlen=_LOG_LINES)
        self._was_stopped = False
        readers = ((process.stdout, self._take_output), (process.stderr, self._take_log))
        self._readers = [in_background(partial(_read, *reader), daemon=True)[0] for reader in readers]

    def wait(self) -> None:
        """Until the program ends, its time is up, or it has printed something false."""
        while not self._ends_within(_POLL) and not self._has_fault():
            if self._settings.expired():
                self._ends_within(_LATE_ANSWER)
                return

    @contextmanager
    def ended_afterwards(self) -> Iterator[None]:
        """However the block ends, the program is asked to stop and then killed. What it prints meanwhile counts."""
        try:
            yield
        finally:
            if self._process.poll() is None:
                self._was_stopped = True
                self._terminate()
                self._ends_within(_LAST_WORDS)
                self._process.kill()
                self._process.wait()
                wait(self._readers, _POLL)

    def finish(self) -> None:
        """Take the last lines. Raises `SolverError` if one was at fault, or if the program failed by itself."""
        for reader in wait(self._readers, _DRAINING).done:
            reader.result()
        if self._process.returncode and not self._was_stopped:
            log = "".join(f"\n  {line}" for line in self._log)
            raise SolverError(cause_of_death(self._process.returncode) + (f" Its log ends:{log}" if log else ""))

    def _terminate(self) -> None:
        """The whole group hears it, since the program may be a script that only starts the real solver."""
        with suppress(OSError):
            if sys.platform == "win32" or (group := os.getpgid(self._process.pid)) == os.getpgrp():
                self._process.terminate()
            else:
                os.killpg(group, signal.SIGTERM)

    def _ends_within(self, seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while self._process.poll() is None and time.monotonic() < deadline:
            time.sleep(_POLL / 10)
        return self._process.returncode is not None

    def _has_fault(self) -> bool:
        return any(reader.done() and reader.exception() for reader in self._readers)

    def _take_output(self, number: int, line: str) -> None:
        if not line.startswith("{"):
            self._take_log(number, line)
            return
        try:
            claims = json.loads(line)
        except (ValueError, RecursionError) as error:
            if self._was_stopped and not line.endswith("\n"):  # it was stopped in the middle of this line
                return
            raise SolverError(
                f"Line {number} of its output starts with {{, but is not JSON ({error}). Print each answer on one "
                f"line. That line is: {shortened(line.strip())}"
            ) from None
        self._settings.report(self._answer_in(number, claims))

    def _take_log(self, _: int, line: str) -> None:
        self._log.append(shortened(line.rstrip(), 200))
        with suppress(OSError, ValueError, AttributeError):
            sys.stderr.write(line)


def _read(pipe: IO[bytes] | None, take: Callable[[int, str], None]) -> None:
    assert pipe is not None
    with pipe:
        for number, line in enumerate(iter(partial(pipe.readline, limits.FILE_BYTES), b""), 1):
            take(number, line.decode("utf-8-sig", "replace"))


def _answer(number: int, claims: dict[str, Any]) -> Answer:
    """A key that is null counts as absent."""
    claims = {key: value for key, value in claims.items() if value is not None}
    for key, value in claims.items():
        place = f'Line {number} of its output has the key "{shortened(key)}"'
        if key not in _KINDS:
            raise SolverError(f"{place}. The keys are {', '.join(_KINDS)}. Put anything else in statistics.")
        if type(value) not in _KINDS[key][0]:
            raise SolverError(f"{place} with {shortened(json.dumps(value))}. It must be {_KINDS[key][1]}.")
    return Answer(**claims)
