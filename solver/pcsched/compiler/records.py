"""The data of compiled code, declared as classes with typed fields.

A kernel's annotations are its signature: `Ints`, `Floats` and `Bools` have one axis there.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cache
from typing import (
    Annotated,
    Any,
    Protocol,
    Self,
    TypeVar,
    cast,
    get_args,
    get_origin,
    get_type_hints,
    overload,
)

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatMatrix = Annotated[NDArray[np.float64], 2]
IntMatrix = Annotated[NDArray[np.int64], 2]

R = TypeVar("R", covariant=True)


class Records(Protocol[R]):
    """A structured NumPy array. An index gives a record, and a field's name its column."""

    @overload
    def __getitem__(self, key: int, /) -> R: ...
    @overload
    def __getitem__(self, key: str, /) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: slice | NDArray[Any], /) -> "Records[R]": ...
    def __setitem__(self, key: Any, value: Any, /) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[R]: ...
    def copy(self) -> Self: ...


class Record:
    """Declares the fields of one row of `Records`. Each is a float, an int or a bool."""

    @classmethod
    @cache
    def dtype(cls) -> np.dtype[Any]:
        kinds = get_type_hints(cls).items()
        return np.dtype((np.record, [(name, "f8" if k is float else "i8") for name, k in kinds]))

    @classmethod
    def array(cls, length: int, base: Any = None, /, **columns: ArrayLike) -> Records[Self]:
        """With these columns, and those of the records `base`. The other fields are 0."""
        records = np.zeros(length, cls.dtype())
        for name in () if base is None else base.dtype.names:
            records[name] = base[name]
        for name, values in columns.items():
            records[name] = values
        return records  # type: ignore[return-value]


@dataclass(frozen=True, eq=False)
class Bundle:
    """Arrays that compiled code reaches through one pointer.

    Numba would pass each array of a tuple as seven arguments, and count references to it.
    """

    def __post_init__(self) -> None:
        """`directory` has three words for each field: its address, and the lengths of its first
        and last axes. It is made at once, as threads could each make their own later."""
        words = []
        for name, (dtype, axes) in layout(cast(type, type(self))).items():
            array = getattr(self, name)
            if (array.dtype, array.ndim, array.flags.c_contiguous) != (dtype, axes, True):
                raise TypeError(f"{type(self).__name__}.{name} is not the array that it declares.")
            words += [array.ctypes.data, array.shape[0], array.shape[-1]]
        directory = np.array(words, np.int64)
        vars(self).update(directory=directory, address=directory.ctypes.data)


@cache
def layout(bundle: type) -> dict[str, tuple[np.dtype[Any], int]]:
    """Of a class of bundles: the dtype and the number of axes of each field."""
    hints = get_type_hints(bundle, include_extras=True)
    return {field.name: array_kind(hints[field.name]) for field in fields(cast(Any, bundle))}


def array_kind(annotation: Any) -> tuple[np.dtype[Any], int]:
    """The dtype and the number of axes that an array's annotation stands for."""
    if get_origin(annotation) is Annotated:
        array, axes = get_args(annotation)
        return array_kind(array)[0], axes
    item = get_args(annotation)[-1]
    if get_origin(annotation) is Records:
        return item.dtype(), 1
    return np.dtype(get_args(item)[0] if get_origin(item) else item), 1
