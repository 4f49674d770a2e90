"""Start the day: today's files, the time, and a plan that moves as little as it can."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import xlwings as xw

from pcsched.model.values import is_blank
from pcsched.result import OnProgress
from pcsched.wording import listed
from pcsched_xl.actions.importing import Imported
from pcsched_xl.actions.planning import Replanned, replanned, searched
from pcsched_xl.actions.refreshing import account
from pcsched_xl.actions.running import CLICK, Options, Outcome, reading
from pcsched_xl.actions.tables import put_cell
from pcsched_xl.file_tables import FILE_TABLES
from pcsched_xl.notices import Notice, Refusal
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.locating import look_up_names
from pcsched_xl.reading.own_tables import own_cell, own_table
from pcsched_xl.reading.ranges.singles import read_singles, spell_overrides
from pcsched_xl.sheets.files import as_found, as_read, file_cell, remembered, remembered_files


@dataclass(frozen=True)
class Morning(Replanned):
    """With what was `imported`, and the `now` that was set. A first plan has no `changes`."""

    imported: Imported
    now: dt.date | float | None


def start_the_day(
    book: xw.Book, *, options: Options = CLICK, progress: OnProgress | None = None
) -> Outcome[Morning]:
    """Import the remembered files, set Now, and re-plan or, with no plan yet, optimise.

    A file in the options stands in for the remembered one, and so does their Now for the clock.
    """
    files, of_files = _todays_files(book, options)
    cells, of_now = _todays_now(book, options.overrides)
    options = replace(options, tables=files, orders_file=None, cells=cells)
    with reading(book, options, remember=True, replacing=True, alerts=[*of_files, *of_now]) as run:
        told, now = [*account(book, run.inputs, files)], run.inputs.problem.now
        if run.stored:
            outcome: Outcome[Any] = replanned(book, run, progress)
            result, changes = outcome.value.result, outcome.value.changes
        else:
            result, changes = run.solve(progress), None
            outcome = searched(run, result)
        if cells:
            now = run.inputs.typed["Now"]
            told.append(f"Now was set to {_in_words(now)}.")
        value = Morning(result, changes, Imported.of(run), now)
        headline = "\n".join(filter(None, [outcome.headline, " ".join(told)]))
        set_now = (lambda to: put_cell(to, "Now", now)) if cells else None
        return replace(outcome, value=value, headline=headline, write_own=set_now)


def clock() -> dt.datetime:
    return dt.datetime.now().replace(second=0, microsecond=0)


def _todays_files(book: xw.Book, options: Options) -> tuple[dict[str, Path], list[Notice]]:
    """A file that would give just what it gave last time is passed over, so that what the
    planner has typed in its table since then stays."""
    known, given = remembered(book), options.files
    paths = {name: path for name, path in remembered_files(book).items() if name not in given}
    if missing := [*_missing(book, paths)]:
        raise Refusal(missing)
    found = {name: as_read(book, name, as_found(path)) for name, path in paths.items()}
    flags = [text.strip().casefold() for each in vars(options.flags).values() for text in each]
    wanted = {*given, *(name for name in found if found[name].code != known[name].code)}
    wanted |= {name for name in paths if any(f.startswith(name[:-1].casefold()) for f in flags)}
    if wanted & {"Orders", "Routes"} and _has_routes_by_order(book):
        wanted |= paths.keys() & {"Orders", "Routes"}  # one says which of the other's are left
    same = [name for name in found if name not in wanted]
    older = [name for name in found if name in wanted and found[name].saved < known[name].saved]
    notices = []
    if same:
        files, tables = _names(paths, same), listed(same, most=len(same))
        stay = "stay as you have them" if len(same) > 1 else "stays as you have it"
        notices.append(Notice(f"No newer than at the last import: {files}. So {tables} {stay}."))
    if older:
        message = f"No newer than at the last import: {_names(paths, older)}. It was read anyway."
        notices.append(Notice(f"{message} If it is an old copy, click Undo."))
    paths |= given
    return {name: paths[name] for name in FILE_TABLES if name in wanted}, notices


def _names(paths: Mapping[str, Path], tables: list[str]) -> str:
    return listed(list(dict.fromkeys(paths[name].name for name in tables)), most=len(tables))


def _missing(book: xw.Book, paths: Mapping[str, Path]) -> Iterator[Notice]:
    for name, path in paths.items():
        if not as_found(path).code:
            message = (
                f"The file of {name}, {path}, is not there or cannot be opened, so nothing was "
                "changed. Export it again, or type where it is in this cell."
            )
            yield Notice(message, file_cell(book, name))


def _has_routes_by_order(book: xw.Book) -> bool:
    routes = own_table(book, "Routes")
    return routes is not None and not all(map(is_blank, routes.columns.get("Order", ())))


def _todays_now(book: xw.Book, overrides: Mapping[str, str]) -> tuple[dict[str, str], list[Notice]]:
    """What to type in the Now cell, or why nothing can be."""
    overrides = spell_overrides(overrides, quiet := Findings())
    if own_cell(book, "Now") is None:
        message = "The workbook has no cell named Now, so the time was not set. Name one so."
        return {}, [] if "Now" in overrides else [Notice(message)]
    if "Now" in overrides:
        return {"Now": overrides["Now"]}, []
    singles = read_singles(look_up_names(book, {*overrides}, quiet)[0], overrides, quiet)
    if not singles.style.dated:
        message = "StartDate is blank, so days have no dates and Now was not set by the clock."
        place = singles.places.get("StartDate")
        return {}, [place.notice(message) if place else Notice(message)]
    return {"Now": f"{clock():%Y-%m-%d %H:%M}"}, []


def _in_words(now: object) -> str:
    if not isinstance(now, dt.date):
        return "blank" if now is None else f"day {now:g}"
    return f"{now:%a} {now.day} {now:%b %Y}" + f" {now:%H:%M}" * isinstance(now, dt.datetime)
