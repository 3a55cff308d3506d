"""Bytes to text: the one place where a file's encoding is worked out."""

import codecs
import re

from instances.errors import InputError, notify

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WAY_OUT = "Save it as UTF-8, or name its encoding with --encoding."


def decode(data: bytes, encoding: str | None = None) -> str:
    """The text of a file in UTF-8, UTF-16, CP949 or Windows-1252, with `\\n` for every line end."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    name = marked or encoding or _unmarked(data)
    try:
        text = data.decode(name)
    except LookupError:
        raise InputError(f'unknown encoding "{name}". Give one such as utf-8, cp949 or cp1252.') from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"line {line}: this is not {name} text. {_WAY_OUT}") from None
    if "\0" in text:
        raise InputError("this is not a text file. Give JSON, CSV, TSV, xlsx or a stack file.")
    # An old DOS program may end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked(data: bytes) -> str:
    head = data[:4096]
    if b"\0" in head:  # in UTF-16 every other byte of a digit or a comma is zero
        return "utf-16-le" if head[1::2].count(0) >= head[::2].count(0) else "utf-16-be"
    if _try(data, "utf-8") is not None:
        return "utf-8"
    korean, western = _try(data, "cp949"), _try(data, "cp1252")
    if korean is not None and (western is None or _is_korean(korean, western)):
        return "cp949"
    if western is not None:
        notify("The file is not UTF-8, and is read as Windows-1252. If its letters look wrong, give --encoding.")
    return "cp1252"


def _is_korean(korean: str, western: str) -> bool:
    """Decide between two readings of the same bytes, or refuse."""
    # Western letters can pair up into rare syllables or Chinese characters, but hardly into everyday syllables.
    everyday = "".join(c for c in set(korean) if "가" <= c <= "힣" and len(c.encode("euc-kr")) == 2)
    if not everyday:
        return False
    if re.search(f"[{everyday}]{{2}}", korean) or not all(c.isascii() or c.isalpha() for c in set(western)):
        return True
    if re.search(f"[A-Za-z][{everyday}]|[{everyday}][a-z]", korean):
        return False
    raise InputError("the text reads both as CP949 and as Windows-1252. Give --encoding cp949 or --encoding cp1252.")


def _try(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
