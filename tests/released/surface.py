"""Describes the public surface of whichever Blockyard is installed.

`python -m tests.released.surface > tests/data/released/COMMIT.json` freezes a release.
"""

import contextlib
import dataclasses
import hashlib
import inspect
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pydantic
import typer.main

import blockyard
import cli

JSON_COMMANDS = [
    "solve example:walkthrough --solver stays -o result.json",
    "check example:walkthrough result.json",
    "bound example:two-rows",
    "convert example:limit-costs-more",
    "generate --rows 2 --row-capacity 2 --periods 3 --fill 0.5",
    "reduce -p 2,1 -q 1 -r 2",
    "verify --max-size 2 --reduction as-printed",
    "conform wrong.py:wrong --cases 2",
    "export example:two-rows -o model.lp",
    "bench example:two-rows --solver two-phase --out campaign",
    "report campaign",  # experiment prints the same document
]
WRONG_SOLVER = "import blockyard\ndef wrong(instance, settings): return blockyard.Answer(lower_bound=9)\n"
PAPER_SIZE = {"rows": 13, "row_capacity": 7, "periods": 12}
RECIPES = [
    {**PAPER_SIZE, "fill": 0.9},
    {**PAPER_SIZE, "fill": 1.0, "turnover": 0.9, "leave_again": 0.5, "min_window": 1, "max_window": 1},
    # Under a tight move limit, some draws are thrown away. Which ones must not change either.
    {**PAPER_SIZE, "fill": 0.7, "move_limit": 6},
    {**PAPER_SIZE, "fill": 0.7, "move_limit": 9},
    {"rows": 5, "row_capacity": 5, "periods": 170, "fill": 0.88, "blocks": 80},
    {"rows": 3, "row_capacity": 4, "periods": 30, "fill": 0.9, "blocks": 20, "move_limit": 4},
    {"rows": 3, "row_capacity": [4, 3, 2], "periods": 20, "fill": 0.9, "stay": 6, "lengths": [12, 30], "widths": 2},
    {**PAPER_SIZE, "fill": 0.7, "move_limit": 9, "lengths": [12, 30], "widths": 3, "early_moves": True},
]


def arguments(function):
    """Each public argument: where it may stand, whether it may be named, and its default."""
    if isinstance(function, type) and issubclass(function, pydantic.BaseModel):
        return {name: {"required": field.is_required()} for name, field in function.model_fields.items()}
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception that adds nothing to Python's own
        return {}
    return {
        parameter.name: {
            "position": None if parameter.kind == parameter.KEYWORD_ONLY else position,
            "kind": parameter.kind.name,
            "required": parameter.default is parameter.empty and not parameter.kind.name.startswith("VAR_"),
            "default": None if callable(parameter.default) else re.sub(" at 0x[0-9a-f]+", "", repr(parameter.default)),
        }
        for position, parameter in enumerate(parameters)
        if not parameter.name.startswith("_")
    }


def attributes(kind):
    """A class's own fields, properties and methods, each method with its arguments."""
    fields = list(getattr(kind, "model_fields", ())) if issubclass(kind, pydantic.BaseModel) else []
    fields += [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    found = {name: {} for name in fields}
    for base in kind.__mro__:
        if not base.__module__.startswith(("builtins", "pydantic")):
            for name in vars(base).keys() - found.keys() - {"model_config"}:
                member = getattr(kind, name, None)
                found[name] = arguments(member) if inspect.isroutine(member) else {}
    return {name: found[name] for name in sorted(found) if not name.startswith("_")}


def describe(value):
    kind = value if isinstance(value, type) else type(value)
    return {
        "arguments": arguments(value) if callable(value) else {},
        "attributes": {} if inspect.isfunction(value) else attributes(kind),
        "bases": [base.__name__ for base in kind.__mro__[1:]] if issubclass(kind, Exception) else [],
    }


def names():
    return {name: describe(getattr(blockyard, name)) for name in blockyard.__all__}


def returned_values():
    """Types that have no public name, but that a program meets inside what it is given."""
    yard = blockyard.example("walkthrough")
    trace, plan = blockyard.trace_two_phase(yard), blockyard.solve(yard, "two-phase").plan
    refuted = blockyard.verify(max_size=2, reduction="as-printed")
    values = {
        "Plan.steps[0]": plan.steps[0],
        "Plan.steps[0].place[0]": plan.steps[0].place[0],
        "Move.source": blockyard.replay(yard, plan)[0].source,
        "Trace.rounds[0]": trace.rounds[0],
        "Trace.rounds[0].served[0]": trace.rounds[0].served[0],
        "Trace.assignments[0]": trace.assignments[0],
        "Verification.counterexample": refuted.counterexample,
        "Verification.case": refuted.case,
        "find_overflow()": blockyard.find_overflow(blockyard.example("overfull")),
        "solve_mes()": blockyard.solve_mes(blockyard.Problem((1,), 1, 1)),
    }
    return {name: describe(value) for name, value in values.items()}


def commands():
    """Each command's arguments by their place, and its flags by each of their spellings."""
    group = typer.main.get_command(cli.app)
    found = {}
    for name, command in {"": group, **group.commands}.items():
        found[name] = {}
        places = iter(range(1, 99))
        for parameter in command.params:
            facts = {
                "required": parameter.required,
                "default": repr(parameter.default),
                "repeatable": parameter.multiple or parameter.nargs == -1,
            }
            spellings = parameter.opts if parameter.opts[0].startswith("-") else [f"argument {next(places)}"]
            found[name] |= dict.fromkeys(spellings, facts)
    return found


def choices():
    """The names that flags take."""
    with tempfile.TemporaryDirectory() as folder:
        files = [path.name for path in blockyard.copy_examples(folder)]
    suites = {name: [digest(yard) for yard in blockyard.suite(name)] for name in ("table1", "limited", "dense")}
    suites |= {name: [digest(yard) for yard in blockyard.suite(name)] for name in ("wide", "long", "calendar")}
    return {"solvers": blockyard.solver_names(), "examples": files, "suites": suites}


def key_paths(value, path=""):
    """`plan.steps[].period` and its like."""
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, f"{path}[]")}
    if not isinstance(value, dict):
        return set()
    return {found for key, item in value.items() for found in (f"{path}.{key}", *key_paths(item, f"{path}.{key}"))}


def printed_keys(run):
    """What `--json` prints. `run` takes the words of a command line in an empty folder, and gives its output."""
    Path("wrong.py").write_text(WRONG_SOLVER)
    return {line: sorted(key_paths(json.loads(run(*line.split(), "--json")))) for line in JSON_COMMANDS}


def digest(yard):
    return hashlib.sha256(yard.to_json().encode()).hexdigest()[:12]


def generated():
    """The whole file counts, with its `meta`, since a campaign knows a yard by the hash of its file."""
    return {
        json.dumps({**recipe, "seed": seed}): digest(blockyard.generate(**recipe, seed=seed))
        for recipe in RECIPES
        for seed in range(3)
    }


if __name__ == "__main__":

    def command_line(*words):
        return subprocess.run([sys.executable, "-m", "blockyard", *words], capture_output=True, text=True).stdout

    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        parts = (names, returned_values, commands, choices, generated)
        surface = {**{part.__name__: part() for part in parts}, "printed_keys": printed_keys(command_line)}
    lines = [
        f'"{title}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in part.items()) + "\n}"
        for title, part in surface.items()
    ]
    print("{" + ",\n".join(lines) + "}")
