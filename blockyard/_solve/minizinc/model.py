"""A `.mzn` file with its back end, as a solver."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from blockyard._solve.minizinc.driver import Interface, interface_of
from blockyard._solve.minizinc.solutions import Stream, require_outputs
from blockyard._solve.program import run_process
from instances.errors import InputError, listed
from instances.files.dzn import assignments, dzn_values, literal
from instances.instance import Instance
from instances.solving.answer import Answer, Option
from instances.solving.settings import Settings, require_known_options

_OWN_OPTIONS = ("solver", "free_search")
_PARAMETERS = tuple(dzn_values(Instance(periods=1, row_capacity=1, rows=[[]])))
_STREAMING = ("--output-mode", "json", "--output-objective", "--intermediate", "--statistics")


@dataclass(frozen=True)
class ModelFile:
    """A model that has been named, but not yet looked at."""

    path: Path

    @classmethod
    def named(cls, name: str) -> "ModelFile":
        """The model at a path."""
        path = Path(name).expanduser().absolute()
        if not path.is_file():
            raise InputError(f'The model "{name}" is no file. Check its path.')
        return cls(path)

    def load(self, options: Mapping[str, Option]) -> "MiniZinc":
        """Each parameter of the model that the yard does not give must be an option."""
        name, interface = self.path.name, interface_of(self.path, str(options.get("solver") or "") or None)
        require_outputs(name, interface.outputs)
        if interface.method == "max":
            raise InputError(f"{name} maximises. Let it minimise the number of relocations.")
        own = sorted(interface.inputs.difference(_PARAMETERS))
        require_known_options(name, options, [*_OWN_OPTIONS, *own])
        if missing := [parameter for parameter in own if parameter not in options]:
            raise InputError(
                f"{name} has no value for {listed(missing)}. A yard gives {', '.join(_PARAMETERS)}. "
                f"Give any other parameter as an option, as in {name}[{missing[0]}=1]."
            )
        return MiniZinc(interface)


@dataclass(frozen=True)
class MiniZinc:
    """A model that is ready to solve."""

    interface: Interface

    @property
    def handles_move_limits(self) -> bool:
        """A model that does not ask for the limit cannot keep to it."""
        return "move_limit" in self.interface.inputs

    @property
    def declared_files(self) -> tuple[Path, ...]:
        """The files by which a campaign knows it."""
        return tuple(file for file, _ in self.interface.files)

    def __call__(self, instance: Instance, settings: Settings) -> Answer:
        settings.report(Answer(statistics={"tools": self.interface.tools}))
        values = dzn_values(instance) | {name: literal(value) for name, value in settings.options.items()}
        data = assignments({name: value for name, value in values.items() if name in self.interface.inputs})
        stream = Stream(instance, settings, minimises=self.interface.method == "min")
        run_process([*self.interface.command, *self._flags(settings)], "yard.dzn", data, settings, stream.answer_in)
        return Answer()

    def _flags(self, settings: Settings) -> list[str]:
        """A back end is given only the standard flags that it says it has."""
        wanted = {"-p": [str(settings.workers)], "-r": [str(settings.seed % 2**31)]}
        wanted |= {"-f": []} if settings.options.get("free_search") else {}
        offered = (word for flag, value in wanted.items() if flag in self.interface.flags for word in (flag, *value))
        milliseconds = min(max(1, round(1000 * settings.remaining())), 2**31 - 1)
        return [*_STREAMING, "--time-limit", str(milliseconds), *offered]
