"""What `extensions.py` teaches numba, without its inner parts. It is slower, and is used only if that one fails."""

from collections.abc import Callable
from typing import Any

from numba.extending import overload

from heuristic.compiled.bits import highest_bit, lowest_bit
from heuristic.compiled.marks import by_reference


# numba cannot make a wrapper for C that returns records.
@overload(by_reference, strict=False, jit_options={"no_cfunc_wrapper": True}, inline="always")
def _by_value(_: Any) -> Callable[[Any], Any]:
    return lambda tables: tables


@overload(highest_bit, strict=False)
def _highest_by_shifting(_: Any) -> Callable[[int], int]:
    def highest(bits: int) -> int:
        member = 0
        while bits > 1:
            bits, member = bits >> 1, member + 1
        return member

    return highest


@overload(lowest_bit, strict=False)
def _lowest_by_isolating(_: Any) -> Callable[[int], int]:
    return lambda bits: highest_bit(bits & -bits)
