"""A plan: what leaves in each period, and where the blockers and arrivals go."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, StrictInt

from instances.document import BlockId, Document, Part
from instances.instance import Instance
from instances.layouts import Layout, steps_between


class Placement(Part):
    """A block goes into a row, counted from 1."""

    block: BlockId
    row: StrictInt


class Step(Part):
    """One period of a plan. `place` is in the order in which the blocks go in."""

    period: StrictInt
    retrieve: Annotated[tuple[BlockId, ...], Field(fail_fast=True)] = ()
    place: Annotated[tuple[Placement, ...], Field(fail_fast=True)] = ()


class Plan(Document):
    """Steps that rise by period. Blockers and the cost follow from the rules, so a plan does not state them."""

    format: Literal["blockyard-plan/1"] = "blockyard-plan/1"
    steps: Annotated[tuple[Step, ...], Field(fail_fast=True)]

    @classmethod
    def from_periods(
        cls, retrieve: Mapping[int, Iterable[str]], place: Mapping[int, Iterable[tuple[str, int]]]
    ) -> Self:
        """Build a plan from the blocks retrieved in each period, and the (block, row) placed in each, in order."""
        steps = [
            {
                "period": period,
                "retrieve": list(retrieve.get(period, ())),
                "place": [{"block": block, "row": row} for block, row in place.get(period, ())],
            }
            for period in sorted({*retrieve, *place})
        ]
        return cls(steps=[step for step in steps if step["retrieve"] or step["place"]])

    @classmethod
    def from_layouts(cls, instance: Instance, layouts: Mapping[int, Layout] | Iterable[Layout]) -> Self:
        """Build a plan from where the blocks are at the end of each period. Period 0, the start, may be left out.

        A layout lists the rows as `Instance.rows` does, or maps each block to its (row, position), with row 0 for
        outside. In a dictionary of layouts, a period that is left out has no move.
        """
        return cls(steps=steps_between(instance, layouts))
