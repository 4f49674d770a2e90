"""The Columns range: reading its rows, the rows that a run leaves in it, and its open questions.

A row is open while its Read as ends in "?". It is only a guess while Imported as says so of that
same reading. Any other row is the planner's word.
"""

import csv
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from pcsched.model.values import Field, Kind
from pcsched_xl.file_tables import CARRY, COLUMNS, COLUMNS_HEADERS, FILE_TABLES, IGNORE, OPEN
from pcsched_xl.notices import Place, Question
from pcsched_xl.reading.files.opening import SheetRule
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.content import sample
from pcsched_xl.reading.headers.finding import find_header
from pcsched_xl.reading.headers.layout import Layout, match_headers, resource_title
from pcsched_xl.reading.headers.rules import TYPED, Rule, header_text
from pcsched_xl.reading.headers.shapes import WIDEST, Shape, guess
from pcsched_xl.reading.headers.words import header_key, per_time, time_unit, unit_of
from pcsched_xl.reading.mapping.rulebook import Rulebook, spelt, table_named
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.text import is_blank
from pcsched_xl.reading.tables.growth import table_area
from pcsched_xl.reading.tables.table import Table
from pcsched_xl.reading.tables.units import other_units, unit_read

_SHAPE = Shape(
    COLUMNS,
    "column",
    {name: Field(name, "", name, "", Kind.TEXT, "", blank="none") for name in COLUMNS_HEADERS},
    spellings={},
    usual=COLUMNS_HEADERS[:3],
)
_GUESSED, _ASKED = " (guessed)", " (asked)"


def read_rulebook(names: Names, findings: Findings) -> Rulebook:
    """The rules of the workbook's Columns range, if it has one with its headers."""
    with findings.aside():  # an older workbook may use the name for anything
        names.look_up([COLUMNS], tables=True)
    if COLUMNS not in names.targets:
        was_deleted = any("#REF!" in each.formula for each in names.cells.port.definitions(COLUMNS))
        return Rulebook(was_deleted, name_is_taken=COLUMNS in names.broken and not was_deleted)
    area = names.area(COLUMNS)
    with findings.aside() as held:
        grid = names.cells.grid(table_area(area, _SHAPE, names, findings)) if area else Grid()
        layout = match_headers(grid, _SHAPE, find_header(grid.rows, _SHAPE), (), findings)
    if layout.missing and (grid.rows or not area):
        return Rulebook(name_is_taken=True)
    findings.take(held)
    book = Rulebook(has_range=True, is_ours="Stored as" in layout.found)
    for row in layout.body:
        cells = {name: grid.rows[row][at] for name, at in layout.columns.items()}
        if not all(map(is_blank, cells.values())):
            places = {name: grid.place(row, at) for name, at in layout.columns.items()}
            try:
                _add(book, {name: header_text(cells.get(name)) for name in COLUMNS_HEADERS}, places)
            except ValueError as error:
                findings.error(places["Table"], str(error))
    return book


def _add(book: Rulebook, row: Mapping[str, str], places: Mapping[str, Place]) -> None:
    table, header, sheet = table_named(row["Table"]), row["Header"], row["Sheet"]
    if sheet:
        first = book.sheets.setdefault(table, SheetRule(sheet, places["Sheet"]))
        if first.name.casefold() != sheet.casefold():
            raise ValueError(
                f'Columns has both "{first.name}" and "{sheet}" as the Sheet of {table}.'
            )
    if not header and (row["Read as"] or row["Leave out"]):
        raise ValueError("This row of Columns needs the Header that the file has.")
    if header:
        rule = _rule(table, row, places["Header"])
        if book.rules[table].setdefault(header.casefold(), rule) is not rule:
            raise ValueError(f'Columns has two rows for "{header}" of {table}. Keep one.')


