"""The command `export`."""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.finishing import finish
from blockyard._console.flags import Reader, reads_yards
from blockyard._console.output import working
from blockyard._export.export import export
from blockyard._solve.console import SolverName
from instances.files.disk import require_writable

app = Typer()


@command(app, "export example:walkthrough --solver slots -o model.mps")
@reads_yards
def export_command(
    read: Reader,
    file: flags.YardFile,
    out: Annotated[Path, Option("--out", "-o", help="The model's file: .mps, .lp, or CP-SAT's .pbtxt or .pb.")],
    solver: SolverName = "stays",
    as_json: flags.Json = False,
) -> None:
    """Write a formulation's model as MPS, LP or for CP-SAT."""
    require_writable(out, *read.inputs(file))
    with working("Exporting"):
        size = export(read(file), out, solver)
    finish(size, lambda: f"Wrote {out}: {size.variables:,} variables, {size.constraints:,} constraints", as_json)
