"""The command `generate`."""

from typing import Annotated

from typer import Option, Typer

from blockyard._console import flags
from blockyard._console.declaring import command
from blockyard._console.finishing import finish_with_instance
from blockyard._generate.generate import generate
from instances.generator import LEAVE_AGAIN, TURNOVER

Rows = Annotated[int, Option("--rows", help="The number of rows.")]
RowCapacity = Annotated[int, Option("--row-capacity", help="The slots in each row.")]
Periods = Annotated[int, Option("--periods", help="The number of periods.")]

app = Typer()


@command(app, "generate --rows 13 --row-capacity 7 --periods 12 --fill 0.9 -o yard.json")
def generate_command(
    rows: Rows,
    row_capacity: RowCapacity,
    periods: Periods,
    fill: Annotated[float, Option(help="The share of the slots that are full at the start.")],
    turnover: Annotated[float, Option(help="The share that leaves; as many come.", show_default="1/3")] = TURNOVER,
    leave_again: Annotated[float, Option(help="The share of the arrivals that leave too.")] = LEAVE_AGAIN,
    min_window: Annotated[int, Option(help="The fewest periods in a window.")] = 2,
    max_window: Annotated[int, Option(help="The most periods in a window.")] = 4,
    move_limit: Annotated[int | None, Option(help="The most moves in a period.")] = None,
    blocks: Annotated[int | None, Option(help="Start empty, and have so many come and go on fixed dates.")] = None,
    stay: Annotated[float | None, Option(help="Keep it at its fill, with stays of so many periods on average.")] = None,
    seed: flags.Seed = 0,
    out: flags.InstanceOut = None,
    as_json: flags.Json = False,
) -> None:
    """Draw a random yard that has a plan."""
    instance = generate(
        *(rows, row_capacity, periods, fill),
        turnover=turnover,
        leave_again=leave_again,
        min_window=min_window,
        max_window=max_window,
        move_limit=move_limit,
        blocks=blocks,
        seed=seed,
        stay=stay,
    )
    finish_with_instance(instance, out, as_json)
