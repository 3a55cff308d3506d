"""MkDocs hooks."""

import re


def on_page_markdown(markdown: str, **_: object) -> str:
    """Show a code block's `title` as a line above it, which plain MkDocs does not."""
    return re.sub(r'^```(\w+) title="(.*?)"$', r"`\2`:\n\n```\1", markdown, flags=re.MULTILINE)