def _rule(table: str, row: Mapping[str, str], place: Place) -> Rule:
    read_as, stored_as = spelt(row["Read as"].rstrip(f" {OPEN}")), row["Stored as"]
    values = next(csv.reader([row["Leave out"]], skipinitialspace=True), [])
    leave_out = tuple(value.strip() for value in values if value.strip())
    imported = row["Imported as"].removesuffix(_GUESSED).removesuffix(_ASKED)
    is_guess = row["Imported as"] == read_as + _GUESSED
    if is_old := bool(stored_as and not imported):  # from a release that asked no questions
        is_ours = stored_as in WIDEST[table].fields or table == "Frozen"
        is_same = header_key(read_as) in (header_key(stored_as), "labour", "rate")
        is_guess = is_same if is_ours else read_as == CARRY
        imported = read_as if is_guess else stored_as if is_ours else CARRY
    was_asked = row["Imported as"].endswith(_ASKED)
    is_open = (row["Read as"].endswith(OPEN) or (was_asked and not read_as)) and not leave_out
    read_as = read_as or imported * was_asked
    return Rule(
        *(row["Header"], place, read_as, leave_out, stored_as),
        imported_as=imported or TYPED,
        is_confirmed=bool(leave_out or (read_as and not is_open and not is_guess)),
        was_asked=was_asked,
        is_old=is_old,
        is_own=imported == TYPED,
        values=row["Values"],
        question=(row["Question"] or f'Is "{row["Header"]}" read rightly?') * is_open,
    )


def review(
    book: Rulebook,
    layouts: Sequence[Layout],
    tables: Mapping[str, Table],
    asked: Iterable[Question],
    typed: Collection[str] = (),
) -> tuple[pd.DataFrame, tuple[Question, ...]]:
    """The rows that Columns is to have, and the questions that are open, the grave ones first.

    `layouts` are of every table that was looked at, and `tables` are those that files replace.
    The `typed` tables get a row for every column, as those from files do.
    """
    rules = {name: dict(book.rules[name]) for name in FILE_TABLES}
    for layout in layouts:
        if (name := layout.shape.name) in typed or layout.grid.file:
            stays = name not in tables  # a file that was refused leaves the table as it is
            kept = (r for r in rules[name].values() if _outlasts(r) or (stays and r.stored_as))
            fresh = list(as_read(layout, tables.get(name)))
            rules[name] = {rule.header.casefold(): rule for rule in [*fresh, *kept, *fresh]}
    questions: dict[tuple[str, str], Question] = {}
    for question in sorted(asked, key=lambda question: not question.is_grave):
        name, key = question.table, question.header.casefold()
        if (first := questions.get((name, key))) and question.text not in first.text:
            text, answers = f"{first.text} {question.text}", (*first.answers, *question.answers)
            questions[name, key] = replace(first, text=text, answers=answers)
        questions.setdefault((name, key), question)
    for (name, key), question in list(questions.items()):
        rule = rules[name].get(key) or _of_a_sheet(question, layouts)
        if rule.is_confirmed:
            del questions[name, key]
            continue
        read_as = rule.read_as or CARRY
        if f"{read_as} (h)" in question.answers and rule.imported_as in (read_as, TYPED):
            read_as += " (h)"
            rule = rule if rule.is_typed else replace(rule, imported_as=read_as)
        rules[name][key] = replace(rule, read_as=read_as, question=question.text)
        questions[name, key] = _offering(question, read_as)
    for name, each in rules.items():
        for key, rule in each.items():
            if rule.question and not rule.is_confirmed:
                questions.setdefault((name, key), _stored(name, rule))
    rows = [row for name in FILE_TABLES for row in _rows(name, rules[name].values(), book)]
    cells = [[row.get(header) or None for header in COLUMNS_HEADERS] for row in rows]
    frame = pd.DataFrame(cells, columns=list(COLUMNS_HEADERS), dtype=object)
    ranked = sorted(questions.values(), key=lambda question: not question.is_grave)
    return frame, (*dict.fromkeys(book.waiting), *ranked)


def _offering(question: Question, read_as: str) -> Question:
    """With the present reading among its answers. A time is not offered without a unit."""
    first, *others = *question.answers, read_as
    is_bare = not (unit_of(first) or time_unit(question.header) or per_time(question.header))
    units = other_units(first, question.table) * is_bare
    rest = [each for each in others if not (units and each == first)]
    return replace(question, answers=tuple(dict.fromkeys([*(units or [first]), *rest])))


def _stored(table: str, rule: Rule) -> Question:
    """A question that an import left in Columns. Only its words were kept, which name answers."""
    ours, words = "|".join(WIDEST[table].fields), re.sub('".*?"', "", rule.question)
    named = re.findall(rf"(?:is|as in) ((?:{ours})\b(?: \(x [\d/]+\))?)", words)
    answers = (*named, rule.read_as, *other_units(rule.read_as, table), CARRY)
    unique = tuple(dict.fromkeys(answers))
    return Question(table, rule.header, rule.question, rule.place, unique, is_grave=True)


