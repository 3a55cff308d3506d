"""Commands that we print, in a form that the user's shell will take."""

import re
import shlex
import sys


def quoted(word: str) -> str:
    """One word of a command. On Windows, double quotes are what both cmd and PowerShell understand."""
    if sys.platform != "win32":
        return word if re.fullmatch(r"[\w=+./-]+", word) else shlex.quote(word)
    if re.fullmatch(r"[\w=+./:\\-]+", word):  # no comma, which PowerShell takes for a list
        return word
    # A backslash is doubled only where a quotation mark follows it.
    return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'


def command_line(*words: str) -> str:
    """`blockyard` with these arguments."""
    return " ".join(["blockyard", *map(quoted, words)])
