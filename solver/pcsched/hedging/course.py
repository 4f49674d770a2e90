"""One clock and one progress report for all the stages of PlanForRisk."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from threading import Event
from typing import TypeVar

from pcsched.model.arrays import Arrays
from pcsched.model.settings import Settings
from pcsched.model.types import Ints
from pcsched.result import OnProgress, Progress, Result
from pcsched.search.driver import solve_arrays
from pcsched.search.memetic import COMPILING
from pcsched.search.run import core_count

T = TypeVar("T")
HEDGING = "Planning for things going wrong"
_REPORT_SECONDS = 0.1


class Course:
    """The clock stands still while anything is compiled. With Generations set it is not read."""

    def __init__(
        self, settings: Settings, progress: OnProgress | None, stop: Callable[[], bool] | None
    ) -> None:
        self.settings, self.progress, self.stop = settings, progress, stop
        self.timed, self.stopped = settings.generations is None, False
        self._started, self._reported, self._fraction = time.perf_counter(), 0.0, 0.0

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def spent(self) -> float:
        return self.elapsed / self.settings.time_limit if self.timed else self._fraction

    @property
    def over(self) -> bool:
        return self.stopped or (self.timed and self.spent >= 1)

    def search(
        self, arrays: Arrays, settings: Settings, start: Ints, until: float, first: bool = False
    ) -> Result:
        """Until that share of the time is gone. The planner sees the `first` search's history."""
        began, before = self.elapsed, self.spent
        limit = max((until - before) * settings.time_limit, 0.01)

        def report(step: Progress) -> None:
            stage = step.stage if first or step.stage == COMPILING else HEDGING
            self.report(
                stage, before + (until - before) * step.fraction, step.best if first else None
            )

        settings = replace(settings, time_limit=limit)
        found = solve_arrays(
            arrays, settings, start, core_count(), report, self.stop, charted=first
        )
        self._started += max(self.elapsed - began - found.seconds, 0) * first
        self.stopped |= found.interrupted
        return found

    def off_the_clock(self, work: Callable[[], T]) -> T:
        from pcsched.compiler import watching

        began, compiling = time.perf_counter(), Event()
        with watching(compiling.set), ThreadPoolExecutor(1) as thread:
            future = thread.submit(work)
            while not wait([future], _REPORT_SECONDS).done:
                self.report(COMPILING if compiling.is_set() else HEDGING, self._fraction)
        self._started += time.perf_counter() - began
        return future.result()

    def report(self, stage: str, fraction: float, best: float | None = None) -> None:
        self._fraction = min(max(self._fraction, fraction), 1.0)
        if self.progress:
            self.progress(Progress(stage, self._fraction, best))

    def tick(self, fraction: float) -> None:
        """Report, and ask whether to stop, about ten times a second."""
        if self.elapsed - self._reported >= _REPORT_SECONDS:
            self._reported = self.elapsed
            self.report(HEDGING, fraction)
            self.stopped |= bool(self.stop and self.stop())
