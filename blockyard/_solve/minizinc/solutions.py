"""What MiniZinc prints, as answers. A solution gives either where each block is, or the plan's moves."""

import math
import sys
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from blockyard._solve.minizinc.driver import fault_text
from instances.errors import InputError, SolverError, counted, listed
from instances.instance import Instance
from instances.plan import Plan
from instances.solving.answer import Answer
from instances.solving.settings import Settings

_LAYOUTS, _MOVES = {"row", "position"}, {"retrieved_in", "put_row", "put_order"}
_SIZES = {"variables": "Vars", "constraints": "Constraints"}  # the ends of MiniZinc's names, as in flatIntVars
_Solution = dict[str, Any]


def require_outputs(name: str, outputs: Collection[str]) -> None:
    """Refuse a model from whose solutions no plan can be read."""
    if not (_LAYOUTS.issubset(outputs) or _MOVES.issubset(outputs)):
        raise InputError(
            f"{name} has no plan among its variables ({listed(outputs) or 'it has none'}). Declare the arrays row and "
            "position, or retrieved_in, put_row and put_order. If one is defined with =, mark each ::add_to_output."
        )


class Stream:
    """One run's reports. The bound is the model's objective, so it is believed only of a model that minimises."""

    def __init__(self, instance: Instance, settings: Settings, minimises: bool) -> None:
        self._instance, self._settings, self._minimises = instance, settings, minimises
        self._objective = 0
        self._warning: str | None = None

    def answer_in(self, _line: int, report: dict[str, Any]) -> Answer:
        """Raises `SolverError` for an error in the model, or a solution that is no plan."""
        match report.get("type"):
            case "solution":
                solution = report["output"]["json"]
                self._objective = solution.get("_objective", 0)
                return Answer(self._plan_in(solution))
            case "status":
                return self._conclusion(report["status"])
            case "statistics":
                return self._figures(report["statistics"])
            case "error":
                raise SolverError(fault_text(report))
            case "warning" if report.get("location") or report.get("stack"):  # the others are about libraries
                self._warning = self._warning or fault_text(report)
                print(f"MiniZinc warns: {fault_text(report)}", file=sys.stderr)
        return Answer()

    def _conclusion(self, status: str) -> Answer:
        if self._settings.expired():  # a back end that is stopped may take its search for finished
            return Answer()
        if status == "ERROR":
            raise SolverError("MiniZinc's back end failed. Its log says why.")
        if status == "UNSATISFIABLE":
            doubt = f" MiniZinc warns: {self._warning}" if self._warning else ""
            return Answer(infeasible=True, message=f"The model has no solution.{doubt}")
        return Answer(lower_bound=self._objective if status == "OPTIMAL_SOLUTION" and self._minimises else 0)

    def _figures(self, given: dict[str, Any]) -> Answer:
        statistics: dict[str, int] = {name: given[name] for name in ("nodes", "failures") if name in given}
        for name, end in _SIZES.items():
            if counts := [count for key, count in given.items() if key.startswith("flat") and key.endswith(end)]:
                statistics[name] = sum(counts)
        bound = given.get("objectiveBound")
        has_bound = self._minimises and isinstance(bound, int | float) and math.isfinite(bound)
        return Answer(lower_bound=given["objectiveBound"] if has_bound else 0, statistics=statistics)

    def _plan_in(self, solution: _Solution) -> Plan:
        try:
            return self._from_layouts(solution) if solution.keys() >= _LAYOUTS else self._from_moves(solution)
        except InputError as error:
            raise SolverError(f"Its solution is no plan. {error}", "invalid-plan") from None

    def _from_layouts(self, solution: _Solution) -> Plan:
        rows, positions = self._by_period(solution, "row"), self._by_period(solution, "position")
        layouts = {t: {block: (row, positions[t][block]) for block, row in rows[t].items()} for t in rows}
        return Plan.from_layouts(self._instance, layouts)

    def _from_moves(self, solution: _Solution) -> Plan:
        rows, order = self._by_period(solution, "put_row"), self._by_period(solution, "put_order")
        retrieve = defaultdict(list)
        for block, period in self._by_block(solution["retrieved_in"], "retrieved_in").items():
            if 1 <= period <= self._instance.periods:
                retrieve[period].append(block)
        place = {t: [(b, rows[t][b]) for b in sorted(rows[t], key=order[t].__getitem__) if rows[t][b]] for t in rows}
        return Plan.from_periods(retrieve, place)

    def _by_period(self, solution: _Solution, name: str) -> dict[int, dict[str, int]]:
        """An array by block and period. It is read from its end, since period 0 may stand in front."""
        lines, periods = solution[name], self._instance.periods
        if not all(isinstance(line, list) and len(line) in (periods, periods + 1) for line in lines):
            raise InputError(f"Declare {name} as an array[1..blocks, 0..periods], or over 1..periods.")
        return {t: self._by_block([line[t - periods - 1] for line in lines], name) for t in range(1, periods + 1)}

    def _by_block(self, values: list[Any], name: str) -> dict[str, int]:
        """An optional variable that is absent counts as 0."""
        blocks = self._instance.blocks
        if len(values) != len(blocks) or not all(value is None or type(value) is int for value in values):
            raise InputError(f"{name} must have whole numbers for {counted(len(blocks), 'block')}. Correct its type.")
        return {block: value or 0 for block, value in zip(blocks, values, strict=True)}
