"""The progress bar. It shows only on a terminal, and is gone when the run ends."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from pcsched import Progress
from pcsched.clock import COMPILING
from pcsched.result import OnProgress

_LAYOUT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"


@contextmanager
def progress_bar() -> Iterator[OnProgress]:
    if not sys.stderr.isatty():
        yield _tell_of_compiling()
        return
    from tqdm import tqdm

    width, height = shutil.get_terminal_size()  # tqdm's own draws nothing where these are unknown
    with tqdm(
        desc="Reading",
        total=1.0,
        bar_format=_LAYOUT,
        leave=False,
        miniters=0,
        ncols=min(width - 1, 100),
        nrows=height,
    ) as bar:

        def show(progress: Progress) -> None:
            if progress.best is not None:
                bar.set_postfix_str(f"best fitness {progress.best:,.2f}", refresh=False)
            bar.n = min(max(progress.fraction, 0.0), 1.0)
            bar.set_description_str(progress.stage, refresh=progress.stage != bar.desc)
            bar.update(0)

        yield show


def _tell_of_compiling() -> OnProgress:
    """A log gets no bar, only one line to explain a slow first run."""
    untold = {COMPILING}

    def tell(progress: Progress) -> None:
        if progress.stage in untold:
            untold.clear()
            print(progress.stage, file=sys.stderr)

    return tell
