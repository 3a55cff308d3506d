"""Standard output for the answer; standard error for progress, notices and errors."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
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


@contextmanager
def working(title: str) -> Iterator[Display]:
    """Show live progress, and send whatever a user's code prints to standard error."""
    with ExitStack() as stack:
        with suppress(OSError, ValueError, AttributeError):
            descriptor = sys.stdout.fileno()  # a compiled solver writes to it directly
            saved = os.dup(descriptor)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, descriptor)
            os.dup2(sys.stderr.fileno(), descriptor)
        stack.enter_context(redirect_stdout(sys.stderr))
        if not (sys.stderr and sys.stderr.isatty()):
            yield Display(lambda **_: None)
            return
        from rich import progress
        from rich.console import Console

        text = progress.TextColumn("{task.description}  {task.fields[facts]}", markup=False)
        columns = (text, progress.BarColumn(20), progress.TimeElapsedColumn())
        live = stack.enter_context(progress.Progress(*columns, console=Console(stderr=True), transient=True))
        task = live.add_task(printable(title), total=None, facts="")

        def update(**changes: Any) -> None:
            live.update(task, **changes)

        yield Display(update)
