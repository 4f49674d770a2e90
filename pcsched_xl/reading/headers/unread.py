"""Reporting the columns that are missing or misspelt, and asking about those that are not read."""

import re
from dataclasses import replace

from pcsched.model.values import Kind
from pcsched.wording import listed
from pcsched_xl.notices import Question
from pcsched_xl.own_table import ENTERED_IN
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers import spellings
from pcsched_xl.reading.headers.claims import NET
from pcsched_xl.reading.headers.content import (
    Content,
    content_of,
    fits,
    hints,
    lacking,
    likeliest,
    sample,
)
from pcsched_xl.reading.headers.layout import Layout, flag, headers_found
from pcsched_xl.reading.headers.rules import header_text
from pcsched_xl.reading.headers.shapes import ON_REQUEST, PIECES_TIMED, WIDEST, guess, near_miss
from pcsched_xl.reading.headers.words import header_key, time_unit
from pcsched_xl.reading.parsing.languages import NO, YES, fold
from pcsched_xl.reading.parsing.numbers import PIECES, is_currency
from pcsched_xl.reading.parsing.text import is_blank, quote

_SHOWN_BY = {Content.DATES: ("Deadline",), Content.NUMBERS: ("Quantity", "Step")}


def report_columns(layout: Layout, findings: Findings) -> None:
    shape, missing = layout.shape, layout.missing
    for at in range(layout.grid.width):
        title = layout.title(at)
        if at in layout.read or at in layout.leave_out or layout.is_confirmed(at):
            _warn_of_closed(layout, at, findings)
            continue
        name, is_sure = (None if guess(title, shape) else near_miss(title, shape)) or ("", False)
        is_needed = any(name == group[0] for group in missing)
        if name and name not in layout.found and (is_sure or is_needed) and not layout.read_as(at):
            missing = [group for group in missing if name not in group]
            message = f'The header {quote(title)} looks like "{name}". Correct it'
            other = f"say so with {flag(shape, title, name)}" if layout.grid.file else ""
            advice = other or "give the column quite another name"
            findings.error(layout.place(at), f"{message}, or {advice}.")
        elif question := _about_unread(layout, at):
            findings.ask(question)
    for group in missing:
        wanted = '" or "'.join(group)
        message = f'{shape.title} has no "{wanted}" column. {how_to_add(layout, findings, *group)}'
        findings.error(layout.place(), message)
    if shape.has_deadlines and "Deadline" not in layout.found:
        findings.warn(
            layout.place(), f'{shape.title} has no "Deadline" column, so nothing is late.'
        )


def how_to_add(layout: Layout, findings: Findings, *names: str) -> str:
    """For a refusal. The likeliest column becomes a question too, to be answered in Columns."""
    at, name = next(iter(likeliest(layout, names)), (None, names[0]))
    if not (layout.grid.file and layout.header):
        return "Add one." if at is None else f"Add one, or rename {quote(layout.name(at))}."
    found = headers_found(layout.header.titles)
    if at is None:
        return f"{found} Say which it is in Columns, or with {flag(layout.shape, 'HEADER', name)}."
    header = layout.name(at)
    text = f"No column was found for {name}. Is it {quote(header)}?"
    findings.ask(layout.question(at, text, *dict.fromkeys([name, *names]), is_grave=True))
    is_bare = layout.shape.fields[name].kind is Kind.HOURS and not time_unit(header)
    say = f"If so, say so in Columns, or with {flag(layout.shape, header, name + ' (h)' * is_bare)}"
    say += ". For minutes or seconds, put (min) or (s)." if is_bare else "."
    return f"{found} The likeliest is {quote(header)}. {say}"


def _only_describes(layout: Layout, at: int, content: Content) -> bool:
    """Whether a column is plainly no more than words, a row's number, or a repeat of another."""
    cells, header = layout.cells(at), layout.name(at)
    own, _ = guess(header, layout.shape) or ("", 0)
    is_reference = own == "Order" == layout.key and content not in (Content.DATES, Content.FLAGS)
    if content is Content.NOTHING or is_reference or header == ENTERED_IN:
        return True
    if layout.is_label(at):
        return not _closed(layout, at)
    if _is_allowed_for(layout, at):
        return True
    if own and content is Content.TEXT:
        return False
    if content is Content.TEXT or (content is Content.CODES and is_blank(layout.title(at))):
        return content is Content.TEXT or bool(layout.shape.order)
    texts = [header_text(cell).casefold() for cell in cells]
    if layout.shape.name == "Orders" and re.fullmatch(spellings.POSITION, header_key(header)):
        orders = [
            row[layout.columns.get("Order", at)] for row in layout.grid.rows[layout.body.start :]
        ]
        is_one_each = len(set(zip(orders, texts, strict=False))) == len(texts)
        if "".join(texts).isdigit() and (
            len({*texts}) == 1 or (is_one_each and len({*orders}) < len(orders))
        ):
            return True
    if len(set(texts)) == 1:
        return content is Content.CODES and (texts[0] in PIECES or is_currency(texts[0]))
    first = int(texts[0] == "1")
    is_count = at == 0 and len(texts) > 3 and texts == [str(first + n) for n in range(len(texts))]
    # "Qty shipped" may equal Quantity because all of it has gone.
    like = [own] if content is Content.NUMBERS else hints(header, layout.shape)
    twins = (layout.cells(layout.columns[name]) for name in like if name in layout.found)
    return is_count or cells in twins


