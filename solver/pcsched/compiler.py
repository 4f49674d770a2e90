"""How the library's inner loops are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Nothing here allocates, so reference counting is off: it would cost more than the moves do.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy"}


def source_digest(*files: str) -> str:
    """Of the modules in the folders of these files. Numba's cache sees only an entry point's own
    file, but it does key on closure variables, so an entry point holds this in one."""
    paths = sorted(path for file in files for path in Path(file).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


def inlined(function: Function) -> Function:
    """A small step of a move, merged into its caller."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options, **_OPTIONS)(function))


def called(function: Function) -> Function:
    """A larger step, compiled once. Only compiled code can call it."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options, **_OPTIONS)(function))


def compiled(function: Function) -> Function:
    return cast(Function, numba.njit(**_OPTIONS)(function))


def cached(function: Function) -> Function:
    """An entry point, kept on disk where some folder is writable."""
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return compiled(function)
