"""A plant's day: whole commands, the first wait, and planning again."""

import os
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from benchmarks import large_shop
from benchmarks.speed import command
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
