"""Two things to ask of Excel itself, for which xlwings has no call or one with a side effect."""

import sys
from pathlib import Path
from typing import Any

import xlwings as xw

_TABLE_FILES = "*.csv;*.tsv;*.txt;*.xlsx;*.xlsm;*.xlsb;*.xls;*.ods;*.xml;*.htm;*.html"
_CANCELLED = -128


def _mac_engine(app: xw.App) -> Any:
    name = type(app.impl).__module__
    return sys.modules[name] if name.endswith("mac") else None


def choose_file(app: xw.App, prompt: str) -> Path | None:
    """Show the system's Open dialog. The path comes back as data, and never meets a shell."""
    engine = _mac_engine(app)
    if engine is None:
        kinds = f"Tables ({_TABLE_FILES}),{_TABLE_FILES},All files (*.*),*.*"
        chosen = app.api.GetOpenFilename(kinds, 1, prompt)
        return Path(chosen) if isinstance(chosen, str) else None
    dialogs = engine.osax.OSAX(pid=app.pid)
    dialogs.activate()
    try:
        return Path(dialogs.choose_file(with_prompt=prompt, timeout=-1).path)
    except engine.CommandError as error:
        if error.errornumber == _CANCELLED:
            return None
        raise


def open_workbook(app: xw.App, path: Path) -> None:
    if _mac_engine(app):
        # xlwings would first ask System Events whether Excel shows, which needs its own permission.
        app.api.open_workbook(workbook_file_name=str(path), timeout=-1)
    else:
        app.books.open(path)
