"""A plant's day: whole commands, the first wait, and how both grow with the plant."""

import io
import os
from collections.abc import Iterator
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from benchmarks import plants
from benchmarks.speed import command
from pcsched_xl.cli import main
from pcsched_xl.template import create_workbook

_WITH_UNITS = {name: f"{name} (h)" for name in ("Labour", "Setup", "Wait")}


def measure(data: Path) -> Iterator[str]:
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
        yield _optimised("5,600 orders on 160 machines", plants.large_shop(5600, 160), folder)


def growth() -> Iterator[str]:
    """From one machine shop to twenty copies of it."""
    for copies in (1, 10, 20):
        with TemporaryDirectory() as name:
            yield _optimised(f"{copies} shops", plants.machine_shops(copies), Path(name))


def crews() -> Iterator[str]:
    """A moulder with crews and components, at three sizes."""
    for presses, each, components in ((4, 50, 20), (40, 5, 200), (40, 50, 200)):
        with TemporaryDirectory() as name:
            title = f"{presses * each} orders on {presses} presses, with {components} components"
            yield _optimised(title, plants.crewed_moulder(presses, each, components), Path(name))


def _optimised(title: str, plant: plants.Plant, folder: Path) -> str:
    book, flags = folder / "shop.xlsx", []
    for flag, table in plant.tables.items():
        table.rename(columns=_WITH_UNITS).to_csv(folder / f"{flag}.csv", index=False)
        flags += [f"--{flag}", str(folder / f"{flag}.csv")]
    with redirect_stdout(io.StringIO()):
        main(["new", str(book), *flags])
    start = (
        "--set",
        f"StartDate={plants.MONDAY}",
        "--set",
        f"Now={plants.MONDAY}",
        "--set",
        "Seed=1",
    )
    found, seconds, memory = command("optimise", book, "-o", folder / "out.xlsx", *start)
    return (
        f"{title}: {found['fitness']}, against {found['by_deadline']} by deadline; "
        f"{seconds:.1f} s in all, {memory:.0f} MB"
    )
