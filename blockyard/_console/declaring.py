"""Declaring a subcommand."""

from collections.abc import Callable

from typer import Typer


def command(app: Typer, example: str) -> Callable[[Callable[..., None]], object]:
    """Add a function to `app`. The first word of the example is the subcommand's name, and its help ends with it."""
    return app.command(example.split()[0], epilog=f"\b\nExample:\n  blockyard {example}")
