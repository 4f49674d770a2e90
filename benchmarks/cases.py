"""The benchmark cases and their targets."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from benchmarks import public_sets
from pcsched import Problem
from pcsched_xl.engine import open_book
from pcsched_xl.reading import read_inputs

_BOOK_TARGETS = {"orders-50": 7083.40, "orders-200": 19492.99, "orders-2000": 176420.33}
_SOP_LENGTHS = {"br17.10": 55, "ESC25": 1681, "ft53.4": 14425}


@dataclass(frozen=True)
class Case:
    """`scale` is what a difference from the target is a share of: the target's fitness, or its
    tardiness or length. The peers run only on the cases that are `compared`."""

    suite: str
    name: str
    problem: Problem
    target: float
    scale: float
    compared: bool = True

    def percent(self, fitness: float) -> float:
        """Above the target, in per cent; negative when short of it."""
        return 100 * (fitness - self.target) / self.scale


def read_book(path: Path) -> Problem:
    with open_book(path) as book:
        return read_inputs(book).problem


def all_cases(data: Path) -> Iterator[Case]:
    paper = read_book(data / "cases" / "paper.xlsx")
    yield Case("paper", "paper", paper, 6604.70, 6604.70)
    yield Case("paper", "paper, no Slots", paper.replace(slots=None), 6760.10, 6760.10)
    for name, target in _BOOK_TARGETS.items():
        yield Case(name, name, read_book(data / "cases" / f"{name}.xlsx"), target, target)

    folder = data / "benchmarks" / "oas"
    for index, row in enumerate(pd.read_csv(folder / "reference.csv").to_dict("records")):
        problem = public_sets.order_acceptance(folder / row["file"])
        suite, name = f"oas-{len(problem.names)}", Path(row["file"]).stem.split("_", 1)[1]
        yield Case(suite, name, problem, row["target"], row["target"], index % 4 == 0)

    folder = data / "benchmarks" / "wt"
    optima = [int(line) for line in (folder / "wtopt50.txt").read_text().split()]
    for index in range(0, len(optima), 5):
        problem = public_sets.weighted_tardiness(folder / "wt50.txt", index)
        target = public_sets.JOB_PRICE * len(problem.names) - optima[index]
        scale = max(optima[index], 1)
        yield Case("wt50", f"case {index + 1}", problem, target, scale, index % 30 == 10)

    for name, length in _SOP_LENGTHS.items():
        problem = public_sets.sequential_ordering(data / "benchmarks" / "sop" / f"{name}.sop")
        yield Case("sop", name, problem, -length - len(problem.names), length)
