"""`pcsched undo`: it changes the workbook that the last run saved."""

import json
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from pcsched_xl import actions
from pcsched_xl.cli.saving import save_as, usual_target
from pcsched_xl.cli.terminal import warn
from pcsched_xl.engine import check_target, open_book
from pcsched_xl.functions import refresh_cached
from pcsched_xl.notices import Notice, Refusal
from pcsched_xl.sheets.undo_store import kept_step


def run(arguments: Namespace) -> int:
    is_told = arguments.in_place or arguments.output
    source: Path = arguments.book if is_told else _last_changed(arguments.book)
    target = arguments.output or (source if is_told or not arguments.json else None)
    notices = [Notice("With --json, nothing is undone unless --in-place or -o is given.")]
    with open_book(source) as book:
        found = actions.undo(book, dict(arguments.set))
        if target:
            check_target(book, target)
            notices = found.write(book)
            refresh_cached(book)
            save_as(book, target)
    warn(notices)
    if arguments.json:
        document = {
            "restored": found.restored,
            "plan": found.step.plan is not None,
            "redo": found.step.is_redo,
            "changed_time": found.step.when.isoformat(timespec="seconds"),
            "answer": found.headline,
            "warnings": list(map(str, notices)),
            "questions": [],
            "output": target and str(target),
        }
        print(json.dumps(document))
    else:
        print(found.headline, f"Saved {target}", sep="\n")
    return 0


def _last_changed(book: Path) -> Path:
    """A run with no saving flag leaves BOOK as it was, and makes its change in BOOK-plan."""
    times = {}
    for path in filter(Path.exists, (book, usual_target(book))):
        with suppress(Refusal), open_book(path) as opened:
            if step := kept_step(opened):
                times[path] = step.when
    return max(times, key=times.__getitem__, default=book)
