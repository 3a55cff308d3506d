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
_KOREAN_HEADER = re.compile("블록|입고일|출고일")
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{4}")  # as a word of another alphabet comes out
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
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"line {line}: a zero byte is not text. Give JSON, CSV, TSV, a workbook, or a stack or stowage file."
        )
    # An old DOS program may end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked(data: bytes) -> str:
    """The encoding to try. Where the text fits none well, that is UTF-8, whose refusal names the line."""
    head = data[:4096]
    if head.count(0) > len(head) / 8:  # in UTF-16 every other byte of a digit or a comma is zero
        return "utf-16-le" if head[1::2].count(0) >= head[::2].count(0) else "utf-16-be"
    if _try(data, "utf-8") is not None:
        return "utf-8"
    korean, western = _try(data, "cp949"), _try(data, "cp1252")
    if korean is not None and _KOREAN_HEADER.search(korean):
        return "cp949"
    if _is_damaged_utf8(data):
        return "utf-8"
    if korean is not None and (western is None or _is_korean(korean, western)):
        name, label = "cp949", "CP949 (Korean)"
    elif western is not None and not _NOT_WESTERN.search(western):
        name, label = "cp1252", "Windows-1252"
    else:
        return "utf-8"
    notify(f"The file is not UTF-8, and is read as {label}. If its letters look wrong, give --encoding.")
    return name


def _is_damaged_utf8(data: bytes) -> bool:
    """Other encodings seldom make valid UTF-8 by chance."""
    text = data.decode(errors="replace")
    invalid = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - invalid >= 3 * invalid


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
