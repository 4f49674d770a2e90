"""The progress bar. It shows only on a terminal, and is gone when the run ends."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from pcsched import Progress
from pcsched.result import OnProgress

_LAYOUT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"


@contextmanager
def progress_bar() -> Iterator[OnProgress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(desc="Reading", total=1.0, bar_format=_LAYOUT, leave=False, miniters=0) as bar:

        def show(progress: Progress) -> None:
            if progress.best is not None:
                bar.set_postfix_str(f"best fitness {progress.best:,.2f}", refresh=False)
            bar.set_description_str(progress.stage, refresh=progress.stage != bar.desc)
            bar.n = min(max(progress.fraction, 0.0), 1.0)
            bar.update(0)

        yield show
