"""What there is to make: jobs, each with the operations that it has left.

With Orders, a job is an order or one of its lots, and is made at most once. Without, it is one
unit of a product, and may be made again and again.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pcsched.model.types import NO_GENE, Bools, Floats, Ints
from pcsched.wording import figure

_LINE_KEYS = 2**20


class Modes(NamedTuple):
    """One entry for each operation and line that can do it, sorted by operation and then line."""

    operation: Ints
    line: Ints
    hours: Floats  # the work on the pieces that are left
    setup: Floats
    route_row: Ints  # of Routes, or -1


@dataclass(frozen=True, eq=False)
class Pins:
    """By operation, but for `astray`. A row is one of the Pins table, or -1 for none."""

    astray: Bools  # by mode: it is on another line than its pin's
    line_row: Ints
    start_row: Ints
    earliest: Floats  # the clock hour before which it does not start
    start: Floats  # and that at which it should; infinite for any
    wanted: Bools  # it is made even if it is a quote

    @property
    def is_pinned(self) -> Bools:
        return (self.line_row >= 0) | (self.start_row >= 0)


@dataclass(frozen=True, eq=False)
class Work:
    """A job's operations stand together, in order. An outside step is no operation."""

    jobs: tuple[str, ...]
    lines: tuple[str, ...]
    tools: tuple[str, ...]
    tool_count: Ints  # how many there are of each
    modes: Modes
    pairs: Ints  # After, as (earlier job, later job)
    running: Ints  # the modes that must be first on their lines, and first with a sole tool
    begun: Ints  # further modes that are part done, and go ahead of all that has not begun

    # By operation
    job: Ints
    row: Ints  # of Orders, or else of Products
    product: Ints
    lot: Ints  # from 1
    step: Floats
    description: tuple[str | None, ...]
    opens_route: Bools  # the route's first step on a line, which bears the cost and material
    quantity: Floats
    pieces: Floats  # what is left to do of the job's quantity
    share: Floats  # the job's share of its order
    setup_source: Ints  # equal where two take their Setup from the same place
    tool: Ints  # -1 for none
    lead: Floats  # clock hours from Now before which it cannot start
    wait: Floats  # clock hours after it: its own Wait, and that of the outside steps that follow
    outside: Floats  # the part of `wait` that is outside steps

    # By row of Orders; None without Orders
    stock: Floats | None = None  # what it takes from stock
    on_hold: Bools | None = None  # held, or After an order that is
    away: Floats | None = None  # hours from Now until it is back, if only outside steps are left

    held_jobs: tuple[str, ...] = ()  # the names of the rows on hold
    pins: Pins | None = None

    @property
    def has_orders(self) -> bool:
        return self.stock is not None

    @cached_property
    def first(self) -> Ints:
        """Job j has the operations from `first[j]` up to `first[j + 1]`."""
        return np.searchsorted(self.job, np.arange(len(self.jobs) + 1))

    @cached_property
    def first_mode(self) -> Ints:
        """Operation o has the modes from `first_mode[o]` up to `first_mode[o + 1]`."""
        return np.searchsorted(self.modes.operation, np.arange(len(self.job) + 1))

    @cached_property
    def sole_tool(self) -> Ints:
        """By operation: its tool if there is only one of that, and else -1."""
        return np.where(np.append(self.tool_count, 0)[self.tool] == 1, self.tool, -1)

    @cached_property
    def is_part_done(self) -> Bools:
        return (self.pieces < self.quantity * (1 - 1e-9)) & self.has_orders

    def step_name(self, operation: int) -> str:
        """As in "step 20 of W1", or "W1" where there is no other step."""
        job = self.job[operation]
        several = self.first[job + 1] - self.first[job] > 1 or not self.opens_route[operation]
        return f"step {figure(self.step[operation])} of " * bool(several) + self.jobs[job]

    def is_held(self, job: str) -> bool:
        """Whether this names an order on hold, or one of its lots."""
        order, _, lot = job.rpartition("/")
        return job in self.held_jobs or (lot.isdigit() and order in self.held_jobs)

    def mode_at(self, operations: Ints | int, lines: Ints | int) -> Ints:
        """Broadcasts. NO_GENE where the line cannot do the operation, or is negative."""
        wanted = np.multiply(operations, _LINE_KEYS) + lines
        found = np.searchsorted(self._keys[:-1], wanted)
        return np.where(self._keys[found] == wanted, found, NO_GENE)

    @cached_property
    def _keys(self) -> Ints:
        return np.append(self.modes.operation * _LINE_KEYS + self.modes.line, -_LINE_KEYS)
