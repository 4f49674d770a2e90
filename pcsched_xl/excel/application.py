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
    return next(iter(choose_files(app, prompt, several=False)), None)


def choose_files(app: xw.App, prompt: str, *, several: bool = True) -> list[Path]:
    """Empty if the planner cancels."""
    engine = _mac_engine(app)
    if engine is None:
        kinds = f"Tables ({_TABLE_FILES}),{_TABLE_FILES},All files (*.*),*.*"
        chosen = app.api.GetOpenFilename(kinds, 1, prompt, *(("", True) if several else ()))
        return [Path(each) for each in (chosen if several else [chosen])] if chosen else []
    dialogs = engine.osax.OSAX(pid=app.pid)
    dialogs.activate()
    try:
        chosen = dialogs.choose_file(
            with_prompt=prompt, multiple_selections_allowed=several, timeout=-1
        )
        return [Path(each.path) for each in (chosen if several else [chosen])]
    except engine.CommandError as error:
        if error.errornumber == _CANCELLED:
            return []
        raise


def open_workbook(app: xw.App, path: Path) -> None:
    if _mac_engine(app):
        # xlwings would first ask System Events whether Excel shows, which needs its own permission.
        app.api.open_workbook(workbook_file_name=str(path), timeout=-1)
    else:
        app.books.open(path)
