"""Standard output for the answer; standard error for progress, notices and errors."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from io import TextIOWrapper
from typing import Any, TextIO

from blockyard._console.text import printable
from instances.errors import InputError
from instances.result import Progress


def say(text: str) -> None:
    """Print for a person. What the console's encoding lacks is spelt out."""
    _write(sys.stdout, printable(text))


def say_json(text: str) -> None:
    """Print JSON, which stays valid and means the same whatever the console's encoding."""
    if not text.isascii() and (getattr(sys.stdout, "encoding", None) or "").lower() not in ("utf-8", "utf8"):
        units = memoryview(text.encode("utf-16", "surrogatepass")).cast("H")[1:]
        text = "".join(chr(unit) if unit < 128 else f"\\u{unit:04x}" for unit in units)
    _write(sys.stdout, text)


def tell(text: str) -> None:
    """Print on standard error."""
    with suppress(InputError):
        _write(sys.stderr, printable(text))


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    encoding = getattr(stream, "encoding", None) or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding) + "\n")
        stream.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # or Python fails on it again as it exits
        if not isinstance(error, BrokenPipeError):  # a reader that has had enough is no fault
            raise InputError(f"The output cannot be written: {error.strerror}. Send it elsewhere.") from None


class Display:
    """The live line of a long job. It shows nothing unless standard error is a terminal."""

    def __init__(self, update: Callable[..., None]) -> None:
        self._update = update

    def closing_in(self, progress: Progress) -> None:
        """Show a solve's plan and bound."""
        plan = "none yet" if progress.relocations is None else f"{progress.relocations:,}"
        self._update(facts=f"plan {plan}, lower bound {progress.lower_bound:,}")

    def counting(self, done: int, total: int) -> None:
        """Show how much of a known amount is done."""
        self._update(completed=done, total=total, facts=f"{done:,} of {total:,}")


def _divert_output(stack: ExitStack) -> TextIO | None:
    """Send standard output to standard error until the stack closes. Returns a stream that no solver can capture.

    It is done beneath Python, since a compiled solver writes there directly. `sys.stdout` stays an object of its own,
    because a library that captures both streams, as Pyomo does, deadlocks if they are one. Both are put back at the
    end, also when such a library was stopped in the middle of its capture.
    """
    stdout, stderr = sys.stdout, sys.stderr
    stack.enter_context(redirect_stdout(stdout))
    stack.enter_context(redirect_stderr(stderr))
    try:
        out, err = stdout.fileno(), stderr.fileno()
    except (OSError, ValueError, AttributeError):
        sys.stdout = stderr
        return stderr
    for descriptor in (out, err):
        saved = os.dup(descriptor)
        stack.callback(os.close, saved)
        stack.callback(os.dup2, saved, descriptor)
    os.dup2(err, out)
    if isinstance(stdout, TextIOWrapper):
        stack.callback(_set_line_buffering, stdout, stdout.line_buffering)
        _set_line_buffering(stdout, True)
    return stack.enter_context(os.fdopen(os.dup(err), "w", encoding=stderr.encoding, errors="backslashreplace"))


def _set_line_buffering(stream: TextIOWrapper, on: bool) -> None:
    """This flushes the stream too."""
    with suppress(OSError, ValueError):
        stream.reconfigure(line_buffering=on)


@contextmanager
def working(title: str) -> Iterator[Display]:
    """Show live progress, and send whatever a user's code prints to standard error."""
    with ExitStack() as stack:
        terminal = _divert_output(stack)
        if not (terminal and terminal.isatty()):
            yield Display(lambda **_: None)
            return
        from rich import progress
        from rich.console import Console

        text = progress.TextColumn("{task.description}  {task.fields[facts]}", markup=False)
        columns = (text, progress.BarColumn(20), progress.TimeElapsedColumn())
        live = stack.enter_context(progress.Progress(*columns, console=Console(file=terminal), transient=True))
        task = live.add_task(printable(title), total=None, facts="")

        def update(**changes: Any) -> None:
            live.update(task, **changes)

        yield Display(update)
