"""A campaign on disk: `campaign.json` lists its runs, `runs/` holds the finished ones, `instances/` their yards."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer

from blockyard._bench.tracking import digest
from instances.document import Document, Part
from instances.errors import InputError, listed, located, notify
from instances.files.disk import AnyPath, make_folder, read_bytes, write_atomically
from instances.files.encoding import decode
from instances.files.jsonfile import parse_document
from instances.files.reading import read_instance
from instances.files.writing import write_instance
from instances.instance import Instance
from instances.result import Result

_Hash = Annotated[str, Field(pattern="^[0-9a-f]+$")]
_Saved = TypeVar("_Saved", bound=Document)


class Entry(Part):
    """A planned run. Its `key` is a hash of all that could change its outcome, and names its file."""

    key: _Hash
    instance: str
    instance_hash: _Hash
    solver: str
    seed: int


class Run(Document):
    """A finished run. It has either a `result`, or a `failure` (a kind, as in `conform`) with its `message`.

    `seconds` is the time that a failed run took, where that is known.
    """

    format: Literal["blockyard-run/1"] = "blockyard-run/1"
    instance: str
    instance_hash: _Hash
    solver: str
    solver_hash: str | None
    seed: int
    time_limit: float
    memory_limit: int
    workers: int
    versions: dict[str, str]
    hardware: dict[str, Any]
    failure: str | None = None
    message: str | None = None
    result: Result | None = None
    seconds: float | None = None

    @model_serializer(mode="wrap")
    def _without_unknown_seconds(self, serialise: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        """It has no return type, since pydantic would put that into the schema in place of the fields."""
        return {key: value for key, value in serialise(self).items() if key != "seconds" or value is not None}


class Relaxation(Document):
    """The optimum of a formulation's linear relaxation on one yard, or else a `message` that says why there is none."""

    format: Literal["blockyard-relaxation/1"] = "blockyard-relaxation/1"
    instance_hash: _Hash
    solver: str
    solver_hash: str | None
    time_limit: float
    value: float | None = None
    seconds: float | None = None
    message: str | None = None


class _Listing(Document):
    format: Literal["blockyard-campaign/1"] = "blockyard-campaign/1"
    runs: tuple[Entry, ...]


@dataclass(frozen=True)
class Campaign:
    """A campaign's finished runs, their yards by name, and how many planned runs are `missing`.

    `relaxations` are by the yard's name and the solver. `bench` sets `reused`, the runs that it did not make again.
    """

    folder: Path
    runs: tuple[Run, ...]
    instances: dict[str, Instance]
    missing: int
    relaxations: dict[tuple[str, str], Relaxation] = field(default_factory=dict)
    reused: int | None = None

    @property
    def solvers(self) -> list[str]:
        """The solvers, in the order in which they were named."""
        return list(dict.fromkeys(run.solver for run in self.runs))

    def renamed(self, names: Mapping[str, str]) -> "Campaign":
        """A copy for tables and plots, in which some solvers have the names that are given for them."""
        if unknown := [solver for solver in names if solver not in self.solvers]:
            raise InputError(f'--name: the campaign has no solver "{unknown[0]}". Choose from {listed(self.solvers)}.')
        shown = {solver: str(names.get(solver, solver)).strip() for solver in self.solvers}
        if len(set(shown.values())) < len(shown) or not all(shown.values()):
            raise InputError("--name: a name is empty, or two solvers would have one. Give each a name of its own.")
        runs = tuple(run.model_copy(update={"solver": shown[run.solver]}) for run in self.runs)
        relaxations = {(yard, shown[solver]): found for (yard, solver), found in self.relaxations.items()}
        return replace(self, runs=runs, relaxations=relaxations)

    def relaxation_of(self, run: Run) -> float | None:
        """The linear relaxation's optimum for a run's solver and yard: ours, or else the solver's own statistic."""
        if (found := self.relaxations.get((run.instance, run.solver))) is not None:
            return found.value
        stated = run.result.statistics.get("relaxation") if run.result else None
        return float(stated) if isinstance(stated, int | float) else None


