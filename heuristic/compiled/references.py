"""Teaches numba `by_reference`.

numba passes a named tuple by value, so each call would copy the descriptions of all its arrays. With a reference, a
call passes one pointer. The search then compiles and runs faster.
"""

from collections.abc import Callable
from typing import Any

from numba.core import cgutils
from numba.core.types import BaseNamedTuple, Type
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_builtin, lower_getattr_generic, models, register_model, type_callable

from heuristic.compiled.marks import by_reference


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