def _outlasts(rule: Rule) -> bool:
    """The workbook's table keeps a column that the file no longer has."""
    return rule.is_own or (rule.is_confirmed and rule.read_as == CARRY and not rule.leave_out)


def _of_a_sheet(question: Question, layouts: Sequence[Layout]) -> Rule:
    """A first row for a column that was typed in the workbook, or for a table without columns."""
    rule = Rule(question.header, question.place, imported_as=TYPED, is_confirmed=False, is_own=True)
    for layout, at in ((each, at) for each in layouts for at in range(each.grid.width)):
        if (layout.shape.name, layout.name(at)) == (question.table, question.header):
            return replace(rule, read_as=_read_as(layout, at), values=sample(layout.cells(at)))
    return replace(rule, read_as=question.answers[-1]) if question.answers else rule


def _rows(name: str, rules: Iterable[Rule], book: Rulebook) -> Iterator[dict[str, str]]:
    """A table's sheet is on its first row."""
    sheet = book.sheets[name].name if name in book.sheets else ""
    for rule in list(rules) or [Rule("", Place())] * bool(sheet):
        is_open = bool(rule.question) and not rule.is_confirmed
        how = _ASKED * (is_open or rule.was_asked) or _GUESSED * (not rule.is_confirmed)
        is_from_file = not rule.is_typed
        yield {
            "Table": name,
            "Header": rule.header,
            "Read as": rule.read_as + OPEN * is_open,
            "Leave out": ", ".join(map(_quoted, rule.leave_out)),
            "Sheet": sheet,
            "Stored as": rule.stored_as,
            "Imported as": rule.imported_as + how if is_from_file else TYPED * rule.is_own,
            "Values": rule.values,
            "Question": rule.question * is_open,
        }
        sheet = ""


def given_up(table: Table) -> list[str]:
    """The workbook's columns that the last import filled, and that this one reads otherwise."""
    layout, titles = table.layout, table.titles().values()
    rules = filter(None, map(layout.rule, range(layout.grid.width)))
    return [rule.stored_as for rule in rules if rule.stored_as and rule.stored_as not in titles]


def as_read(layout: Layout, table: Table | None) -> Iterator[Rule]:
    """A rule for each column of a file. Without its `table`, the workbook keeps what it has."""
    titles = {at: name for name, each in layout.found.items() for at in each}
    titles = table.titles() if table and not layout.shape.order else titles
    seen = set()
    for at in range(layout.grid.width):
        header, read_as = layout.name(at), _read_as(layout, at)
        is_there = not is_blank(layout.title(at)) or (layout.header and layout.is_filled(at))
        if is_there and header.casefold() not in seen:
            seen.add(header.casefold())
            rule = layout.rule(at) or Rule(header, layout.place(at), is_confirmed=False)
            rule = replace(rule, header=header, read_as=read_as, values=sample(layout.cells(at)))
            rule = replace(rule, leave_out=layout.leave_out.get(at, ()), is_own=False)
            if table:
                stored_as = titles.get(at, "")
                yield replace(
                    rule, stored_as=stored_as, imported_as=read_as, was_asked=False, is_old=False
                )
            else:
                unstored = IGNORE if rule.is_confirmed else read_as
                yield replace(rule, imported_as=unstored) if rule.is_typed else rule


def _read_as(layout: Layout, at: int) -> str:
    for name, positions in layout.found.items():
        if at in positions:
            unit = unit_read(layout, at, layout.shape.fields[name])
            is_told = (rule := layout.rule(at)) and rule.column == name
            return layout.read_as(at) if is_told else f"{name} ({unit})" if unit else name
    if layout.read_as(at) not in ("", CARRY):
        return layout.read_as(at)
    if at in layout.resources.values():
        return resource_title(layout, at)
    if layout.shape.order and layout.grid.file and not layout.read_as(at):
        # A short list keeps no other column. The Line of a shift counts as soon as there are lines.
        return "Line" if (guess(layout.title(at), layout.shape) or [""])[0] == "Line" else IGNORE
    return IGNORE if layout.is_ignored(at) else CARRY


def _quoted(value: str) -> str:
    return '"{}"'.format(value.replace('"', '""')) if {",", '"'} & set(value) else value
