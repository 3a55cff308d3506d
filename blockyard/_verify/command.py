"""The commands `reduce` and `verify`."""

from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.finishing import finish, finish_with_instance, try_saving
from blockyard._console.output import working
from blockyard._solve.console import SolverName
from blockyard._verify.registry import BUILT_IN, reduce
from blockyard._verify.result import save_certificates
from blockyard._verify.text import verification_text
from blockyard._verify.verify import verify
from instances.files.disk import make_folder

ReductionName = Annotated[str, Option("--reduction", help=f"{', '.join(BUILT_IN)} or file.py:function.")]

app = Typer()


@command(app, "reduce --permutation 3,1,4,2 -q 2 -r 2 -o yard.json")
def reduce_command(
    permutation: flags.Permutation,
    q: flags.SetSize,
    r: flags.SetCount,
    reduction: ReductionName = "theorem1",
    out: flags.InstanceOut = None,
    as_json: flags.Json = False,
) -> None:
    """Build the yard of a mutual exclusion scheduling problem."""
    with working("Reducing"):
        instance = reduce(permutation or "", q or 0, r or 0, reduction)
    finish_with_instance(instance, out, as_json)


@command(app, "verify --max-size 4")
def verify_command(
    permutation: flags.Permutation = None,
    q: flags.SetSize = None,
    r: flags.SetCount = None,
    max_size: Annotated[int | None, Option(help="Try every case up to this size.")] = None,
    random: Annotated[int | None, Option(help="Try so many planted cases; q is 6 and r is s/q unless given.")] = None,
    size: Annotated[str | None, Option(help="The size of the planted cases, as in 18 or 12-30.")] = None,
    case: Annotated[str | None, Option(metavar="SIZE:NUMBER", help="Try one case of any source problem.")] = None,
    seed: flags.Seed = 0,
    reduction: ReductionName = "theorem1",
    solver: SolverName = "exhaustive",
    cross_check: Annotated[str | None, Option(metavar="SOLVER", help="A second solver, which must agree.")] = None,
    time_limit: flags.TimeLimit = 60,
    workers: flags.Workers = None,
    scheduler: flags.Scheduler = None,
    out: Annotated[Path | None, Option("--out", "-o", help="Save the case or counterexample in this folder.")] = None,
    as_json: flags.Json = False,
) -> None:
    """Check a reduction on one case or many, with certificates."""
    if out:
        make_folder(out)
    with working("Verifying") as display:
        found = verify(
            *(permutation, q, r),
            max_size=max_size,
            random=random,
            size=None if size is None else flags.numbers("--size", size),
            seed=seed,
            reduction=reduction,
            solver=solver,
            cross_check=cross_check,
            time_limit=time_limit,
            workers=workers,
            scheduler=scheduler,
            on_progress=display.counting,
            case=case,
        )
    code = 1 if found.failures else 3 if found.undecided else 0
    if out and not try_saving(lambda: save_certificates(found, out, time_limit)):
        code = 2
    finish(found, lambda: verification_text(found), as_json, code)
