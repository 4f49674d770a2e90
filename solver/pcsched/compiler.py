"""How the library's inner loops are compiled and cached."""

import hashlib
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import extending
from numba.core import compiler, compiler_lock, event, registry
from numba.core.typing import templates

Function = TypeVar("Function", bound=Callable[..., Any])

# Nothing here allocates, so reference counting is off: it would cost more than the moves do.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy"}


def source_digest(*files: str) -> str:
    """Of the modules in the folders of these files. Numba's cache sees only an entry point's own
    file, but it does key on closure variables, so an entry point holds this in one."""
    paths = sorted(path for file in files for path in Path(file).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


def inlined(function: Function) -> Function:
    """A small step, merged into its caller. Its arguments go by position."""
    return _step(function, inline=True)


def called(function: Function) -> Function:
    """A larger step, which its callers share. Its arguments go by position."""
    return _step(function, inline=False)


def _step(function: Function, inline: bool) -> Function:
    """Let compiled code call a function that gets no machine code of its own.

    `numba.njit` would optimise and assemble each step, and again within each of its callers, up
    to the entry point. Doing that once, for the entry point alone, halves the first wait.
    """
    built: dict[tuple[Any, ...], Any] = {}

    class Typing(templates.AbstractTemplate):  # type: ignore[misc]
        key = staticmethod(function)

        def generic(self, given: tuple[Any, ...], _: object) -> Any:
            kinds = tuple(map(numba.types.unliteral, given))
            if kinds not in built:
                built[kinds] = _translate(function, kinds, inline)
            return built[kinds].signature

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        step = built[signature.args]
        context.add_linking_libs([step.library])
        return context.call_internal(builder, step.fndesc, signature, values)

    templates.infer_global(function, numba.types.Function(Typing))
    extending.lower_builtin(function, numba.types.VarArg(numba.types.Any))(call)
    return function


def _translate(function: Callable[..., Any], kinds: tuple[Any, ...], inline: bool) -> Any:
    flags, target = compiler.Flags(), registry.cpu_target
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.error_model, flags.forceinline = False, "numpy", inline
    library = target.target_context.codegen().create_library(function.__name__)
    library._optimize_final_module = lambda: None
    library._finalize_final_module = lambda: setattr(library, "_finalized", True)
    contexts = target.typing_context, target.target_context
    step = compiler.compile_extra(*contexts, function, kinds, None, flags, {}, library=library)
    if not inline:
        library.get_function(step.fndesc.llvm_func_name).add_function_attribute("noinline")
    return step


def cached(function: Function, *, branchy: bool = False) -> Function:
    """An entry point, kept on disk where some folder is writable.

    `branchy` code has short loops, full of choices. Left unvectorised and not unrolled, it
    compiles in three quarters of the time, and runs faster too.
    """
    try:
        entry = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        entry = numba.njit(**_OPTIONS)(function)
    if branchy:
        entry.compile = partial(_compile_plainly, entry.compile)
    return cast(Function, entry)


def _compile_plainly(compile_for: Callable[[Any], Any], signature: Any) -> Any:
    config = numba.config
    with compiler_lock.global_compiler_lock:
        before = config.OPT, config.LOOP_VECTORIZE
        config.OPT, config.LOOP_VECTORIZE = type(config.OPT)(min(config.OPT, 2)), False
        try:
            return compile_for(signature)
        finally:
            config.OPT, config.LOOP_VECTORIZE = before


@contextmanager
def watching(on_compile: Callable[[], None]) -> Iterator[None]:
    """Calls back if something has to be compiled, and not just loaded. That is a first run, so
    a second process then compiles all the other loops."""
    others: list[subprocess.Popen[bytes] | None] = []

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if not others:
                on_compile()
                others.append(_precompile())

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
    for process in filter(None, others):
        process.wait()


def _precompile() -> "subprocess.Popen[bytes] | None":
    """None if it will not start: each loop is then compiled when it is first needed."""
    folders = [str(Path(__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "pcsched.precompile"],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(folders)},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return None
