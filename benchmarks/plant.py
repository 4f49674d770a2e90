"""A plant's day: whole commands, the first wait, and planning again."""

import datetime as dt
import os
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import pandas as pd

import pcsched
from benchmarks import large_shop
from benchmarks.cases import read_book
from benchmarks.speed import command
from pcsched import Settings
from pcsched_xl.cli import main
from pcsched_xl.template import create_workbook


def commands(data: Path) -> Iterator[str]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        create_workbook(paper := folder / "paper.xlsm")
        for book in (paper, data / "cases" / "moulder.xlsx"):
            with patch.dict(os.environ, NUMBA_CACHE_DIR=str(folder / book.stem)):
                _, seconds, _ = command("optimise", book, "-o", folder / f"out{book.suffix}")
            yield f"{book.name}, with nothing compiled: {seconds:.1f} s in all"
        for stem in ("orders-200", "moulder", "machine-shop", "moulder-2000"):
            book = data / "cases" / f"{stem}.xlsx"
            found, seconds, memory = command("optimise", book, "-o", folder / "out.xlsx")
            yield f"{stem}: {found['fitness']}, {seconds:.1f} s in all, {memory:.0f} MB"
        files, book = large_shop.write_files(folder, 5600, 160), folder / "shop.xlsx"
        flags = [part for flag, file in files.items() for part in (f"--{flag}", str(file))]
        main(["new", str(book), *flags])
        found, seconds, memory = command("optimise", book, "-o", folder / "out.xlsx")
        yield f"5,600 orders on 160 machines: {found['fitness']}, {seconds:.1f} s, {memory:.0f} MB"


def replanning(data: Path) -> Iterator[str]:
    """The moulder's plan again: as it is, and with a rush order for a copy of one of its rows."""
    problem = read_book(data / "cases" / "moulder.xlsx")
    assert problem.orders is not None
    assert problem.start_date is not None
    for seed in (1, 2, 3):
        plan = pcsched.solve(problem, Settings(seed=seed)).plan
        assert plan is not None
        due = problem.start_date + dt.timedelta(4)
        rush = problem.orders.iloc[[seed]].assign(Order="Rush", Deadline=due, Priority=3)
        changed = problem.replace(orders=pd.concat([problem.orders, rush], ignore_index=True))
        for label, case in (("nothing changed", problem), ("a rush order", changed)):
            found = pcsched.replan(case, plan, Settings(seed=seed, replan_tolerance=0.1))
            assert found.result.plan is not None
            assert found.free is not None
            yield (
                f"seed {seed}, {label}: {found.moved} of {len(plan.genes)} moved, fitness "
                f"{found.result.plan.fitness:.1f} against {found.free.fitness:.1f} free"
            )