def read_campaign(folder: AnyPath) -> Campaign:
    """Open a campaign folder, finished or not."""
    folder = Path(folder)
    if not (folder / "campaign.json").is_file():
        raise InputError(f"{folder}: there is no campaign here. Give the folder that bench was given as --out.")
    entries = _entries(folder)
    runs = tuple(run for entry in entries if (run := saved_run(folder, entry)))
    hashes = {run.instance: run.instance_hash for run in runs}
    instances = {name: read_instance(folder / "instances" / f"{content}.json") for name, content in hashes.items()}
    relaxations = {
        (run.instance, run.solver): found
        for run in runs
        if (found := saved_relaxation(folder, run.instance_hash, run.solver, run.solver_hash))
    }
    return Campaign(folder, runs, instances, len(entries) - len(runs), relaxations)


def enrol(
    folder: Path, entries: list[Entry], yards: Iterable[tuple[str, Instance]], codes: dict[str, str | None]
) -> None:
    """Add runs to a campaign. They displace those of an older yard or solver of the same name, whose files stay."""
    hashes = {entry.instance: entry.instance_hash for entry in entries}
    slots = {(entry.instance, entry.solver, entry.seed) for entry in entries}

    def still_holds(old: Entry) -> bool:
        yard_changed = hashes.get(old.instance, old.instance_hash) != old.instance_hash
        if yard_changed or (old.instance, old.solver, old.seed) in slots:
            return False
        run = saved_run(folder, old)
        return run is not None and codes.get(old.solver, run.solver_hash) == run.solver_hash

    earlier = list(filter(still_holds, _entries(folder))) if (folder / "campaign.json").exists() else []
    make_folder(folder / "runs")
    for content, instance in yards:
        write_instance(instance, make_folder(folder / "instances") / f"{content}.json")
    write_atomically(folder / "campaign.json", _Listing(runs=earlier + entries).to_json() + "\n")


def save_run(folder: Path, entry: Entry, run: Run) -> None:
    """Put a finished run on disk."""
    write_atomically(folder / "runs" / f"{entry.key}.json", run.to_json() + "\n")


def saved_run(folder: Path, entry: Entry) -> Run | None:
    """The run, if it is finished."""
    return _read_if_sound(folder / "runs" / f"{entry.key}.json", Run, "blockyard-run/1")


def save_relaxation(folder: Path, found: Relaxation) -> None:
    """Put a linear relaxation on disk."""
    path = _relaxation_path(folder, found.instance_hash, found.solver, found.solver_hash)
    make_folder(path.parent)
    write_atomically(path, found.to_json() + "\n")


def saved_relaxation(folder: Path, instance_hash: str, solver: str, solver_hash: str | None) -> Relaxation | None:
    """The linear relaxation, if it has been tried."""
    path = _relaxation_path(folder, instance_hash, solver, solver_hash)
    return _read_if_sound(path, Relaxation, "blockyard-relaxation/1")


def set_aside(folder: Path, solvers: Collection[str]) -> None:
    """Move all that is saved of these solvers into `replaced/`. No later command can then take it for finished work."""
    if not solvers:
        return
    target = next(path for number in count(1) if not (path := folder / "replaced" / str(number)).exists())
    for path in [*folder.glob("runs/*.json"), *folder.glob("relaxations/*.json")]:
        solver = None
        with suppress(InputError):  # a damaged file is never reused anyway
            solver = parse_document(decode(read_bytes(path)), "blockyard-run/1").get("solver")
        if isinstance(solver, str) and solver in solvers:
            try:
                path.rename(make_folder(target / path.parent.name) / path.name)
            except OSError as error:
                raise InputError(f"{path}: cannot be moved: {error.strerror}. Check the folder's rights.") from None


def _relaxation_path(folder: Path, instance_hash: str, solver: str, solver_hash: str | None) -> Path:
    return folder / "relaxations" / f"{digest(repr((instance_hash, solver, solver_hash)))}.json"


def _read_if_sound(path: Path, kind: type[_Saved], version: str) -> _Saved | None:
    """A damaged file counts as missing, so that bench makes it again."""
    try:
        return _read(path, kind, version) if path.exists() else None
    except InputError as error:
        notify(f"{error} This run counts as missing.")
        return None


def _entries(folder: Path) -> tuple[Entry, ...]:
    return _read(folder / "campaign.json", _Listing, "blockyard-campaign/1").runs


def _read(path: Path, kind: type[_Saved], version: str) -> _Saved:
    data = read_bytes(path)
    with located(path):
        return kind(**parse_document(decode(data), version))
