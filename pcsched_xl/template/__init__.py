"""New workbooks, drawn from the declarations in `pcsched.model.fields`."""

import datetime as dt
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from pcsched_xl.notices import Refusal
from pcsched_xl.shipped import WORKBOOK, shipped_file
from pcsched_xl.template.assembly import Macros, whole_workbook
from pcsched_xl.template.contents import Contents
from pcsched_xl.template.examples import EXAMPLES
from pcsched_xl.template.own import own

__all__ = ["EXAMPLES", "create_workbook", "write_workbook"]


def create_workbook(
    path: Path, *, example: str = "paper", products: pd.DataFrame | None = None
) -> None:
    """Make an .xlsm with its own buttons, or a macro-free .xlsx. It never overwrites.

    It holds an example, or else these `products` and nothing more.
    """
    mine = None if products is None else own({"Products": products}, dt.date.today())
    write_workbook(path, mine or EXAMPLES[example]())


def write_workbook(path: Path, contents: Contents, files: Mapping[str, Path] | None = None) -> None:
    """`files` are those that the tables came from, by their names."""
    suffix = path.suffix.lower()
    if suffix not in (".xlsm", ".xlsx"):
        raise Refusal(f"{path} must end in .xlsm (with buttons) or .xlsx (without macros).")
    macros = Macros.from_file(shipped_file(WORKBOOK)) if suffix == ".xlsm" else None
    content = whole_workbook(
        contents, macros, dt.datetime.now(dt.UTC), files, path.resolve().parent
    )
    try:
        _write_new(path, content)
    except FileExistsError:
        raise Refusal(f"{path} already exists. Choose another name.") from None
    except OSError as error:
        raise Refusal(f"Could not make {path}: {error.strerror}.") from error


def _write_new(path: Path, content: bytes) -> None:
    file = path.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        path.unlink()
        raise
