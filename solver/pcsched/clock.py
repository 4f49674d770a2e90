"""The one clock: a time limit, progress reports, and the planner's Stop."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from typing import TypeVar

from pcsched.result import OnProgress, Progress

Outcome = TypeVar("Outcome")
Stop = Callable[[], bool]
Report = Callable[[str, float], None]
"""Takes a stage, and the fraction of it that is done."""

COMPILING = "Compiling the search (first run only)"
TICK_SECONDS = 0.1
LEAST_SECONDS = 0.01


class _StoppedError(Exception):
    """Ends work that `Clock.watch` no longer waits for."""


class Clock:
    """It starts when it is made. With no limit, nothing that is worked out may depend on it.

    The work, on any thread, sets what is reported: its `stage`, the `best` fitness, and the
    fraction that is `done` where it can count that. Only `tick` calls `progress` and `stop`.
    """

    def __init__(
        self,
        limit: float = math.inf,
        progress: OnProgress | None = None,
        stop: Stop | None = None,
        stage: str = "",
    ) -> None:
        self.limit, self.stage, self.done = limit, stage, 0.0
        self.best: float | None = None
        self._progress, self._stop = progress, stop
        self._held_back = 0.0
        # A part covers this span of the whole clock's progress, and shares the state below.
        self._whole, self._span = self, (0.0, 1.0)
        self._stopped, self._shown = False, 0.0
        self._lost = 0.0  # seconds in pauses that are over
        self._paused_at: float | None = None
        self._pause_progress: Progress | None = None
        self._started = self._now()

    @property
    def timed(self) -> bool:
        return math.isfinite(self.limit)

    @property
    def elapsed(self) -> float:
        return self._now() - self._started

    @property
    def remaining(self) -> float:
        return self.limit * (1 - self._held_back) - self.elapsed

    @property
    def spent(self) -> float:
        """The share of the limit that is gone."""
        return self.elapsed / self.limit

    @property
    def fraction(self) -> float:
        """How far the work has come, by the time or by its own count."""
        return min(max(self.spent, self.done), 1.0)

    @property
    def stopped(self) -> bool:
        return self._whole._stopped

    def stop(self) -> None:
        self._whole._stopped = True

    def is_over(self) -> bool:
        return self.stopped or self.remaining <= 0

    def share(self, fraction: float) -> float:
        """Seconds for a step that may take this fraction of the limit."""
        return min(fraction * self.limit, self.remaining)

    def part(self, since: float, until: float) -> "Clock":
        """A clock for the stage between these shares of the limit. It starts now, and it stops
        and pauses with this one."""
        seconds = max((until - since) * self.limit, LEAST_SECONDS) if self.timed else math.inf
        part = Clock(seconds, self._progress, self._stop, self.stage)
        part._whole, part._span = self._whole, (self._overall(since), self._overall(until))
        part._started = self._now()
        return part

    @contextmanager
    def holding_back(self, share: float) -> Iterator[None]:
        """Within this the time is over early, which leaves that share of it for a last stage."""
        self._held_back += share
        try:
            yield
        finally:
            self._held_back -= share

    @contextmanager
    def paused(self) -> Iterator[Report]:
        """Stand still while work under `watch` compiles. Gives a function with which to show a
        stage and a fraction of its own. After a stop, the work ends at its next call of that
        function or at the end of the pause, so it must change no results while paused."""
        whole = self._whole

        def report(stage: str, fraction: float) -> None:
            self._end_if_stopped()
            whole._pause_progress = Progress(stage, fraction)

        self._end_if_stopped()
        if whole._paused_at is not None:  # within another pause
            yield report
            return
        whole._paused_at = paused_at = self._now()
        try:
            yield report
        finally:
            whole._lost = time.perf_counter() - paused_at
            whole._paused_at = whole._pause_progress = None
        self._end_if_stopped()

    def tick(self, *, may_stop: bool = True) -> None:
        """Report, and ask whether to stop."""
        whole = self._whole
        whole._shown = max(whole._shown, self._overall(self.fraction))
        if self._progress:
            self._progress(whole._pause_progress or Progress(self.stage, whole._shown, self.best))
        if may_stop and self._stop and self._stop():
            self.stop()

    def watch(self, work: Callable[[], Outcome]) -> Outcome | None:
        """Do the work on a thread of its own, so that progress, Stop and Ctrl-C are served on
        this one. A compiler cannot be interrupted, so work that is stopped in a pause is not
        waited for, and gives None."""
        thread, earlier = ThreadPoolExecutor(1), (None, self._whole._paused_at)
        working = thread.submit(work)
        thread.shutdown(wait=False)
        ended = False
        while not ended:
            try:
                ended = working.done() or (self.stopped and self._whole._paused_at not in earlier)
                self.tick(may_stop=not ended)
                wait([working], 0 if ended else TICK_SECONDS)
            except KeyboardInterrupt:
                self.stop()
            except BaseException:
                self.stop()
                raise
        with suppress(_StoppedError):
            return working.result() if working.done() else None
        return None

    def _now(self) -> float:
        paused_at = self._whole._paused_at
        return time.perf_counter() - self._whole._lost if paused_at is None else paused_at

    def _overall(self, fraction: float) -> float:
        since, until = self._span
        return since + (until - since) * fraction

    def _end_if_stopped(self) -> None:
        if self.stopped:
            raise _StoppedError
