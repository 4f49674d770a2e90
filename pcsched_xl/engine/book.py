"""The engine, its stand-in for the Excel application, and the book."""

import datetime as dt
import itertools
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcsched_xl.engine.collection import Collection
from pcsched_xl.engine.names import Names
from pcsched_xl.engine.range import Range
from pcsched_xl.engine.sheet import Sheet, Sheets
from pcsched_xl.xlsx.values import UNCALCULATED, CellError
from pcsched_xl.xlsx.workbook import Workbook


class Apps:
    """Each open file has an application of its own. The active one comes first."""

    def __init__(self) -> None:
        self.running: list[App] = []

    def __iter__(self) -> Iterator["App"]:
        return iter(self.running)

    def __len__(self) -> int:
        return len(self.running)


class Engine:
    name = "pcsched-file"
    type = "desktop"

    def __init__(self) -> None:
        self.apps = Apps()

    @staticmethod
    def prepare_xl_data_element(value: Any, options: object) -> Any:
        if isinstance(value, str):
            return value
        if pd.isna(value):
            return ""
        if isinstance(value, np.datetime64):
            return pd.Timestamp(value).to_pydatetime()
        return float(value) if isinstance(value, np.number) else value

    @staticmethod
    def clean_value_data(
        data: list[list[Any]],
        datetime_builder: Callable[..., Any],
        empty_as: Any,
        number_builder: Callable[[float], Any] | None,
        err_to_str: bool,
    ) -> list[list[Any]]:
        def clean(value: Any) -> Any:
            if value is None or value == "":
                return empty_as
            if isinstance(value, CellError):
                return value.code if err_to_str or value.code == UNCALCULATED else None
            if isinstance(value, dt.datetime) and datetime_builder is not dt.datetime:
                fields = ("year", "month", "day", "hour", "minute", "second", "microsecond")
                return datetime_builder(**{f: getattr(value, f) for f in fields}, tzinfo=None)
            return number_builder(value) if number_builder and isinstance(value, float) else value

        return [[clean(value) for value in row] for row in data]


ENGINE = Engine()


class Books(Collection):
    @property
    def active(self) -> "Book":
        book: Book = self(1)
        return book


class App:
    """Remembers Excel's settings, which mean nothing to a file, so that callers can set them."""

    engine = ENGINE
    _numbers = itertools.count(1)

    def __init__(self, book: "Book") -> None:
        self.pid = next(self._numbers)
        self.books = Books([book])
        self.selection: Range | None = None
        self.visible = False
        self.display_alerts = self.enable_events = self.interactive = self.screen_updating = True
        self.calculation = "automatic"
        self.status_bar: str | bool = False
        self.alerts: list[str] = []

    def calculate(self) -> None:
        """Formulas are left to Excel, which calculates a changed file when it opens it."""

    def alert(self, prompt: str, *_: object) -> str:
        """There is no screen, so the message is only kept, in `alerts`."""
        self.alerts.append(prompt)
        return "ok"

    def activate(self, steal_focus: bool = False) -> None:
        self.quit()
        ENGINE.apps.running.insert(0, self)

    def quit(self) -> None:
        if self in ENGINE.apps.running:
            ENGINE.apps.running.remove(self)


class Book:
    def __init__(self, path: Path) -> None:
        self.api = Workbook(path)
        self.app = App(self)
        self.app.activate()

    @property
    def name(self) -> str:
        return self.api.path.name

    @property
    def fullname(self) -> str:
        return str(self.api.path)

    @property
    def sheets(self) -> Sheets:
        return Sheets([Sheet(self, sheet) for sheet in self.api.sheets], self)

    @property
    def names(self) -> Names:
        return Names(self, None)

    def activate(self) -> None:
        self.app.activate()

    def save(self, path: str | None = None, password: str | None = None) -> None:
        if password:
            raise NotImplementedError("the file engine cannot encrypt a workbook")
        self.api.save(Path(path) if path else self.api.path)

    def close(self) -> None:
        self.app.quit()
