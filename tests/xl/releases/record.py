"""What a release makes of a workbook. Run with that release: `python record.py BOOK`."""

import dataclasses
import json
import sys
from pathlib import Path

import pandas as pd

from pcsched_xl import actions, engine


def plain(value):
    if dataclasses.is_dataclass(value):
        return {f.name: plain(getattr(value, f.name)) for f in dataclasses.fields(value) if f.init}
    if isinstance(value, pd.DataFrame):
        return {str(name): plain(column.tolist()) for name, column in value.items()}
    if isinstance(value, dict):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if pd.isna(value):
        return None
    return value if isinstance(value, str | int | float) else str(value)


def record(book):
    """The inputs, and the stored plan with its score."""
    outcome = actions.check_plan(book)
    inputs, plan = outcome.inputs, outcome.value
    return {
        **{name: plain(getattr(inputs, name)) for name in ("problem", "settings", "variation")},
        **{name: plain(getattr(plan, name)) for name in ("sequence", "fitness", "profit")},
        "schedule": plain(plan.schedule.filter(["Job", "Line", "Start", "Finish"])),
    }


if __name__ == "__main__":
    path = Path(sys.argv[1])
    with engine.open_book(path) as opened:
        path.with_suffix(".json").write_text(json.dumps(record(opened)) + "\n")
