"""Teaches numba `by_reference`, `lowest_bit` and `highest_bit`. If a numba breaks this, `portable.py` stands in.

numba passes a named tuple by value, so each call would copy the descriptions of all its arrays. With a reference, a
call passes one pointer. The search then compiles and runs faster.
"""

from collections.abc import Callable, Collection
from typing import Any

from numba.core import cgutils
from numba.core.codegen import JITCodeLibrary
from numba.core.types import BaseNamedTuple, Type, int64
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_builtin, lower_getattr_generic, models, register_model, type_callable

from heuristic.compiled.bits import MOST_BITS, highest_bit, lowest_bit
from heuristic.compiled.marks import by_reference


def optimise_only_within_their_callers(names: Collection[str]) -> None:
    """numba optimises each function by itself, and again in each caller. Doing it once, at the top, halves the time."""
    optimise = JITCodeLibrary._optimize_final_module
    JITCodeLibrary._optimize_final_module = lambda library: None if library.name in names else optimise(library)


class Reference(Type):  # type: ignore[misc]
    """The type of a pointer to a named tuple."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference to {target.instance_class.__module__}.{target.instance_class.__name__}")


register_model(Reference)(models.OpaqueModel)


@type_callable(by_reference)
def _type_of_call(_context: Any) -> Callable[[Any], Reference]:
    return lambda tables: Reference(tables)


@lower_builtin(by_reference, BaseNamedTuple)
def _take_address(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    """The tuple is put on the caller's stack, so the reference must not outlive the caller."""
    return builder.bitcast(cgutils.alloca_once_value(builder, arguments[0]), cgutils.voidptr_t)


@infer_getattr
class _TypeOfField(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return dict(zip(reference.target.fields, reference.target.types, strict=True)).get(name)


@lower_getattr_generic(Reference)
def _load_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    tables = builder.bitcast(pointer, context.get_value_type(reference.target).as_pointer())
    return builder.load(cgutils.gep_inbounds(builder, tables, 0, reference.target.fields.index(name)))


@type_callable(highest_bit)
@type_callable(lowest_bit)
def _type_of_bit(_context: Any) -> Callable[[Any], Any]:
    return lambda bits: int64 if bits == int64 else None


@lower_builtin(lowest_bit, int64)
def _count_trailing_zeros(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.cttz(arguments[0], cgutils.false_bit)


@lower_builtin(highest_bit, int64)
def _count_from_the_top(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.sub(context.get_constant(int64, MOST_BITS), builder.ctlz(arguments[0], cgutils.false_bit))
