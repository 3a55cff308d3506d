"""JSON Schemas of the saved formats."""

from typing import Any

from instances.certificate import Certificate
from instances.document import Document
from instances.errors import InputError
from instances.instance import Instance
from instances.plan import Plan
from instances.result import Result

_DOCUMENTS: dict[str, type[Document]] = {
    "instance": Instance,
    "plan": Plan,
    "result": Result,
    "certificate": Certificate,
}


def json_schema(document: str = "instance") -> dict[str, Any]:
    """The JSON Schema of `instance`, `plan`, `result` or `certificate`. Rules across fields need the reader."""
    if document not in _DOCUMENTS:
        raise InputError(f'There is no format "{document}". Choose from {", ".join(_DOCUMENTS)}.')
    schema = _DOCUMENTS[document].model_json_schema()
    for name, field in _DOCUMENTS[document].model_fields.items():
        if field.exclude:  # it is never saved
            del schema["properties"][name]
    schema["required"] = ["format", *schema["required"]]
    if document == "instance":  # either key says how much a row holds
        schema["required"].remove("row_capacity")
        schema["anyOf"] = [{"required": ["row_capacity"]}, {"required": ["row_lengths"]}]
        schema["dependentRequired"] = {"lengths": ["row_lengths"]}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
