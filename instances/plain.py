"""Python's own numbers and lists, from numpy's and from any other iterable. What is wrong stays wrong: 2.5 is 2.5."""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Mapping, Set, ValuesView
from functools import wraps
from itertools import chain, islice
from typing import Any, ParamSpec, TypeVar

from instances import limits

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")
_SCALARS = frozenset((int, float, str, bool, type(None)))
_DEEPEST = 6  # a result has most levels: itself, its plan, the steps, a step, its placements, and one of those
_LONGEST = limits.WINDOW_ENTRIES  # an endless iterable is cut off just past every limit, and then refused


def plain(value: Any, depth: int = 0) -> Any:
    """`np.int64(3)` becomes 3. An array, a set or a generator becomes a list. Any other value is returned as it is."""
    kind = type(value)
    if kind in _SCALARS or depth > _DEEPEST:
        return value
    if kind is list or kind is tuple:
        return value if _is_flat(value) else kind([plain(item, depth + 1) for item in value])
    if kind is dict or isinstance(value, Mapping):
        if kind is dict and _SCALARS.issuperset(map(type, value)) and _is_flat(value.values()):
            return value
        return {plain(key, _DEEPEST): plain(item, depth + 1) for key, item in value.items()}
    if kind is range:
        return list(value) if depth == 0 and len(value[: _LONGEST + 1]) <= _LONGEST else value  # models take a range
    if isinstance(value, Iterator | Set | ValuesView | deque):
        return plain(list(islice(value, _LONGEST + 1)), depth)
    if hasattr(kind, "tolist"):  # as numpy's numbers and arrays have, and the series of pandas
        holds_dates = getattr(getattr(value, "dtype", None), "kind", "") == "M"
        return plain((value.astype(str) if holds_dates else value).tolist(), depth)
    return value.__index__() if hasattr(kind, "__index__") and not isinstance(value, int) else value


def _is_flat(items: Collection[Any]) -> bool:
    """Whether these are all Python's own scalars, or all lists of those. It is far quicker than a call for each."""
    kinds = set(map(type, items))
    if kinds <= _SCALARS or kinds == {range}:
        return True
    return kinds <= {list, tuple} and _SCALARS.issuperset(map(type, chain.from_iterable(items)))


def plain_arguments(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Let a public function take whatever `plain` takes."""

    @wraps(function)
    def call(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Returned:
        return function(*map(plain, arguments), **{name: plain(value) for name, value in named.items()})

    return call
