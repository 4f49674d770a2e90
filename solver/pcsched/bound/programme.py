"""A linear or integer programme, put together from arrays and maximised by HiGHS."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pcsched.model.types import Floats, Ints

if TYPE_CHECKING:
    import highspy

_HAS_SOLUTION = 2


@dataclass(frozen=True)
class Answer:
    """`bound` is infinite where nothing was proven, and minus infinity for no solution at all."""

    bound: float
    values: Floats | None = None
    duals: Floats | None = None


class Programme:
    def __init__(self) -> None:
        self._columns: list[Floats] = []
        self._rows: list[Floats] = []
        self._entries: list[Floats] = []
        self._highs: highspy.Highs | None = None

    def columns(
        self, gain: ArrayLike, low: ArrayLike = 0, high: ArrayLike = np.inf, whole: bool = False
    ) -> Ints:
        return _append(self._columns, gain, low, high, whole)

    def rows(self, low: ArrayLike = -np.inf, high: ArrayLike = np.inf) -> Ints:
        return _append(self._rows, low, high)

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """Set coefficients. The three broadcast together, and repeats add up."""
        _append(self._entries, rows, columns, values)

    def aim_at(self, columns: Ints, gain: Floats) -> None:
        """Replace the objective."""
        self._columns = [np.hstack(self._columns)]
        self._columns[0][0] = 0
        self._columns[0][0, columns] = gain

    def reduced_gains(self, duals: Floats) -> Floats:
        """Each column's gain, less what its rows charge at these prices."""
        gain = np.hstack(self._columns)[0]
        rows, columns, values = np.hstack(self._entries)
        charged = values * duals[rows.astype(np.int64)]
        return gain - np.bincount(columns.astype(np.int64), charged, len(gain))

    def solve(
        self,
        *,
        whole: bool,
        seconds: float = math.inf,
        nodes: int | None = None,
        stop: Callable[[], bool] = bool,
    ) -> Answer:
        """With `whole` False, whole-number columns may take fractions."""
        import highspy  # not at the top: scoring alone should not pay for loading it

        self._highs = highs = highspy.Highs()
        options = {"output_flag": False, "time_limit": max(seconds, 1e-3), "mip_rel_gap": 0.0}
        # Tight, so that a plan just over a limit is not taken for one that meets it.
        options["mip_feasibility_tolerance"] = 1e-8
        options["threads"] = 1
        if nodes:
            options["mip_max_nodes"] = nodes
        for option, value in options.items():
            highs.setOptionValue(option, value)
        highs.passModel(self._model(whole))
        if whole:
            highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop()))
        return _run(highs, whole)

    def solve_with(self, sets: list[Ints], seconds: float) -> Answer:
        """Go on from the last linear solution, with the sum of each set of columns at least 1."""
        highs, columns = self._highs, np.concatenate(sets)
        assert highs is not None
        starts, ones = np.cumsum([0, *map(len, sets[:-1])]), np.ones(len(sets))
        values = np.ones(len(columns))
        highs.addRows(len(sets), ones, np.inf * ones, len(columns), starts, columns, values)
        highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 1e-3))
        return _run(highs, whole=False)

    def _model(self, whole: bool) -> "highspy.HighsLp":
        import highspy

        gain, low, high, is_whole = np.hstack(self._columns)
        row_low, row_high = np.hstack(self._rows)
        entries = np.hstack(self._entries)
        rows, columns, values = entries[:, entries[2] != 0]
        cells, index = np.unique(columns * len(row_low) + rows, return_inverse=True)
        columns, rows = np.divmod(cells.astype(np.int64), len(row_low))
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(gain), len(row_low)
        model.col_cost_, model.col_lower_, model.col_upper_ = -gain, low, high
        model.row_lower_, model.row_upper_ = row_low, row_high
        model.a_matrix_.start_ = np.searchsorted(columns, np.arange(len(gain) + 1)).tolist()
        model.a_matrix_.index_ = rows.tolist()
        model.a_matrix_.value_ = np.bincount(index, values).tolist()
        if whole:
            kinds = highspy.HighsVarType
            model.integrality_ = [kinds.kInteger if w else kinds.kContinuous for w in is_whole]
        return model


def _run(highs: "highspy.Highs", whole: bool) -> Answer:
    import highspy

    highs.run()
    ends = highspy.HighsModelStatus
    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    if status == ends.kInfeasible:
        return Answer(-math.inf)
    found = info.primal_solution_status == _HAS_SOLUTION
    values = np.array(solution.col_value) if found else None
    early = (ends.kTimeLimit, ends.kSolutionLimit, ends.kInterrupt)
    if whole and status in (ends.kOptimal, *early):
        return Answer(-info.mip_dual_bound, values)
    if status == ends.kOptimal:
        return Answer(-info.objective_function_value, values, -np.array(solution.row_dual))
    return Answer(math.inf)


def _append(blocks: list[Floats], *fields: ArrayLike) -> Ints:
    """Add a block with one column per new item, and give the items' indices."""
    first = sum(block.shape[1] for block in blocks)
    blocks.append(np.array([field.ravel() for field in np.broadcast_arrays(*fields)], float))
    return np.arange(first, first + blocks[-1].shape[1])
