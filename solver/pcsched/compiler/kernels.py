"""Marking functions for the compiler, and loading their machine code when it is first needed.

Numba is imported only then, as that alone takes most of a second.
"""

import hashlib
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from pcsched.compiler.records import Bundle, layout

P = ParamSpec("P")
T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., Any])

_STEPS: dict[Any, bool] = {}
"""Each function that a kernel may call, and whether it is merged into its callers."""
_WATCHERS: list[Callable[[], None]] = []
_LOADING = threading.Lock()


def inlined(function: Function) -> Function:
    """A small step of a kernel, merged into its callers. It stays a Python function too."""
    _STEPS[function] = True
    return function


def called(function: Function) -> Function:
    """A larger step, which its callers share. It takes arrays in a `Bundle` only."""
    _STEPS[function] = False
    return function


class Kernel(Generic[P, T]):
    """An entry point to machine code, which is kept on disk where some folder is writable."""

    def __init__(self, function: Callable[P, T]) -> None:
        self.function = function
        self._compiled: Callable[P, T] | None = None

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> T:
        return self.load()(*args, **kwargs)

    @property
    def at_once(self) -> Callable[P, T]:
        """The machine code if it is loaded, and else the Python that it is made from."""
        return self._compiled or self.function

    @property
    def is_loaded(self) -> bool:
        return self._compiled is not None

    def load(self) -> Callable[P, T]:
        if self._compiled is None:
            with _LOADING:
                self._compiled = self._compiled or self._compile()
        return self._compiled

    def _compile(self) -> Callable[P, T]:
        from pcsched.compiler import jit

        parts = dict(_parts(self.function, set()))
        for step in parts.keys() & _STEPS.keys():
            jit.register(step, _STEPS[step], _tell_watchers)
        return jit.compile_entry(self.function, fingerprint(self.function))


@contextmanager
def compiling(on_compile: Callable[[], None]) -> Iterator[None]:
    """Calls back, many times over, if a kernel has to be compiled and not just loaded."""
    _WATCHERS.append(on_compile)
    try:
        yield
    finally:
        _WATCHERS.remove(on_compile)


def _tell_watchers() -> None:
    for watcher in _WATCHERS:
        watcher()


def fingerprint(function: Callable[..., Any]) -> str:
    """Of all that goes into its machine code. Numba's own cache key has only the entry point's
    file, and would miss a changed step or constant."""
    digest = hashlib.sha256(os.environ.get("NUMBA_BOUNDSCHECK", "").encode())
    digest.update(Path(__file__).with_name("jit.py").read_bytes())
    for _, content in _parts(function, set()):
        digest.update(content.encode())
    return digest.hexdigest()[:16]


def _parts(function: Any, seen: set[Any]) -> Iterator[tuple[Any, str]]:
    """The function and every step below it, each with its code and the values that it reads."""
    seen.add(function)
    code, scope = function.__code__, function.__globals__
    found = [scope[name] for name in code.co_names if name in scope]
    for module in [each for each in found if isinstance(each, ModuleType)]:
        found += [vars(module)[name] for name in code.co_names if name in vars(module)]
    values = [
        each.tobytes() if isinstance(each, np.ndarray) else each
        for each in found
        if isinstance(each, int | float | tuple | np.generic | np.ndarray)
    ]
    kinds = [kind for kind in function.__annotations__.values() if isinstance(kind, type)]
    layouts = [layout(kind) for kind in kinds if Bundle in kind.__mro__]
    text = code.co_code, code.co_consts, code.co_names, _STEPS.get(function), values, layouts
    yield function, repr(text)
    for each in found:
        if isinstance(each, FunctionType) and each in _STEPS and each not in seen:
            yield from _parts(each, seen)
