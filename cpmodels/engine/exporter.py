"""A formulation's model as the bytes of a file."""

from google.protobuf import text_format
from ortools.linear_solver import pywraplp
from ortools.sat.cp_model_pb2 import CpModelProto
from ortools.sat.python.cp_model import CpModel

from cpmodels.engine.linear import as_integer_program
from cpmodels.engine.runner import size_of


def model_bytes(model: CpModel, suffix: str) -> tuple[bytes, dict[str, int]]:
    """The model as `.mps`, `.lp`, `.pbtxt` or `.pb`, with the numbers of variables and constraints in that file."""
    text = str(model.proto)
    if suffix == ".pbtxt":
        return text.encode(), size_of(model)
    proto = text_format.Parse(text, CpModelProto())
    if suffix == ".pb":
        return proto.SerializeToString(), size_of(model)
    program = as_integer_program(proto)
    options = pywraplp.ModelExportOptions()
    options.show_unused_variables = True
    write = pywraplp.ExportModelAsMpsFormat if suffix == ".mps" else pywraplp.ExportModelAsLpFormat
    size = {"variables": len(program.variable), "constraints": len(program.constraint)}
    return write(program, options).encode(), size
