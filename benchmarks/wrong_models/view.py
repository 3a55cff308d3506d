"""The example formulation, opened up so that a restriction can be added to it."""

import runpy
from itertools import product
from pathlib import Path

import blockyard

positions = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "my_formulation.py"))["positions"]


class View:
    """The variables of `positions` for one yard. Rows and positions count from 0, and period 0 is the start."""

    def __init__(self, yard: blockyard.Instance) -> None:
        self.yard, self.built = yard, positions.build(yard)
        self.model, self.add = self.built.model, self.built.model.add
        self.blocks, self.periods = yard.blocks, range(1, yard.periods + 1)
        self.rows, self.positions = range(len(yard.rows)), range(yard.row_capacity)
        self._index = {variable.name: k for k, variable in enumerate(self.model.proto.variables)}

    def _variable(self, *name: object):
        index = self._index.get("_".join(map(str, name)))
        return 0 if index is None else self.model.get_bool_var_from_proto_index(index)

    def at(self, block: str, period: int, row: int, position: int):
        """1 if the block ends the period in that slot."""
        if period == 0:
            return int(self.yard.rows[row][position : position + 1] == (block,))
        return self._variable("at", block, period, row, position)

    def in_row(self, block: str, period: int, row: int):
        return sum(self.at(block, period, row, position) for position in self.positions)

    def height(self, period: int, row: int):
        return sum(self.in_row(block, period, row) for block in self.blocks)

    def moved(self, block: str, period: int):
        return self._variable("moved", block, period)

    def stored(self, block: str, period: int):
        return self._variable("stored", block, period)

    def retrieved(self, block: str, period: int):
        return self._variable("retrieved", block, period)

    def each(self):
        """Every block with every period."""
        return product(self.blocks, self.periods)

    def deadline(self, block: str) -> int:
        return self.yard.retrieve.get(block, [self.yard.periods + 1])[-1]