def _is_allowed_for(layout: Layout, at: int) -> bool:
    """Beside what is still to come of a purchase, what was ordered and what has come."""
    shape, read = WIDEST[layout.shape.name], layout.columns.get("Quantity")
    if shape.name != "Deliveries" or read is None:
        return False
    name, rank = guess(layout.name(at), shape) or ("", 0)
    is_part = name == "Received" or (name == "Quantity" and rank in (0, NET + 1))
    return is_part and guess(layout.name(read), shape) == ("Quantity", NET)


def _about_unread(layout: Layout, at: int) -> Question | None:
    """None if the column cannot matter."""
    cells, header, shape = layout.cells(at), layout.name(at), layout.shape
    if _only_describes(layout, at, content := content_of(cells)):
        return None
    hinted = hints(header, shape)
    own, _ = guess(header, shape) or ("", 0)
    ours = {*shape.fields, *ON_REQUEST} if shape.is_per_piece else shape.fields
    names = [name for name in hinted if name in ours and fits(content, name, shape)]
    usual = [*lacking(layout), *["Step"] * (shape.name == "Routes" and not layout.missing)]
    names += [name for name in usual if name in _SHOWN_BY.get(content, ()) and not hinted]
    names += ["Done", "Remaining"] * (
        "Quantity" in hinted and content is Content.NUMBERS and "Remaining" in shape.fields
    )
    filled = {name for name, found in layout.found.items() if any(map(layout.cells, found))}
    names = [name for name in dict.fromkeys(names) if name == own or name not in filled]
    text = f"{quote(header)} is not read, and holds {content.value} ({sample(cells)}). "
    if own in layout.found:
        other = quote(layout.name(layout.columns[own]))
        text += f"{other} was read as {own}. Should it be this one?"
    elif names:
        text += f"Is it {PIECES_TIMED.get(names[0], '') * (not shape.strict)}{names[0]}?"
    else:
        text += "Does it change what is made, or when?"
    if (gone := _closed(layout, at)) or content in (Content.FLAGS, Content.CODES):
        text += f" Every {shape.item} counts, unless you list its value under Leave out."
    likely = names[0] if names else own
    is_grave = bool(gone or (likely and likely not in layout.found))
    question = layout.question(at, text, *names[:3], is_grave=is_grave)
    return replace(question, leave_out=tuple(gone))


def _closed(layout: Layout, at: int) -> list[str]:
    """A column's values that seem to say that their row is no longer to be made."""
    texts = list(dict.fromkeys(map(header_text, layout.cells(at))))
    if layout.is_label(at):  # a remark counts only if it says no more than that
        is_order = layout.shape.name == "Orders"
        return [each for each in texts if is_order and re.fullmatch(spellings.STOPPED, fold(each))]
    if re.search(spellings.NOT_OPEN, fold(layout.name(at))) and {*map(fold, texts)} <= YES | NO:
        return [each for each in texts if fold(each) in YES]
    return [each for each in texts if re.search(spellings.NOT_OPEN, fold(each))]


def _warn_of_closed(layout: Layout, at: int, findings: Findings) -> None:
    """A column that was answered for may hold a new status tomorrow."""
    if layout.shape.name != "Orders" or not layout.grid.file or at in layout.read:
        return
    left_out = set(map(fold, layout.leave_out.get(at, ())))
    kept = [quote(each) for each in _closed(layout, at) if fold(each) not in left_out]
    if kept and content_of(layout.cells(at)) is not Content.TEXT and not layout.is_ignored(at):
        message = f"Orders where {quote(layout.name(at))} is {listed(kept)} are planned. "
        findings.warn(layout.place(at), f"{message}To drop them, list that under Leave out.")
