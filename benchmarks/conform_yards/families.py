"""Yards that are large in just one way. They leave so little choice that even a weak model solves them."""

from collections.abc import Iterator

from blockyard import Instance


def families() -> Iterator[tuple[str, str, Instance]]:
    """Each yard with its need, and what it asks of a plan."""
    for k in (4, 6, 11):
        yield "repeated relocations", f"one block is relocated {k} times", _dug_again(k, 1)
    yield "repeated relocations", "54 relocations in all", _dug_again(6, 9)
    yield "repeated relocations", "an arrival is relocated 6 times", _arrival_dug_again(6)
    for k in (5, 8, 13):
        yield "tall rows", f"{k} blockers from one row", _dug_again(1, k)
        yield "tall rows", f"{k} arrivals into one row", _arrivals(1, k)
        yield "many rows", f"arrivals into {k} rows", _arrivals(k, 1)
        yield "busy periods", f"{k} retrievals from one row", _all_leave(1, k)
        yield "busy periods", f"retrievals from {k} rows", _all_leave(k, 1)
        yield "busy periods", f"blockers from {k} rows", _every_row_dug(k)
        yield "tight limits", f"a limit of {k + 1} is met", _dug_again(1, k).replace(move_limit=k + 1)
        yield "far rows", f"a blocker goes {k - 1} rows right", _far(k)
        yield "far rows", f"a blocker goes {k - 1} rows left", _far(k).replace(rows=_far(k).rows[::-1])
    for k in (5, 11):
        yield "busy periods", f"{k} storages that could wait", _crowd_of_storages(k, late=False)
        yield "busy periods", f"{k} storages that could be earlier", _crowd_of_storages(k, late=True)
        yield "busy periods", f"{k} retrievals that could wait", _crowd_of_retrievals(k, late=False)
        yield "busy periods", f"{k} retrievals that could be earlier", _crowd_of_retrievals(k, late=True)
    yield "tall rows", "a row of 21", _arrivals(1, 21)
    yield "many rows", "21 rows", _arrivals(21, 1)
    yield "busy periods", "21 relocations in a period", _dug_again(1, 21)
    yield "many rows", "5 empty rows, all needed", _first_in_first_out(5)
    for width, period in ((7, 4), (8, 8), (15, 6), (15, 10), (41, 21)):
        yield (
            "choice of period",
            f"a retrieval in period {period} of {width}",
            _exact_retrieval(range(1, width + 1), period),
        )
        yield (
            "choice of period",
            f"a storage in period {period} of {width}",
            _exact_storage(range(1, width + 1), period),
        )
    yield "holes in windows", "a retrieval among many holes", _exact_retrieval(range(1, 14, 2), 7)
    yield "holes in windows", "a storage among many holes", _exact_storage(range(1, 14, 2), 7)
    for periods in (25, 105):
        late = {"a0": [periods - 2], "a1": [periods - 1], "x0": [periods]}
        yard = _arrival_dug_again(2).replace(periods=periods, retrieve=late)
        yield "long horizons", f"a relocation after a stay of {periods - 3} periods", yard


def _names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{k}" for k in range(count)]


def _dug_again(times: int, blockers: int) -> Instance:
    """In one row, the blocks at the front never leave, and those behind them leave one by one."""
    leavers = _names("a", times)
    retrieve = {block: [period] for period, block in enumerate(leavers, 1)}
    row = leavers[::-1] + _names("x", blockers)
    return Instance(periods=times, row_capacity=len(row), rows=[row], retrieve=retrieve)


def _arrival_dug_again(times: int) -> Instance:
    leavers = _names("a", times)
    retrieve = {block: [period] for period, block in enumerate([*leavers, "x0"], 2)}
    return Instance(
        periods=times + 2, row_capacity=times + 1, rows=[leavers[::-1]], store={"x0": [1]}, retrieve=retrieve
    )


def _arrivals(rows: int, capacity: int) -> Instance:
    return Instance(
        periods=1, row_capacity=capacity, rows=[[]] * rows, store={b: [1] for b in _names("c", rows * capacity)}
    )


def _crowd_of_storages(count: int, late: bool) -> Instance:
    """They never leave. So each must go in before x does, or else, if `late`, once x has gone."""
    store = {block: [1, 3] for block in _names("c", count)}
    if late:
        return Instance(periods=3, row_capacity=count + 1, rows=[["x"]], store=store, retrieve={"x": [2]})
    return Instance(periods=4, row_capacity=count + 1, rows=[[]], store=store | {"x": [2]}, retrieve={"x": [4]})


def _crowd_of_retrievals(count: int, late: bool) -> Instance:
    """x leaves in period 2. Those behind it must wait until it has gone, and those in front of it must not."""
    crowd = _names("a", count)
    row, retrieve = [*crowd, "x"] if late else ["x", *crowd], {block: [1, 3] for block in crowd} | {"x": [2]}
    return Instance(periods=3, row_capacity=count + 1, rows=[row], retrieve=retrieve)


def _all_leave(rows: int, capacity: int) -> Instance:
    layout = [_names(f"a{i}-", capacity) for i in range(rows)]
    return Instance(periods=1, row_capacity=capacity, rows=layout, retrieve={b: [1] for row in layout for b in row})


def _every_row_dug(rows: int) -> Instance:
    layout = [[f"a{i}", f"x{i}"] for i in range(rows)]
    return Instance(periods=1, row_capacity=2, rows=layout, retrieve={row[0]: [1] for row in layout})


def _far(rows: int) -> Instance:
    """If x stays in its row, an arrival must go in front of it. The only other room is in the last row."""
    layout = [["a", "x"], *([f"p{i}", f"q{i}"] for i in range(rows - 2)), ["z"]]
    return Instance(periods=3, row_capacity=2, rows=layout, store={"c": [2], "d": [2]}, retrieve={"a": [1], "x": [3]})


def _first_in_first_out(rows: int) -> Instance:
    """Two blocks in one row would cost a relocation."""
    store = {block: [period] for period, block in enumerate(_names("c", rows), 1)}
    retrieve = {block: [rows + period] for block, [period] in store.items()}
    return Instance(periods=2 * rows, row_capacity=2, rows=[[]] * rows, store=store, retrieve=retrieve)


def _exact_retrieval(window: range, period: int) -> Instance:
    """Any earlier, x is in the way. Any later, the two arrivals have no room."""
    store, retrieve = {"c": [period], "d": [period]}, {"a": window, "x": [period]}
    return Instance(periods=window[-1], row_capacity=2, rows=[["a", "x"]], store=store, retrieve=retrieve)


def _exact_storage(window: range, period: int) -> Instance:
    """Any earlier, there is no room. Any later, c is in front of d."""
    store, retrieve = {"c": window, "d": [period]}, {"a": [period], "x": [period], "d": [window[-1] + 1]}
    return Instance(periods=window[-1] + 1, row_capacity=2, rows=[["a", "x"]], store=store, retrieve=retrieve)
