"""The last step of a command: save, print, and choose the exit code."""

from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from typer import Exit

from blockyard._console.ending import hold_signals
from blockyard._console.output import say, say_json, tell
from blockyard._console.text import size_text, yard_text
from instances.document import Document
from instances.errors import InputError
from instances.files.writing import write_instance
from instances.instance import Instance


def finish(document: Document, text: Callable[[], str], as_json: bool, code: int = 0) -> NoReturn:
    """Print the document or its text, and exit."""
    hold_signals()
    if as_json:
        say_json(document.to_json())
    else:
        say(text())
    raise Exit(code)


def try_saving(save: Callable[[], object]) -> bool:
    """Save what took long to find, and say whether that went well. If not, the command still prints it."""
    hold_signals()
    try:
        save()
    except InputError as error:
        tell(f"Error: {error}")
        return False
    return True


def finish_with_instance(instance: Instance, out: Path | None, as_json: bool) -> NoReturn:
    """Save the instance and draw it; with nowhere to save it, print the instance itself."""
    if out:
        write_instance(instance, out)
    finish(instance, lambda: f"Wrote {out}: {size_text(instance)}\n\n{yard_text(instance)}", as_json or not out)
