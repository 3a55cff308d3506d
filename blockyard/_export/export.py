"""`export`: a formulation's model as a file for another solver."""

from pathlib import Path

from blockyard._solve.registry import choose
from cpmodels.engine.formulation import TooLarge
from cpmodels.engine.solver import ModelSolver
from instances.document import Document
from instances.errors import InputError, SolverError, users_traceback
from instances.files.disk import AnyPath, require_writable, write_atomically
from instances.instance import Instance
from instances.solving.settings import Solver

_SUFFIXES = (".mps", ".lp", ".pbtxt", ".pb")


class ModelSize(Document):
    """The size of an exported model."""

    variables: int
    constraints: int


def export(instance: Instance, path: AnyPath, solver: str | Solver = "stays") -> ModelSize:
    """Write a formulation as `.mps`, `.lp`, or CP-SAT's own `.pbtxt` (text) or `.pb` (binary), by the path's suffix."""
    suffix = Path(path).suffix.lower()
    if suffix not in _SUFFIXES:
        raise InputError(f"{path}: the suffix names no model format. End the name with {', '.join(_SUFFIXES)}.")
    require_writable(path)
    choice = choose(solver)
    loaded = choice.load()
    if not isinstance(loaded, ModelSolver):
        raise InputError(
            f"{choice.label} is not a formulation, so it has no model to export. "
            "Choose stays, slots, or a function marked with @blockyard.formulation."
        )
    if refusal := choice.refusal(loaded, instance, "Its model would lose that. Use stays or slots."):
        raise InputError(refusal)
    from cpmodels.engine.exporter import model_bytes
    from cpmodels.engine.runner import build_checked

    try:
        model = build_checked(loaded.builder(choice.options), instance).model
    except TooLarge as error:
        raise InputError(str(error)) from None
    except SolverError:
        raise
    except Exception as error:
        raise SolverError(f"The formulation {choice.label} raised an exception.\n{users_traceback(error)}") from None
    if fault := model.validate():
        raise SolverError(f"The model of {choice.label} is invalid: {fault}")
    data, size = model_bytes(model, suffix)
    write_atomically(path, data)
    return ModelSize(**size)
