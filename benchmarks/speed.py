"""Speed and memory: the paper's method, whole commands, the study and 20,000 rows."""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

import pcsched
from benchmarks.cases import read_book
from benchmarks.report import markdown
from pcsched import Settings, paper_case
from pcsched_xl import sheets
from pcsched_xl.engine import open_book
from pcsched_xl.reading import read_inputs
from pcsched_xl.template import create_workbook

_SEEDS = range(1, 11)


def paper() -> Iterator[str]:
    problem = paper_case.problem()
    for settings in ({"method": "paper"}, {"method": "ga", "time_limit": 5}):
        runs = [pcsched.solve(problem, Settings(seed=seed, **settings)) for seed in _SEEDS]
        fitness = [run.plan.fitness for run in runs if run.plan]
        yield (
            f"{settings}, ten seeds: mean {statistics.mean(fitness):.2f}, "
            f"worst {min(fitness):.2f}, best {max(fitness):.2f}, "
            f"median {statistics.median(run.seconds for run in runs):.2f} s, "
            f"slowest {max(run.seconds for run in runs):.2f} s"
        )
    began = time.perf_counter()
    averages = pcsched.study(problem).averages
    yield f"study: {time.perf_counter() - began:.1f} s"
    yield markdown(averages.columns, averages.round(2).to_numpy())


def measure(data: Path) -> Iterator[str]:
    with TemporaryDirectory() as folder:
        yield from _commands(data, Path(folder))
        yield from _scale(data, Path(folder))


def command(*arguments: object) -> tuple[dict[str, object], float, float]:
    """Its JSON, its seconds from start to exit, and its peak memory in MB (Linux).

    It reads its own peak, because the one that `wait4` gives includes this process's memory.
    """
    program = "import pcsched_xl.cli as c; c.main(); print(open('/proc/self/status').read())"
    began = time.perf_counter()
    line = [sys.executable, "-c", program, *map(str, arguments), "--json"]
    document, status = subprocess.check_output(line, text=True).split("\n", 1)
    peak = int(status.split("VmHWM:")[1].split()[0])
    return json.loads(document), time.perf_counter() - began, peak / 1024


def _commands(data: Path, folder: Path) -> Iterator[str]:
    book, out = folder / "paper.xlsm", folder / "out.xlsm"
    create_workbook(book)
    for change in ("Slots=50", "Slots="):
        found, seconds, _ = command("optimise", book, "-o", out, "--set", change)
        yield f"optimise, {change}: {found['status']}, {found['fitness']}, {seconds:.2f} s in all"
    plant = data / "cases" / "plant.xlsx"
    found, _, _ = command("optimise", plant)
    yield f"plant: {found['status']}, {found['fitness']}, bound {found['bound']}"
    for analysis in ("whatif", "frontier", "risk"):
        yield f"plant, {analysis}: {command(analysis, plant)[1]:.1f} s in all"


def _scale(data: Path, folder: Path) -> Iterator[str]:
    """Copies of orders-2000, with the deadlines spread and the limits raised to match."""
    source = data / "cases" / "orders-2000.xlsx"
    base = read_book(source)
    columns = ["Product", "Cost", "Price", "Labour", "Deadline", "Material", "Max units", "Family"]
    for copies in (1, 5, 10):
        table = base.products[columns]
        table = pd.concat(
            table.assign(
                Product=table["Product"] + f"-{k}", Deadline=table["Deadline"] * copies - k
            )
            for k in range(copies)
        )
        products, book, out = (folder / f"{copies}{end}" for end in (".csv", ".xlsx", "-out.xlsx"))
        table.to_csv(products, index=False)
        limits = {
            "LabourAvailable": base.labour_available,
            "MaterialAvailable": base.material_available,
            "CapitalAvailable": base.capital_available,
            "MinDistinct": base.min_distinct,
        }
        with open_book(source) as opened:
            for name, value in limits.items():
                opened.names[name].refers_to_range.value = copies * (value or 0)
            used = read_inputs(opened, products_file=products).table
            assert used is not None
            sheets.write_table(opened, "Products", used)
            opened.save(book)
        began = time.perf_counter()
        read_book(book)
        reading = time.perf_counter() - began
        found, seconds, memory = command("optimise", book, "-o", out)
        yield (
            f"{len(table):,} rows: {found['status']}, {found['fitness']}, bound {found['bound']}, "
            f"reading {reading:.1f} s, search {found['seconds']} s, {seconds:.1f} s in all, "
            f"{memory:.0f} MB"
        )
