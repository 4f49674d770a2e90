"""The benchmark cases and their targets."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from benchmarks import plants as generators
from benchmarks import public_sets
from benchmarks.peers import hand_rule
from pcsched import Problem
from pcsched.model.domains import find_domains
from pcsched.model.numeric import arrays_of
from pcsched.scoring.plan import build_plan
from pcsched.search.dispatching import by_deadline
from pcsched_xl.engine import open_book
from pcsched_xl.reading import read_inputs

_BOOK_TARGETS = {"orders-50": 7083.40, "orders-200": 19492.99, "orders-2000": 176420.33}
_PLANT_FLOORS = {
    "plant": 8485.64,
    "sauces": 429726.20,
    "moulder": -385.51,
    "joinery": -30.50,
    "machine-shop": -211.58,
    "crewed-moulder": -819.43,
    "shops-1": -110.0,
    "shops-10": -1100.0,
}
_HAND_RULE_ON_2000 = -21274.5
_LOOSE_SETUPS = 8
"""The first wtsds cases have loose deadlines, and are the hard ones."""
_SOP_LENGTHS = {"br17.10": 55, "ESC25": 1681, "ft53.4": 14425}
_SCHEDULERS, _OPTIMISERS = ("PyJobShop", "Hand rule"), ("pymoo", "PyGAD", "CP-SAT")
_PLANT_PEERS = {"joinery": _SCHEDULERS, "plant": (), "crewed-moulder": ()}


@dataclass(frozen=True)
class Case:
    """`scale` is what a difference from the target is a share of: the target's fitness, or its
    tardiness or length. A case that is not `repeated` runs with the first seed only."""

    suite: str
    name: str
    problem: Problem
    target: float
    scale: float
    peers: tuple[str, ...] = ()
    repeated: bool = True

    def percent(self, fitness: float) -> float:
        """Above the target, in per cent; negative when short of it."""
        return 100 * (fitness - self.target) / self.scale


def read_book(path: Path) -> Problem:
    with open_book(path) as book:
        return read_inputs(book).problem


def job_shops(data: Path) -> Iterator[Case]:
    folder = data / "benchmarks" / "fjsp"
    for file, _, record in pd.read_csv(folder / "reference.csv").to_numpy():
        problem = public_sets.flexible_job_shop(folder / file)
        yield Case("fjsp", Path(file).stem, problem, -record, record, _SCHEDULERS)


def due_dates(data: Path) -> Iterator[Case]:
    folder = data / "benchmarks" / "jobshop"
    for name, record, _ in pd.read_csv(folder / "reference.csv").to_numpy():
        problem = public_sets.job_shop_with_due_dates(folder / f"{name}.txt")
        yield Case("due-dates", name, problem, -record, record, _SCHEDULERS)


def operators(data: Path) -> Iterator[Case]:
    folder = data / "benchmarks" / "jobshop"
    for name, _, optimum in pd.read_csv(folder / "reference.csv").to_numpy():
        problem = public_sets.job_shop_with_operators(folder / f"{name}.txt")
        yield Case("operators", name, problem, -optimum, optimum, _SCHEDULERS)


def flow_shops(data: Path) -> Iterator[Case]:
    folder = data / "benchmarks" / "flowshop"
    for name, record in pd.read_csv(folder / "reference.csv").to_numpy():
        problem = public_sets.hybrid_flow_shop(folder / f"{name}.txt")
        yield Case("flowshop", str(name), problem, -record, record, _SCHEDULERS)


def unrelated_lines(data: Path) -> Iterator[Case]:
    folder = data / "benchmarks" / "unrelated"
    for name, record in pd.read_csv(folder / "reference.csv").to_numpy():
        problem = public_sets.unrelated_lines(folder / f"{name}.txt")
        yield Case("unrelated", name, problem, -record, record, _SCHEDULERS)


def identical_lines(data: Path) -> Iterator[Case]:
    folder = data / "benchmarks" / "wt"
    for number, lines, optimum in pd.read_csv(folder / "parallel50.csv").to_numpy()[::9].tolist():
        problem = public_sets.identical_lines(folder / "wt50.txt", number - 1, lines)
        name = f"{number} on {lines}"
        yield Case("parallel50", name, problem, -optimum, max(optimum, 1), _SCHEDULERS)


def setups(data: Path) -> Iterator[Case]:
    folder = data / "benchmarks" / "wtsds"
    for index, (file, optimum) in enumerate(pd.read_csv(folder / "reference.csv").to_numpy()):
        problem = public_sets.tardiness_with_setups(folder / file)
        target = public_sets.JOB_PRICE * len(problem.names) - optimum
        peers = _SCHEDULERS * (index % 4 == 0)
        yield Case(
            "wtsds", Path(file).stem, problem, target, max(optimum, 1), peers, index < _LOOSE_SETUPS
        )


def order_acceptance(data: Path) -> Iterator[Case]:
    folder = data / "benchmarks" / "oas"
    for index, row in enumerate(pd.read_csv(folder / "reference.csv").to_dict("records")):
        problem, target = public_sets.order_acceptance(folder / row["file"]), row["target"]
        suite, name = f"oas-{len(problem.names)}", Path(row["file"]).stem.split("_", 1)[1]
        if suite != "oas-100" or index % 2:
            peers, repeated = _OPTIMISERS * (index == 21), suite == "oas-100" and index % 6 == 3
            yield Case(suite, name, problem, target, target, peers, repeated)


def tardiness(data: Path) -> Iterator[Case]:
    folder = data / "benchmarks" / "wt"
    optima = [int(line) for line in (folder / "wtopt50.txt").read_text().split()]
    for index in range(0, len(optima), 10):
        problem = public_sets.weighted_tardiness(folder / "wt50.txt", index)
        target = public_sets.JOB_PRICE * len(problem.names) - optima[index]
        yield Case("wt50", str(index + 1), problem, target, max(optima[index], 1), (), False)


def ordering(data: Path) -> Iterator[Case]:
    for name, length in _SOP_LENGTHS.items():
        problem = public_sets.sequential_ordering(data / "benchmarks" / "sop" / f"{name}.sop")
        yield Case("sop", name, problem, -length - len(problem.names), length, (), False)


def books(data: Path) -> Iterator[Case]:
    paper = read_book(data / "cases" / "paper.xlsx")
    yield Case("paper", "50 slots", paper, 6604.70, 6604.70, (), False)
    yield Case("paper", "no Slots", paper.replace(slots=None), 6760.10, 6760.10, (), False)
    for name, target in _BOOK_TARGETS.items():
        problem = read_book(data / "cases" / f"{name}.xlsx")
        yield Case(name, name, problem, target, target, _OPTIMISERS * (name == "orders-200"), False)


def plants(data: Path) -> Iterator[Case]:
    for name, floor in (_PLANT_FLOORS | {"moulder-2000": 0.6 * _HAND_RULE_ON_2000}).items():
        peers = _PLANT_PEERS.get(name, ("Hand rule",))
        problem = read_book(data / "cases" / f"{name}.xlsx")
        yield Case(name, name, problem, floor, abs(floor), peers, name != "plant")


def generated() -> Iterator[Case]:
    """No best plan is known for these, so the target is the hand rule's. That knows no crews, so
    with those it is the plan by earliest deadline first."""
    for name, make in generators.PLANTS.items():
        problem = make().problem()
        arrays, genes = arrays_of(problem), hand_rule.solve(problem)
        if problem.crews is not None:
            genes = by_deadline(arrays, find_domains(arrays), genes)
        target = build_plan(arrays, genes).fitness
        yield Case(f"own {name}", name, problem, target, abs(target))


SETS = {
    "plants": plants,
    "fjsp": job_shops,
    "due-dates": due_dates,
    "operators": operators,
    "flowshop": flow_shops,
    "unrelated": unrelated_lines,
    "parallel50": identical_lines,
    "wtsds": setups,
    "oas": order_acceptance,
    "wt50": tardiness,
    "sop": ordering,
    "books": books,
}
