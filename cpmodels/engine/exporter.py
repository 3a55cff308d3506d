"""A formulation's model as the bytes of a file."""

import ortools.linear_solver.pywraplp as pywraplp
from ortools.sat.python.cp_model import CpModel

from cpmodels.engine.linear import as_integer_program, as_proto
from cpmodels.engine.runner import size_of


def model_bytes(model: CpModel, suffix: str) -> tuple[bytes, dict[str, int]]:
    """The model as `.mps`, `.lp`, `.pbtxt` or `.pb`, with the numbers of variables and constraints in that file."""
    if suffix == ".pbtxt":
        return str(model.proto).encode(), size_of(model)
    proto = as_proto(model)
    if suffix == ".pb":
        return proto.SerializeToString(), size_of(model)
    program = as_integer_program(proto)
    options = pywraplp.ModelExportOptions()
    options.show_unused_variables = True
    write = pywraplp.ExportModelAsMpsFormat if suffix == ".mps" else pywraplp.ExportModelAsLpFormat
    size = {"variables": len(program.variable), "constraints": len(program.constraint)}
    return write(program, options).encode(), size
