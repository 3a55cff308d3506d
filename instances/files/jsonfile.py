"""Strict JSON: no repeated key, no NaN, no nesting without end."""

import json
from typing import Any, NoReturn

from instances import limits
from instances.errors import InputError, shortened

# More lists and objects than any yard within the limits needs. Parsing them all could take gigabytes.
_MOST_CONTAINERS = 4_000_000


def parse_document(text: str, expected: str) -> dict[str, Any]:
    """The object in a JSON text. It must have a `format`; `expected` is the one to suggest."""
    if text.count("[") + text.count("{") > _MOST_CONTAINERS:
        raise InputError(f"the file is past the limit of {_MOST_CONTAINERS:,} lists and objects. Split it into parts.")
    try:
        document = json.loads(text, object_pairs_hook=_unique, parse_constant=_refuse_constant)
    except json.JSONDecodeError as error:
        cause = f"{error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}"
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}. Correct it.") from None
    except RecursionError:
        raise InputError(f"nesting is past the limit of {limits.NESTING} levels. Flatten it.") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits. Put it in quotes if it is an id.") from None
    if not isinstance(document, dict):
        raise InputError(f'the JSON is not an object. Write {{"format": "{expected}", ...}}.')
    if "format" not in document:
        raise InputError(f'format: this key is missing. Add "format": "{expected}".')
    return document


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    limits.require_within_limits(blocks=len(pairs))  # no object needs more keys than a yard has blocks
    document: dict[str, Any] = {}
    for key, value in pairs:
        if key in document:
            raise InputError(f'the key "{shortened(key)}" is repeated in one object. Keep one.')
        document[key] = value
    return document


def _refuse_constant(name: str) -> NoReturn:
    raise InputError(f"{name} is not a JSON number. Write a finite number.")
