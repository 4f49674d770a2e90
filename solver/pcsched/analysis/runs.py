"""Running many jobs through an `Executor`, with progress and one time limit for them all."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TypeVar

from pcsched.model.arrays import Arrays
from pcsched.model.faults import Fault, InputError
from pcsched.model.settings import Settings
from pcsched.model.types import Ints
from pcsched.result import OnProgress, Progress, Result
from pcsched.search.driver import solve_arrays
from pcsched.search.memetic import COMPILING
from pcsched.search.run import core_count
from pcsched.solving import warm_up

Outcome = TypeVar("Outcome")
Job = Callable[[float], Outcome]
"""Called on a worker with the seconds that it may take."""

_WRITING_SHARE = 0.03


class Runner:
    """The clock starts when it is made. With no time limit, every job runs to its end."""

    def __init__(
        self,
        executor: Executor,
        stage: str,
        seconds: float,
        progress: OnProgress | None,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        self.executor, self.stage, self.progress, self.stop = executor, stage, progress, stop
        self.workers: int = getattr(executor, "_max_workers", None) or core_count()
        self.seconds = seconds * (1 - _WRITING_SHARE)
        self.abandoned = threading.Event()
        self._started, self._fraction = time.perf_counter(), 0.0

    @property
    def spent(self) -> float:
        """The share of the time limit that is gone."""
        return (time.perf_counter() - self._started) / self.seconds

    @property
    def stopped(self) -> bool:
        return self.abandoned.is_set()

    def run(
        self, jobs: Sequence[Job[Outcome]], until: float = 1.0, *, skip_late: bool = False
    ) -> list[Outcome]:
        """The jobs' outcomes in order, by the time that the share `until` of the limit is gone.

        Each job's time is set as it starts, so what quick jobs leave goes to the later ones.
        With `skip_late`, jobs after the first are not started once the time is up. Once
        `stop` has given True none is started, and the solves under way end early.
        """
        futures: list[Future[Outcome]] = []
        running: set[Future[Outcome]] = set()
        before, total = self._fraction, 0 if self.stopped else len(jobs)
        try:
            while running or len(futures) < total:
                if futures and self.stop and self.stop():
                    self.abandoned.set()
                if futures and (self.stopped or (skip_late and self.spent >= until)):
                    total = len(futures)
                while len(running) < self.workers and len(futures) < total:
                    waves = math.ceil((total - len(futures)) / self.workers)
                    seconds = (until - self.spent) * self.seconds / waves
                    futures.append(self.executor.submit(jobs[len(futures)], seconds))
                    running.add(futures[-1])
                self._report(before + (until - before) * (len(futures) - len(running)) / total)
                done, running = wait(running, 0.1, FIRST_COMPLETED)
                for future in done:
                    future.result()
        except BaseException:
            self.abandoned.set()
            for future in running:
                future.cancel()
            raise
        self._report(until)
        return [future.result() for future in futures]

    def solve(
        self, settings: Settings, cases: Sequence[tuple[Arrays, Ints]], until: float
    ) -> list[Result]:
        """Solve each problem from its starting plan, on one core each."""
        stop = self.abandoned.is_set if isinstance(self.executor, ThreadPoolExecutor) else None
        if settings.method == "paper":  # it can neither start from a plan nor keep to a clock
            settings = Settings(time_limit=settings.time_limit, seed=settings.seed)
        return self.run([partial(_solve, *case, settings, stop) for case in cases], until)

    def _report(self, fraction: float) -> None:
        self._fraction = min(max(self._fraction, fraction, self.spent), 1.0)
        if self.progress:
            self.progress(Progress(self.stage, self._fraction))


def _solve(
    arrays: Arrays,
    start: Ints,
    settings: Settings,
    stop: Callable[[], bool] | None,
    seconds: float,
) -> Result:
    if math.isfinite(seconds):
        settings = replace(settings, time_limit=max(seconds, 0.01))
    return solve_arrays(arrays, settings, start, cores=1, stop=stop, charted=False)


@contextmanager
def running(
    executor: Executor | None,
    stage: str,
    settings: Settings,
    progress: OnProgress | None,
    stop: Callable[[], bool] | None = None,
) -> Iterator[Runner]:
    """A runner on `executor`, or on local threads: the heavy work does not hold Python's lock."""
    timed = settings.generations is None or settings.method == "paper"
    with ThreadPoolExecutor(core_count()) as local:
        seconds = settings.time_limit if timed else math.inf
        yield Runner(executor or local, stage, seconds, progress, stop)


def compile_first(progress: OnProgress | None) -> None:
    """Keep compiling out of an analysis's time limit."""

    def report(step: Progress) -> None:
        if progress and step.stage == COMPILING:
            progress(Progress(COMPILING, 0.0))

    warm_up(report)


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
