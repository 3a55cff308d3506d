"""The base of everything that is saved as JSON: strict fields, one-sentence errors, a readable layout."""

import json
from functools import singledispatch
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictStr, ValidationError
from pydantic_core import ErrorDetails

from instances.errors import InputError, shortened
from instances.plain import plain


def _digits(value: object) -> object:
    return str(value) if type(value) is int else value


_Id = Annotated[StrictStr, Field(min_length=1)]
BlockId = Annotated[_Id, BeforeValidator(_digits, json_schema_input_type=_Id | int)]

_EXPECTED = {
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text",
    "string_unicode": "valid Unicode text",
    "string_too_short": "text that is not empty",
    "tuple_type": "a list",
    "dict_type": "an object",
    "model_type": "an object",
}


class Part(BaseModel):
    """A frozen record inside a document. An unknown key is refused, since ignoring it could drop a constraint."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Document(Part):
    """A record that stands alone in a file. Building one from bad values raises `InputError`."""

    def __init__(self, /, **document: Any) -> None:
        try:
            super().__init__(**{key: plain(value, depth=1) for key, value in document.items()})
        except ValidationError as error:
            faults = error.errors(include_url=False)
            # A misspelt key also shows as a missing one, and the misspelling is the better message.
            first = min(faults, key=lambda fault: (fault["loc"] != ("format",), fault["type"] != "extra_forbidden"))
            raise InputError(_explain(first, list(type(self).model_fields))) from None

    def to_dict(self) -> dict[str, Any]:
        """The document as plain lists and dictionaries."""
        return self.model_dump(mode="json")

    def to_json(self) -> str:
        """The text of the document's file, which is also what `--json` prints."""
        return lay_out(self.to_dict())

    def _repr_html_(self) -> str | None:
        return as_html(self)


@singledispatch
def as_html(document: Document) -> str | None:
    """What Jupyter shows. The views lie in a layer above this one, and register themselves here."""
    return None


def lay_out(value: object, indent: str = "") -> str:
    """JSON with a line for each row, window or step, rather than for each number."""
    flat = json.dumps(value, ensure_ascii=False)
    if len(flat) + len(indent) <= 100 and indent:
        return flat
    inner = indent + "  "
    if isinstance(value, dict) and value and "period" not in value:
        lines = (f"{inner}{json.dumps(key, ensure_ascii=False)}: {lay_out(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], list | dict):
        return "[\n" + ",\n".join(inner + lay_out(item, inner) for item in value) + f"\n{indent}]"
    return flat


def _explain(fault: ErrorDetails, keys: list[str]) -> str:
    path = [part for part in fault["loc"] if part != "[key]"]
    place = "".join(
        shortened(str(part)) if not depth else f"[{shortened(json.dumps(part, ensure_ascii=False))}]"
        for depth, part in enumerate(path)
    )
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "value_error":
        return f"{place}: {context['error']}" if place else str(context["error"])
    if kind == "extra_forbidden":
        known = f" The keys are {', '.join(keys)}." if len(path) == 1 else ""
        return f"{place}: unknown key. Correct or remove it.{known}"
    if kind == "missing":
        return f"{place}: this key is missing. Add it."
    found = fault["input"]
    shown = "a list" if isinstance(found, list | tuple) else "an object" if isinstance(found, dict) else repr(found)
    if path == ["format"] and kind == "literal_error":
        return f"format: {shortened(shown)} is not {context['expected']}. Check the file, or upgrade Blockyard."
    wanted = _EXPECTED.get(kind, fault["msg"].removeprefix("Input should be "))
    return f"{place}: found {shortened(shown)}, but it must be {wanted}."
