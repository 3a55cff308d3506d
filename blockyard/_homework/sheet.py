"""A student's sheet. It is all that a student needs, and names the blocks as the lesson does."""

from blockyard._console.text import instance_text, table
from instances.errors import counted
from instances.instance import Instance
from instances.plan import Plan
from reductions.mes import Problem

_SHEET = """\
Case {number}

The permutation is p = ({order}).
Two of its numbers are joined by an edge if the larger one comes first.

Can the numbers 1 to {s} be split into at most r = {r} sets, with at most q = {q} numbers in each set,
and with no edge inside a set?

The answer is yes exactly if the yard below has a plan with {budget}.

The rules of the yard:
  - A row fills from its inner end, with no gap, and has {capacity} slots. It is open only on the right.
  - In each period, the blocks that are due to leave are retrieved. Every block in front of one must come out too.
    Such a block is a blocker, and costs one relocation. No other block may be moved.
  - Then the blockers and any blocks that arrive go in, in any order, to any rows with room. None stays outside.

{yard}

Hand in one new file, whose name begins with {number}. It holds one of these:

  - A split, in {number}.txt. Write one set on each line, or each in braces, as in {{1, 3}} {{2, 4}}.
  - A plan with {budget}, in {number}.json. It lists, for each period, the blocks that leave
    and the rows that blocks go into. A plan of one period looks like this:
    {{"format": "blockyard-plan/1",
     "steps": [{{"period": 1, "retrieve": ["{leaver}"], "place": [{{"block": "2", "row": 3}}]}}]}}
  - If there is no split: the word "no" on the first line of {number}.txt. Give your reason under it.
"""
_THEOREM1 = """\
The yard at the start, open end on the right:
{rows}

  - The separators S1 to S{s} leave first: S1 in period 1, S2 in period 2, and so on.
  - The floor leaves in period {floor_leaves}.
  - The vertices 1 to {s} leave last: 1 in period {first_vertex}, 2 in the next, and so on.
  - The fillers never leave.

The yard is also in {number}-yard.json. There S1 to S{s} are the blocks {floor_leaves} to {last_separator}, \
and the floor is {floor}. A plan may use either name."""


def sheet(label: str, problem: Problem, yard: Instance, budget: int) -> str:
    """`label` is the student's number."""
    is_theorem1 = yard.meta["reduction"] == "theorem1"
    return _SHEET.format(
        number=label,
        order=", ".join(map(str, problem.permutation)),
        s=problem.s,
        q=problem.q,
        r=problem.r,
        budget=counted(budget, "relocation") if budget else "no relocation",
        capacity=yard.row_capacity,
        yard=_theorem1_yard(label, problem, yard) if is_theorem1 else _arrivals_yard(label, yard),
        leaver="S1" if is_theorem1 else "7",
    )


def with_the_yards_ids(plan: Plan, problem: Problem) -> Plan:
    """A plan that uses the sheet's names, in the ids of the yard's file."""
    ids = {name.lower(): block for block, name in _names(problem).items()}

    def id_of(block: str) -> str:
        return ids.get(block.lower(), block)

    return Plan(
        steps=[
            {
                "period": step.period,
                "retrieve": list(map(id_of, step.retrieve)),
                "place": [{"block": id_of(placement.block), "row": placement.row} for placement in step.place],
            }
            for step in plan.steps
        ]
    )


def _names(problem: Problem) -> dict[str, str]:
    s = problem.s
    return {str(s + period): f"S{period}" for period in range(1, s + 1)} | {str(2 * s + 1): "floor"}


def _theorem1_yard(label: str, problem: Problem, yard: Instance) -> str:
    s, names, (first, *others) = problem.s, _names(problem), yard.rows
    lines = [["  row 1 |", " ".join(names.get(block, block) for block in first), "->"]]
    for number, row in enumerate(others, 2):
        lines.append([f"  row {number} |", f"({counted(len(row), 'filler')}){' .' * problem.q}", "->"])
    facts = {"floor_leaves": s + 1, "first_vertex": s + 2, "last_separator": 2 * s, "floor": 2 * s + 1}
    return _THEOREM1.format(rows=table(lines, gap=1), s=s, number=label, **facts)


def _arrivals_yard(label: str, yard: Instance) -> str:
    windows = instance_text(yard.replace(name="The yard"))
    return f"{windows}\n\nEach block is a vertex. The yard is also in {label}-yard.json."
