"""The command `convert`."""

from typer import Typer

from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.finishing import finish_with_instance
from blockyard._console.flags import Reader, reads_yards
from instances.files.disk import require_writable

app = Typer()


@command(app, "convert example:schedule --rows 3 --row-capacity 4 -o yard.json")
@reads_yards
def convert_command(
    read: Reader, file: flags.YardFile, out: flags.InstanceOut = None, as_json: flags.Json = False
) -> None:
    """Read any supported file, and write it as JSON or as a table."""
    if out:
        require_writable(out, *read.inputs(file))
    finish_with_instance(read(file), out, as_json)
