"""Where Excel and xlwings look for things on Windows and on Mac."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path

import xlwings as xw

from pcsched_xl.hooks import disarm
from pcsched_xl.shipped import ADD_IN

disarm()

SCRIPT = Path(xw.__file__).parent / f"xlwings-{xw.__version__}.applescript"


@dataclass(frozen=True)
class Report:
    """Lines to print, and the exit status: 0 all is well, 1 something needs mending."""

    lines: tuple[str, ...]
    status: int = 0


NO_EXCEL = (
    "There is no Excel for this system, so there is no add-in here.",
    "PCSched works on workbooks without Excel:",
    "  pcsched new plan.xlsx",
    "  pcsched optimise plan.xlsx",
)


@dataclass(frozen=True)
class Computer:
    """One user's set-up. The settings path must agree with GetConfigFilePath in the VBA."""

    interpreter: Path
    home: Path
    home_variable: str
    interpreter_key: str
    encoding: str
    settings: Path
    add_in: Path
    script: Path | None
    xlwings_settings: Path

    @classmethod
    def windows(cls, home: Path, app_data: Path, interpreter: Path) -> "Computer":
        return cls(
            interpreter,
            home,
            home_variable="%USERPROFILE%",
            interpreter_key="INTERPRETER_WIN",
            # VBA reads text files in the system's code page, which only Windows can name.
            encoding="mbcs" if os.name == "nt" else "cp1252",
            settings=home / ".pcsched" / "pcsched.conf",
            add_in=app_data / "Microsoft" / "Excel" / "XLSTART" / ADD_IN,
            script=None,
            xlwings_settings=home / ".xlwings" / "xlwings.conf",
        )

    @classmethod
    def mac(cls, home: Path, interpreter: Path) -> "Computer":
        sandbox = home / "Library/Containers/com.microsoft.Excel/Data"
        office = home / "Library/Group Containers/UBF8T346G9.Office"
        return cls(
            interpreter,
            home,
            home_variable="$HOME",
            interpreter_key="INTERPRETER_MAC",
            encoding="ascii",
            settings=sandbox / "pcsched.conf",
            add_in=office / "User Content.localized/Startup.localized/Excel" / ADD_IN,
            script=home / "Library/Application Scripts/com.microsoft.Excel" / SCRIPT.name,
            xlwings_settings=sandbox / "xlwings.conf",
        )

    @property
    def uses_xlwings(self) -> bool:
        """Whether the user has set up xlwings for work of their own."""
        return self.xlwings_settings.exists() or self.add_in.with_name("xlwings.xlam").exists()


def this_computer() -> Computer | None:
    """None on a system that has no Excel."""
    # Not resolved: a virtual environment's interpreter is a link, and its target lacks PCSched.
    system, home, interpreter = sys.platform, Path.home(), Path(sys.executable)
    if system == "win32":
        app_data = Path(os.environ.get("APPDATA") or home / "AppData" / "Roaming")
        return Computer.windows(home, app_data, interpreter)
    return Computer.mac(home, interpreter) if system == "darwin" else None
