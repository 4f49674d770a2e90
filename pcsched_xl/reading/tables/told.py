"""Holding the planner's rules against a file's table: their headers, and the rows to leave out."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress

from pcsched.wording import counted, listed
from pcsched_xl.file_tables import CARRY, IGNORE
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers import spellings
from pcsched_xl.reading.headers.layout import Layout, headers_found
from pcsched_xl.reading.headers.rules import Rule, header_text
from pcsched_xl.reading.headers.shapes import guess
from pcsched_xl.reading.headers.words import header_key
from pcsched_xl.reading.parsing.labels import Directory
from pcsched_xl.reading.parsing.text import quote

#: In Leave out, this stands for an empty cell.
BLANK = "(blank)"


def likely_titles(layout: Layout) -> Sequence[object]:
    """The header or, if none was known for one, the fullest of the first rows."""
    if layout.header:
        return layout.header.titles
    return max(layout.grid.rows[:10], key=lambda row: sum(map(bool, row)), default=[])


def check_rules(layout: Layout, findings: Findings) -> None:
    """Report the rules that name no column of the file, or none of ours."""
    shape, file, titles = layout.shape, layout.grid.file, likely_titles(layout)
    present = {header_text(each).casefold() or f"column {at}" for at, each in enumerate(titles, 1)}
    found = headers_found(titles)
    for key, rule in shape.told.items():
        if rule.read_as not in ("", CARRY, IGNORE) and rule.column is None:
            ours = listed(list(shape.fields), most=40)
            message = (
                f'"{rule.header}" cannot be read as "{rule.read_as}". Use Carry, Ignore, or a '
                f'column of {shape.name}, with a unit if need be, as in "Labour (min)": {ours}.'
            )
            findings.error(rule.place, f"{message} {found}")
        elif key not in present and not rule.is_own:
            absent = f'{file} has no column "{rule.header}"'
            if _is_missed(rule, layout):
                advice = "" if rule.is_flag else " Correct this row of Columns, or clear it."
                findings.error(rule.place, f"{absent}. {found}{advice}")
            elif rule.read_as == IGNORE or (rule.column and not guess(rule.header, shape)):
                findings.warn(rule.place, f"{absent}, so this row of Columns is not used.")
        elif rule.column and rule.column not in (*shape.fields, *layout.resources):
            why = "counts only beside Orders, Lines or Routes"
            why = "is taken from the product table" if shape.name == "Orders" else why
            message = f'"{rule.header}" is only carried, since {rule.column} {why}.'
            findings.warn(rule.place, message)


def _is_missed(rule: Rule, layout: Layout) -> bool:
    """Whether it matters that a rule's column is gone. One that was merely guessed may go."""
    if rule.is_flag or rule.leave_out or rule.column is None:
        return rule.is_flag or bool(rule.leave_out)
    is_made_good = guess(rule.header, layout.shape) or rule.column in layout.found
    return rule.is_typed or (rule.is_confirmed and not is_made_good)


def find_leave_out(layout: Layout) -> None:
    """Fill in `layout.leave_out`: from the rules or, for a file of routes, from its headers."""
    shape, known = layout.shape, {}
    if shape.name == "Routes" and not shape.exact:
        known = spellings.CANNOT_RUN | (spellings.COMPLETE if "Order" in layout.found else {})
    for at in range(layout.grid.width):
        if (rule := layout.rule(at)) and (rule.is_confirmed or not layout.grid.file):
            values = _listed(rule, layout.cells(at)) if rule.is_flag else rule.leave_out
        else:
            key = header_key(layout.title(at))
            values = next((known[each] for each in known if re.fullmatch(each, key)), ())
            if "no" in values and set(map(_key, layout.cells(at))) == {"x"}:
                values = (*values, BLANK)  # only the rows that count are ticked
            held = {*map(_key, layout.cells(at)), *map(_key, values[-1:] * (BLANK in values))}
            values = values if "no" in values or held & {*map(_key, values)} else ()
        if values:
            layout.leave_out[at] = values


def _listed(rule: Rule, cells: list[object]) -> tuple[str, ...]:
    """A flag's value may be a list, unless the column holds it just as it is."""
    held = set(map(_key, cells)) if rule.leave_out else set()
    lists = ([text] if _key(text) in held else text.split(",") for text in rule.leave_out)
    return tuple(dict.fromkeys(value.strip() or BLANK for values in lists for value in values))


def kept_rows(layout: Layout, rows: list[int], findings: Findings) -> list[int]:
    """Without the rows that hold a value to leave out. What each column did is said."""
    grid, kept = layout.grid, rows
    for at, values in layout.leave_out.items():
        grid.fill_merged(rows, [at])
        unwanted, rule = set(map(_key, values)), layout.rule(at)
        gone = {row for row in rows if _key(grid.rows[row][at]) in unwanted}
        kept = [row for row in kept if row not in gone]
        title, others = quote(layout.title(at)), _values(layout, at, kept)
        if gone:
            said = f"Left out: {counted(len(gone), 'row')} where {title} is "
            said += _values(layout, at, sorted(gone))
            said += f". Those where it is {others} count." if others and not rule else "."
            findings.warn(grid.place(min(gone), at), said)
        elif others and (rule is None or rule.is_flag):
            place = rule.place if rule else layout.place(at)
            findings.warn(place, f"No row is left out by {title}. Its values are {others}.")
    return kept


def check_capable(
    layout: Layout, left_out: list[int], ordered: Directory, findings: Findings
) -> None:
    """A step that no line can do would otherwise vanish from its route."""
    rows, columns = layout.grid.rows, layout.columns
    owners = [columns[name] for name in ("Order", "Product") if name in columns]

    def step(row: int) -> tuple[object, ...]:
        return tuple(_key(rows[row][at]) for at in [*owners, *layout.found.get("Step", ())])

    for at, values in layout.leave_out.items():
        if re.fullmatch(spellings.CAPABLE, header_key(layout.title(at))):
            unable = set(map(_key, values))
            seen = {step(row) for row in layout.body if _key(rows[row][at]) not in unable}
            for row in left_out:
                name = next(filter(None, (header_text(rows[row][each]) for each in owners)), "")
                if step(row) not in seen and name in ordered:
                    seen.add(step(row))
                    title = quote(layout.title(at))
                    message = f"By {title}, no line can do this step of {name}. Mark one that can."
                    findings.error(layout.grid.place(row, at), message)


def _values(layout: Layout, at: int, rows: list[int]) -> str:
    texts = (header_text(layout.grid.rows[row][at]) for row in rows)
    return listed(list(dict.fromkeys(f'"{text}"' if text else "blank" for text in texts)))


def _key(value: object) -> object:
    """The same for a value in any capitals, and for a number or a date however it is held."""
    text = header_text(value).casefold() or BLANK
    if isinstance(value, dt.date):
        return text.removesuffix(" 00:00:00")
    with suppress(ValueError):
        return float(text) if len(text) < 15 and re.fullmatch(r"-?[\d.]+", text) else text
    return text
