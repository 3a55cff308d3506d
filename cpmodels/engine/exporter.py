"""A formulation's model as the bytes of a file."""

from ortools.sat.python.cp_model import CpModel

from cpmodels.engine.linear import as_integer_program, as_proto
from cpmodels.engine.program_files import lp_lines, mps_lines
from cpmodels.engine.runner import size_of


def model_bytes(model: CpModel, suffix: str) -> tuple[bytes, dict[str, int]]:
    """The model as `.mps`, `.lp`, `.pbtxt` or `.pb`, with the numbers of variables and constraints in that file."""
    if suffix == ".pbtxt":
        return str(model.proto).encode(), size_of(model)
    proto = as_proto(model)
    if suffix == ".pb":
        return proto.SerializeToString(), size_of(model)
    program = as_integer_program(proto)
    lines = mps_lines(program) if suffix == ".mps" else lp_lines(program)
    size = {"variables": len(program.variable), "constraints": len(program.constraint)}
    return "".join(f"{line}\n" for line in lines).encode(), size
