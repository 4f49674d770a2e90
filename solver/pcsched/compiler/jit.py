"""All that PCSched asks of Numba, through `numba` and `numba.extending`."""

import operator
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, get_type_hints

import numba
from numba import extending, types

from pcsched.compiler.records import Bundle, array_kind, layout

_OPTIONS = {"error_model": "numpy"}
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


def compile_entry(function: Any, fingerprint: str) -> Any:
    """Numba names its cache files after the function, so the name carries the fingerprint."""
    entry = FunctionType(function.__code__, function.__globals__)
    entry.__qualname__ = f"{function.__name__}_{fingerprint}"
    hints = get_type_hints(function, include_extras=True)
    signature = tuple(_type_of(hint) for name, hint in hints.items() if name != "return")
    try:
        return numba.njit(signature, nogil=True, cache=True, **_OPTIONS)(entry)
    except (RuntimeError, OSError):  # no folder is writable
        return numba.njit(signature, nogil=True, **_OPTIONS)(entry)


@cache
def register(step: Callable[..., Any], inline: bool, on_compile: Callable[[], None]) -> None:
    options = _OPTIONS | {"forceinline": inline, "no_cfunc_wrapper": True}

    @extending.overload(step, jit_options=options, strict=False)  # type: ignore[untyped-decorator]
    def implementation(*_: Any, **__: Any) -> Callable[..., Any]:
        on_compile()
        return step


def _type_of(annotation: Any) -> Any:
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    if isinstance(annotation, type) and Bundle in annotation.__mro__:
        return _pointer_to(annotation)
    dtype, axes = array_kind(annotation)
    return types.Array(numba.from_dtype(dtype), axes, "C")


class _BundlePointer(types.Type):  # type: ignore[misc]
    """Points to a `Bundle.directory`."""

    def __init__(self, bundle: type) -> None:
        self.bundle = bundle
        super().__init__(f"{bundle.__module__}.{bundle.__name__}")


extending.register_model(_BundlePointer)(extending.models.OpaqueModel)


@cache
def _pointer_to(bundle: type) -> _BundlePointer:
    for name in layout(bundle):
        _expose(name)
    return _BundlePointer(bundle)


@extending.typeof_impl.register(Bundle)  # type: ignore[untyped-decorator]
def _typeof(bundle: Any, _: Any) -> _BundlePointer:
    return _pointer_to(bundle.__class__)


@extending.unbox(_BundlePointer)  # type: ignore[untyped-decorator]
def _unbox(_: Any, bundle: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(bundle, "address")
    with c.builder.if_then(c.pyapi.c_api_error()):
        c.builder.ret(c.pyapi.get_null_object())
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return extending.NativeValue(pointer)


@cache
def _expose(name: str) -> None:
    """A field reads as an array that borrows its memory, so it has no references to count."""

    def field(pointer: _BundlePointer) -> Any:
        if name not in (fields := layout(pointer.bundle)):
            return None
        (dtype, axes), at = fields[name], 3 * list(fields).index(name)
        if axes == 1:
            return lambda pointer: _as_field(
                numba.carray(_as_pointer(_word(pointer, at)), _word(pointer, at + 1), dtype)
            )
        return lambda pointer: _as_field(
            numba.carray(
                _as_pointer(_word(pointer, at)),
                (_word(pointer, at + 1), _word(pointer, at + 2)),
                dtype,
            )
        )

    options = {"forceinline": True, "no_cfunc_wrapper": True}
    extending.overload_attribute(_BundlePointer, name, jit_options=options, strict=False)(field)


class _Field(types.Array):  # type: ignore[misc]
    """An array of a bundle. It takes no index below 0: allowing for one would be a quarter of the
    search's machine code."""

    def __init__(self, array: Any) -> None:
        super().__init__(array.dtype, array.ndim, array.layout, name=f"field of {array}")
        self.plain = array


extending.register_model(_Field)(extending.models.ArrayModel)


def _index_unsigned(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    field, index, *item = signature.args
    unsigned = types.uintp if field.ndim == 1 else types.UniTuple(types.uintp, field.ndim)
    plain = signature.return_type(field.plain, unsigned, *item)
    access = context.get_function(operator.setitem if item else operator.getitem, plain)
    index = context.cast(builder, values[1], index, unsigned)
    return access(builder, (values[0], index, *values[2:]))


for _index in (types.Integer, types.BaseTuple):
    extending.lower_builtin(operator.getitem, _Field, _index)(_index_unsigned)
    extending.lower_builtin(operator.setitem, _Field, _index, types.Any)(_index_unsigned)


@extending.intrinsic  # type: ignore[untyped-decorator]
def _as_field(_: Any, array: Any) -> Any:
    return _Field(array)(array), lambda context, builder, signature, values: values[0]


@extending.intrinsic  # type: ignore[untyped-decorator]
def _word(_: Any, pointer: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = builder.bitcast(values[0], context.get_value_type(types.CPointer(types.int64)))
        word = builder.load(builder.gep(words, [values[1]]))
        # No kernel writes to a directory, so its words can stay in registers.
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word

    return types.int64(pointer, types.int64), build


@extending.intrinsic  # type: ignore[untyped-decorator]
def _as_pointer(_: Any, address: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.inttoptr(values[0], context.get_value_type(types.voidptr))

    return types.voidptr(types.int64), build
