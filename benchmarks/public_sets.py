"""The public scheduling sets, read as planning problems. Their unit of time becomes one day."""

from pathlib import Path

import numpy as np
import pandas as pd

from pcsched import Problem

JOB_PRICE = 1000


def _table(count: int, **columns: object) -> pd.DataFrame:
    names = [f"J{job + 1}" for job in range(count)]
    return pd.DataFrame({"Product": names, "Cost": 0, "Material": 0, "Max units": 1, **columns})


def order_acceptance(path: Path) -> Problem:
    """Cesaret, Oğuz and Salman (2012). The first and last orders of a file are dummies."""
    rows = np.loadtxt(path, delimiter=",")
    release, time, due, deadline, revenue, weight = rows[:6, 1:-1]
    columns = {"Late penalty": weight / revenue, "Return after": deadline - due}
    table = _table(
        len(time), Price=revenue, Labour=24 * time, Deadline=due, Release=release + 1, **columns
    )
    names = list(table["Product"])
    setups = pd.DataFrame(24 * rows[6:-1, 1:-1], index=["Start", *names], columns=names)
    return Problem(table, changeovers=setups, allow_returns=False)


def weighted_tardiness(path: Path, case: int, jobs: int = 50) -> Problem:
    """OR-Library (J. E. Beasley), cases from 0. Fitness is JOB_PRICE a job, less the tardiness."""
    time, weight, due = np.array(path.read_text().split(), float).reshape(-1, 3, jobs)[case]
    columns = {"Late penalty": weight / JOB_PRICE, "Min units": 1}
    return Problem(_table(jobs, Price=JOB_PRICE, Labour=24 * time, Deadline=due, **columns))


def sequential_ordering(path: Path) -> Problem:
    """TSPLIB. Fitness is minus the number of nodes and the length of the path."""
    size, *cells = path.read_text().split("EDGE_WEIGHT_SECTION")[1].removesuffix("\n").split()
    nodes = int(size)
    matrix = np.array(cells[: nodes * nodes], float).reshape(nodes, nodes)
    after = [[f"J{node + 1}" for node in np.flatnonzero(row < 0)] for row in matrix]
    table = _table(nodes, Price=0, Labour=1, After=after, **{"Min units": 1})
    names = list(table["Product"])
    hours = pd.DataFrame(matrix.clip(0), index=names, columns=names)
    return Problem(table, changeovers=hours, running_cost_per_hour=1)
