"""The command `schema`."""

from typing import Annotated

from typer import Argument, Typer

from blockyard._console.declaring import command
from blockyard._console.output import say_json
from blockyard._schema.schema import json_schema
from instances.document import lay_out

app = Typer()


@command(app, "schema instance")
def schema_command(
    document: Annotated[str, Argument(metavar="FORMAT", help="instance, plan or result.")] = "instance",
) -> None:
    """Print the JSON Schema of a file format."""
    say_json(lay_out(json_schema(document)))
