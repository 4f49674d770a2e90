"""Where the buttons put files. Not beside the workbook: on OneDrive its path is a web address."""

import tempfile
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path

from platformdirs import user_documents_path

from pcsched_xl.notices import Refusal


def make_file(stem: str, suffix: str, write: Callable[[Path], object]) -> Path:
    """Write under an unused name in Documents or, failing that, the home or temporary folder."""
    for folder in (user_documents_path(), Path.home()):
        with suppress(OSError, Refusal):
            return _make_in(folder, stem, suffix, write)
    return _make_in(Path(tempfile.gettempdir()), stem, suffix, write)


def _make_in(folder: Path, stem: str, suffix: str, write: Callable[[Path], object]) -> Path:
    names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
    path = next(path for name in names if not (path := folder / f"{name}{suffix}").exists())
    write(path)
    return path
