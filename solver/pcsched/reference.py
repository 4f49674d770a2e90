"""Passing a named tuple of arrays through compiled code as one pointer.

Numba passes a tuple field by field, and an array as seven fields. With some thirty arrays, that
makes every call two hundred arguments long, and more than doubles the time to compile.
"""

from typing import Any, cast

from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, bundle: Any) -> None:
        self.bundle = bundle
        super().__init__(f"&{bundle.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.bundle


@extending.register_model(_Reference)
class _Model(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.bundle).get_value_type().as_pointer())


@extending.infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return dict(zip(kind.bundle.fields, kind.bundle.types, strict=True)).get(name)


@extending.lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    field = builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.bundle.fields.index(name)))
    field.set_metadata("invariant.load", builder.module.add_metadata([]))
    return field


@extending.intrinsic  # type: ignore[untyped-decorator]
def _on_stack(_: Any, bundle: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return cgutils.alloca_once_value(builder, values[0])

    return _Reference(bundle)(bundle), build


by_reference = cast(Any, _on_stack)
"""The same fields behind one pointer, for an entry point to hand to a `called` step. The entry
point must not read through it: the fields are declared constant, and it has only just stored them.
"""
