"""MkDocs hooks: the titles of code blocks, and the mathematics.

Formulas are written as GitHub reads them: $`x`$ in a line, and a `math` code block on a line of its own. Markdown
takes both for code, and so leaves them whole. They then become MathML, which a browser shows with no script.
"""

import html
import re
from itertools import accumulate

from latex2mathml.converter import convert
from mkdocs.exceptions import PluginError
from mkdocs.structure.pages import Page

_INLINE = re.compile(r"\$<code>([^<]*)</code>\$")
_BLOCK = re.compile(r'<pre><code class="language-math">([^<]*)</code></pre>')


def on_page_markdown(markdown: str, **_: object) -> str:
    """Show a code block's `title` as a line above it, which plain MkDocs does not."""
    return re.sub(r'^```(\w+) title="(.*?)"$', r"`\2`:\n\n```\1", markdown, flags=re.MULTILINE)


def on_page_content(content: str, page: Page, **_: object) -> str:
    """Typeset each formula. One that cannot be typeset fails the build."""

    def typeset(escaped: str, display: str) -> str:
        latex = html.unescape(escaped).strip()
        try:
            return _mathml(latex, display)
        except Exception as error:  # the converter's errors share no narrower class
            raise PluginError(f"{page.file.src_uri}: cannot typeset {latex} ({error!r}).") from error

    content = _BLOCK.sub(lambda match: f'<div class="formula">{typeset(match[1], "block")}</div>', content)
    return _INLINE.sub(lambda match: typeset(match[1], "inline"), content)


def _mathml(latex: str, display: str) -> str:
    """The converter lets unpaired braces and unknown commands through, so they are refused here."""
    braces = re.findall(r"[{}]", re.sub(r"\\.", "", latex))
    depths = [0, *accumulate(1 if brace == "{" else -1 for brace in braces)]
    if min(depths) < 0 or depths[-1]:
        raise ValueError("its braces are not in pairs")
    mathml = convert(latex, display=display)
    if unknown := re.search(r"\\([A-Za-z]+)", mathml):
        raise ValueError(f"there is no command {unknown[1]}")
    return mathml
