"""Filling in a template. Autoescape keeps users' text as text."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from blockyard._drawing.canvas import FIGURE_SUFFIXES
from instances.errors import InputError
from instances.files.disk import AnyPath, require_writable

if TYPE_CHECKING:
    from jinja2 import Environment

_SHARED = Path(__file__).parent / "page"


def render(template: Path, **values: object) -> str:
    """The page. In a template, `static(name)` puts in a style or a script from its own folder or the shared one."""
    return _environment(template.parent).get_template(template.name).render(**values)


def render_for_jupyter(title: str, **parts: object) -> str:
    """A title over any of a `yard`, a `table`, some `text` and `notes`."""
    return render(_SHARED / "notebook.html", title=title, **parts)


def is_page(out: AnyPath) -> bool:
    """Whether an output's name asks for a page, and not a figure. Any other name is refused."""
    suffix = Path(out).suffix.lower()
    if suffix not in (".html", ".htm", *FIGURE_SUFFIXES):
        raise InputError(f"{out}: the suffix names no format. End the name with .html, {', '.join(FIGURE_SUFFIXES)}.")
    require_writable(out)
    return suffix not in FIGURE_SUFFIXES


@cache
def _environment(folder: Path) -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined
    from markupsafe import Markup

    loader = FileSystemLoader([folder, _SHARED])
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals["static"] = lambda name: Markup(loader.get_source(environment, name)[0])
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
