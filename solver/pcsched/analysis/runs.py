"""Running many jobs through an `Executor`, with progress and one time limit for them all."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from pcsched.clock import LEAST_SECONDS, TICK_SECONDS, Clock, Stop
from pcsched.compiler import Kernel
from pcsched.model.arrays import Arrays
from pcsched.model.faults import Fault, InputError
from pcsched.model.settings import Settings
from pcsched.model.types import Ints
from pcsched.result import OnProgress, Result
from pcsched.search import loading
from pcsched.search.driver import solve_arrays
from pcsched.search.run import clock_for, core_count

Outcome = TypeVar("Outcome")
Job = Callable[[float], Outcome]
"""Called on a worker with the seconds that it may take."""

_WRITING_SHARE = 0.03


class Runner:
    """Shares a clock's time among jobs. With no time limit, every job runs to its end."""

    def __init__(self, executor: Executor, clock: Clock) -> None:
        self.executor, self.clock = executor, clock
        self.workers: int = getattr(executor, "_max_workers", None) or core_count()
        self._begun = False

    def run(
        self, jobs: Sequence[Job[Outcome]], until: float = 1.0, *, skip_late: bool = False
    ) -> list[Outcome]:
        """The jobs' outcomes in order, by the time that the share `until` of the limit is gone.

        Each job's time is set as it starts, so what quick jobs leave goes to the later ones.
        With `skip_late`, jobs are not started once the time is up. After a stop none is started,
        and the solves under way end early. An analysis always gets its first jobs.
        """
        futures: list[Future[Outcome]] = []
        running: set[Future[Outcome]] = set()
        clock, total, before = self.clock, len(jobs), self.clock.fraction
        try:
            while running or len(futures) < total:
                if self._begun and (clock.stopped or (skip_late and clock.spent >= until)):
                    total = len(futures)
                while len(running) < self.workers and len(futures) < total:
                    waves = math.ceil((total - len(futures)) / self.workers)
                    seconds = (until - clock.spent) * clock.limit / waves
                    futures.append(self.executor.submit(jobs[len(futures)], seconds))
                    running.add(futures[-1])
                self._begun = True
                clock.done = before + (until - before) * (len(futures) - len(running)) / len(jobs)
                clock.tick()
                done, running = wait(running, TICK_SECONDS, FIRST_COMPLETED)
                for future in done:
                    future.result()
        except BaseException:
            clock.stop()
            for future in running:
                future.cancel()
            raise
        clock.done = until
        clock.tick(may_stop=False)
        return [future.result() for future in futures]

    def load(self, kernels: Sequence[Kernel[..., Any]]) -> None:
        """Once for all the jobs, and outside the time limit."""
        self.clock.watch(lambda: loading.load(self.clock, kernels))

    def solve(
        self, settings: Settings, cases: Sequence[tuple[Arrays, Ints]], until: float
    ) -> list[Result]:
        """Solve each problem from its starting plan, on one core each."""
        self.load(loading.KERNELS)
        shares_memory = isinstance(self.executor, ThreadPoolExecutor)
        stop = (lambda: self.clock.stopped) if shares_memory else None
        if settings.method == "paper":  # it can neither start from a plan nor keep to a clock
            settings = Settings(time_limit=settings.time_limit, seed=settings.seed)
        return self.run([partial(_solve, *case, settings, stop) for case in cases], until)


def _solve(
    arrays: Arrays,
    start: Ints,
    settings: Settings,
    stop: Stop | None,
    seconds: float,
) -> Result:
    if math.isfinite(seconds):
        settings = replace(settings, time_limit=max(seconds, LEAST_SECONDS))
    clock = clock_for(settings, stop=stop)
    return solve_arrays(arrays, settings, start, cores=1, clock=clock, charted=False)


@contextmanager
def running(
    executor: Executor | None,
    stage: str,
    settings: Settings,
    progress: OnProgress | None,
    stop: Stop | None = None,
) -> Iterator[Runner]:
    """A runner on `executor`, or on local threads: the heavy work does not hold Python's lock."""
    timed = settings.generations is None or settings.method == "paper"
    with ThreadPoolExecutor(core_count()) as local:
        seconds = settings.time_limit * (1 - _WRITING_SHARE) if timed else math.inf
        yield Runner(executor or local, Clock(seconds, progress, stop, stage))


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """An executor on a running Dask cluster, whose workers must have PCSched installed."""
    try:
        from distributed import Client
    except ImportError:
        message = 'A cluster needs Dask. Install PCSched with its "cluster" extra.'
        raise InputError([Fault(message)]) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError([Fault(f"No Dask cluster answers at {address}: {error}")]) from None
    with client:
        executor = client.get_executor(pure=False)
        executor._max_workers = sum(client.nthreads().values())
        if not executor._max_workers:
            raise InputError([Fault(f"The Dask cluster at {address} has no workers.")])
        yield executor
