"""CP-SAT's parameters, from a solver's options."""

import sys
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from google.protobuf import text_format
from ortools.sat.python.cp_model import CpSolver
from ortools.sat.sat_parameters_pb2 import SatParameters

from instances.errors import InputError
from instances.solving.answer import Option

_ABORTING = ("check_drat_proof", "output_drat_proof")


def default_parameters(workers: int, seed: int) -> dict[str, Option]:
    """With few workers CP-SAT leaves out its strongest relaxation and its core search, unless they are asked for."""
    parameters: dict[str, Option] = {"num_workers": workers, "random_seed": seed % 2**31}
    if workers == 1:
        parameters["linearization_level"] = 2
    elif workers < 8:
        parameters["subsolvers"] = "max_lp+core"
    return parameters


def make_solver(parameters: Mapping[str, Option]) -> CpSolver:
    """A solver with these parameters, whose log goes to standard error. A list is written `max_lp+core`."""
    solver = CpSolver()
    for name, value in parameters.items():
        solver.parameters.merge_text_format(_as_text(name, value))
    if solver.parameters.num_search_workers:  # the older name; CP-SAT refuses to have both
        solver.parameters.clear_num_workers()
    solver.parameters.catch_sigint_signal = False  # its handler would replace Python's for good
    solver.parameters.log_to_stdout = False
    solver.log_callback = lambda line: print(line, file=sys.stderr)
    return solver


def require_parameters(parameters: Mapping[str, Option], other_options: Sequence[str]) -> None:
    """Refuse what CP-SAT does not know. A misspelt name may have been meant for one of the `other_options`."""
    for name, value in parameters.items():
        _as_text(name, value, other_options)


def _as_text(name: str, value: Option, other_options: Sequence[str] = ()) -> str:
    fields = SatParameters.DESCRIPTOR.fields_by_name
    if name not in fields:
        near = get_close_matches(name, [*fields, *other_options], 3)
        choices = ", ".join([*other_options, "any CP-SAT parameter"])
        advice = f"Did you mean {' or '.join(near)}?" if near else f"Choose from {choices}."
        raise InputError(f'There is no option or CP-SAT parameter "{name}". {advice}')
    if name in _ABORTING and value:
        raise InputError(f"The CP-SAT parameter {name} makes it abort the whole process. Leave it out.")
    field = fields[name]
    words = str(value).split("+") if field.is_repeated else [str(value)]
    text = " ".join(f'{name}: "{word}"' if field.type == field.TYPE_STRING else f"{name}: {word}" for word in words)
    try:
        return str(text_format.Parse(text, SatParameters()))
    except text_format.ParseError:
        kinds = {field.TYPE_BOOL: "true or false", field.TYPE_DOUBLE: "a number", field.TYPE_STRING: "plain text"}
        wanted = kinds.get(field.type, "a whole number")
        if field.enum_type:
            wanted = f"one of {', '.join(field.enum_type.values_by_name)}"
        raise InputError(f'The CP-SAT parameter {name} cannot be "{value}". Give {wanted}.') from None
