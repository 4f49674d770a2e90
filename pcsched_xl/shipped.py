"""The two built files that come with the package."""

from pathlib import Path

WORKBOOK = "PCSched.xlsm"
ADD_IN = "PCSched.xlam"


def shipped_file(name: str) -> Path:
    """Where a built file is: inside an installed package, or in a checkout's `workbook` folder."""
    package = Path(__file__).parent
    installed = package / "files" / name
    return installed if installed.exists() else package.parent / "workbook" / name
