"""The public scheduling sets, read as planning problems. Their unit of time becomes one day."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcsched import Problem
from pcsched.model.fields import MAKESPAN, ON_TIME
from pcsched.model.types import Ints

JOB_PRICE = 1000

_Step = tuple[str, int, str, float]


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


def _firm_orders(products: pd.DataFrame, **columns: object) -> pd.DataFrame:
    """One order, for one piece, of each product."""
    names = products["Product"]
    return pd.DataFrame({"Order": names, "Product": names, "Quantity": 1, **columns})


def tardiness_with_setups(path: Path) -> Problem:
    """V. A. Cicirello's set. Fitness is JOB_PRICE a job, less the tardiness."""
    text = path.read_text().split("Process Times:")[1].split("End Problem")[0]
    *lists, setups = re.split(r"[A-Z][\w ]*:", text)
    time, weight, due = (np.array(part.split(), float) for part in lists)
    columns = {"Late penalty": weight / JOB_PRICE, "Min units": 1}
    table = _table(len(time), Price=JOB_PRICE, Labour=24 * time, Deadline=due, **columns)
    source, target, days = np.array(setups.split(), int).reshape(-1, 3).T
    hours = np.zeros((len(time) + 1, len(time)))
    hours[source + 1, target] = 24 * days
    names = list(table["Product"])
    return Problem(table, changeovers=pd.DataFrame(hours, ["Start", *names], names))


def identical_lines(path: Path, case: int, lines: int, jobs: int = 50) -> Problem:
    """A tardiness case (from 0) on several lines, in hours. Fitness is minus the tardiness."""
    time, weight, due = np.array(path.read_text().split(), float).reshape(-1, 3, jobs)[case]
    products = pd.DataFrame({"Product": [f"J{job + 1}" for job in range(jobs)], "Labour": time})
    return Problem(
        products,
        orders=_firm_orders(products, Deadline=due // lines / 24, Priority=weight),
        lines=pd.DataFrame({"Line": [f"L{line + 1}" for line in range(lines)]}),
    )


def flexible_job_shop(path: Path) -> Problem:
    """One unit of time is one hour. Fitness is minus the makespan."""
    (jobs, *_), *rows = (line.split() for line in path.read_text().strip().splitlines())
    routes = []
    for job, row in enumerate(rows[: int(jobs)], 1):
        numbers = map(int, row)
        for step in range(1, next(numbers) + 1):
            for _ in range(next(numbers)):
                routes.append((f"J{job}", step, f"M{next(numbers)}", next(numbers)))
    return _shop(routes)


def job_shop_with_due_dates(path: Path) -> Problem:
    """Singer and Pinedo's rule on a job shop of Lawrence's. Fitness is minus the tardiness."""
    pairs = _job_shop(path)
    fifth, due = len(pairs) // 5, 13 * pairs[..., 1].sum(axis=1) // 10
    priority = np.repeat([4, 2, 1], [fifth, len(pairs) - 2 * fifth, fifth])
    return _shop(_routes_of(pairs), {"Deadline": due / 24, "Priority": priority}, objective=ON_TIME)


def job_shop_with_operators(path: Path, operators: int = 7) -> Problem:
    """Every operation also needs one of so many people. Fitness is minus the makespan."""
    problem = _shop(_routes_of(_job_shop(path)))
    assert problem.lines is not None
    crews = pd.DataFrame({"Crew": ["Operators"], "Size": [operators]})
    return problem.replace(lines=problem.lines.assign(Crew="Operators"), crews=crews)


def hybrid_flow_shop(path: Path) -> Problem:
    """Naderi, Ruiz and Roshanaei's set. Fitness is minus the makespan."""
    jobs, stages, *numbers = map(int, path.read_text().split())
    times = np.reshape(numbers[stages:], (jobs, stages))
    return _shop(
        (f"J{job + 1}", stage + 1, f"S{stage + 1} M{machine + 1}", hours)
        for (job, stage), hours in np.ndenumerate(times)
        for machine in range(numbers[stage])
    )


def unrelated_lines(path: Path) -> Problem:
    """Vallada and Ruiz's set. Fitness is minus the makespan."""
    head, *matrices = re.split(r"M\d+", path.read_text().replace("SSD", ""))
    jobs, machines, _, _, *numbers = map(int, head.split())
    routes = [
        (f"J{job + 1}", 1, f"M{machine}", hours)
        for job, pairs in enumerate(np.reshape(numbers, (jobs, machines, 2)).tolist())
        for machine, hours in pairs
    ]
    changeovers = [
        (f"J{before + 1}", f"J{after + 1}", hours, f"M{machine}")
        for machine, text in enumerate(matrices)
        for (before, after), hours in np.ndenumerate(np.array(text.split(), int).reshape(jobs, -1))
        if before != after
    ]
    table = pd.DataFrame(changeovers, columns=["From", "To", "Hours", "Line"])
    return _shop(routes, changeovers=table)


def _job_shop(path: Path) -> Ints:
    """[job, step]: the machine and the time."""
    jobs, machines, *numbers = map(int, path.read_text().split())
    return np.reshape(numbers, (jobs, machines, 2))


def _routes_of(pairs: Ints) -> list[_Step]:
    return [
        (f"J{job + 1}", step, f"M{machine}", hours)
        for job, row in enumerate(pairs.tolist())
        for step, (machine, hours) in enumerate(row, 1)
    ]


def _shop(routes: Iterable[_Step], orders: dict[str, Any] | None = None, **more: Any) -> Problem:
    table = pd.DataFrame(routes, columns=["Product", "Step", "Line", "Labour"])
    products, lines = (table[[name]].drop_duplicates() for name in ("Product", "Line"))
    more = {"objective": MAKESPAN, "orders": _firm_orders(products, **orders or {})} | more
    return Problem(products, lines=lines, routes=table, **more)
