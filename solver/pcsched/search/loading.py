"""Loading machine code outside the time limit. A first run compiles it, on two processes."""

import math
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from pathlib import Path
from typing import Any

from pcsched import decoder
from pcsched.bound.kernels import best_path, least_cut
from pcsched.clock import COMPILING, TICK_SECONDS, Clock
from pcsched.compiler import Kernel, compiling
from pcsched.search.local import tabu
from pcsched.search.local.anneal import anneal

KERNELS: Sequence[Kernel[..., Any]] = (anneal, *decoder.KERNELS, tabu.search, best_path, least_cut)
"""The annealer alone takes longer to compile than all the others."""
_USUAL_SECONDS = 15
"""The compiler does not say how far it has come, so progress goes by the time that has passed."""


def is_loaded(kernels: Sequence[Kernel[..., Any]] = KERNELS) -> bool:
    return all(kernel.is_loaded for kernel in kernels)


def load(clock: Clock, kernels: Sequence[Kernel[..., Any]] = KERNELS) -> None:
    if is_loaded(kernels):
        return
    began, helpers = time.perf_counter(), list["subprocess.Popen[bytes] | None"]()

    def on_compile() -> None:
        if not helpers:
            helpers.append(_compile_others() if kernels[0] is anneal else None)

    def load_all() -> None:
        with compiling(on_compile):
            kernels[0].load()
            for helper in filter(None, helpers):
                helper.wait()
            for kernel in kernels:
                kernel.load()

    with clock.paused() as report:
        thread = ThreadPoolExecutor(1)
        loading = thread.submit(load_all)
        thread.shutdown(wait=False)
        while not wait([loading], TICK_SECONDS).done:
            if helpers:
                report(COMPILING, 1 - math.exp((began - time.perf_counter()) / _USUAL_SECONDS))
        loading.result()


@cache
def _compile_others() -> "subprocess.Popen[bytes] | None":
    """Once for all threads. None if it will not start: this process then compiles them too."""
    folders = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    code = f"from {__name__} import KERNELS\nfor kernel in KERNELS[1:]: kernel.load()"
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", code],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(folders)},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return None
