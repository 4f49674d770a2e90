"""Making the rows of Columns count for a table that is already in the workbook."""

from collections.abc import Iterable
from dataclasses import replace

from pcsched.model.values import Kind
from pcsched.wording import listed
from pcsched_xl.file_tables import CARRY, IGNORE
from pcsched_xl.notices import Question
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.layout import Layout, headers_found
from pcsched_xl.reading.headers.rules import Rule, header_text
from pcsched_xl.reading.headers.shapes import STAFF, WIDEST, Shape, guess
from pcsched_xl.reading.headers.words import split_factor, unit_of
from pcsched_xl.reading.mapping.rulebook import resolved
from pcsched_xl.reading.parsing.measures import measure_in
from pcsched_xl.reading.tables.units import is_per_lot, unit_size

_UNREAD = (CARRY, IGNORE)


def for_sheet(
    rules: Iterable[Rule], layout: Layout, findings: Findings
) -> tuple[Shape, list[Question]]:
    """The shape of a table that was laid out without them, with the rules under its own headers.

    Also gives a question for each answer that cannot count until the file is read again.
    """
    shape, told, waiting = layout.shape, {}, []
    titles = {layout.name(at).casefold(): at for at in range(layout.grid.width)}
    for rule in sorted(rules, key=lambda rule: not rule.is_typed):  # a file's column comes last
        stored = rule.header if rule.is_typed else rule.stored_as
        at = titles.get(stored.casefold(), layout.columns.get(rule.stored_as))
        applied = rule if rule.is_typed else _applied(rule, layout, at)
        if rule.is_flag and rule.is_typed and at is None and not rule.is_own:
            found = headers_found(list(map(layout.name, range(layout.grid.width))))
            findings.error(rule.place, f'{shape.title} has no column "{rule.header}". {found}')
        elif why := _obstacle(rule, applied, layout, at):
            text = f'"{rule.header}" is not read as {rule.read_as}{why}'
            if rule.is_flag and rule.column is None:
                findings.error(rule.place, text)
            waiting.append(Question(shape.name, rule.header, text, rule.place, is_grave=True))
            applied = replace(rule, read_as="", column=None, scale=1)
        if at is not None and applied:
            told[header_text(layout.title(at)).casefold() or stored.casefold()] = applied
    return shape.with_rules(told), waiting


def _obstacle(rule: Rule, applied: Rule | None, layout: Layout, at: int | None) -> str:
    if applied and applied.read_as not in ("", *_UNREAD) and at is not None:
        ours = layout.shape.with_rules({"": applied}).fields
        if applied.column is None or (
            applied.column in WIDEST[layout.shape.name].fields.keys() - ours
        ):
            return (
                f". Use Carry, Ignore, or a column that counts here: {listed(list(ours), most=40)}."
            )
    return "" if applied else " yet. This row of Columns will count once you import the file again."


def _applied(rule: Rule, layout: Layout, at: int | None) -> Rule | None:
    """What is left to do to the stored column. None if too little of the file's was kept."""
    shape, now, before = WIDEST[layout.shape.name], rule.read_as, rule.imported_as
    was = resolved(replace(rule, read_as=before), shape.name)
    is_kept = at is not None and not shape.order
    if now in ("", was.read_as) or {now, before} <= {*_UNREAD}:
        if rule.leave_out and at is None and rule.was_asked:
            return None
        is_carried = before in _UNREAD and at is not None
        # One that was carried under a name of ours was stored before that name had a meaning.
        name, _ = guess(layout.title(at or 0), layout.shape) or ("", 0)
        is_carried = is_carried and name in ("", *STAFF)
        return replace(rule, read_as=CARRY * is_carried, column=None, scale=1)
    if at is None or not is_kept or (was.column != rule.stored_as and now in _UNREAD):
        return None
    if before == CARRY or now in _UNREAD or not rule.column or rule.column not in shape.fields:
        return rule
    if was.column is None or is_per_lot(now) or is_per_lot(before):
        return None
    new, old = shape.fields[rule.column], shape.fields[was.column]
    if new is old and shape.is_figure(new.name):
        scale = unit_size(rule, new) / unit_size(was, old)
        unit = measure_in(split_factor(now)[0]) * shape.strict  # a component's is not converted yet
        read_as = rule.stored_as + f" ({unit})" * bool(unit)
        return replace(rule, read_as=read_as, column=rule.stored_as, scale=scale)
    if was.column != rule.stored_as or old.name in ("Rate", "Step"):
        return None
    if new.kind is old.kind is Kind.HOURS:
        return replace(rule, read_as=new.name, scale=unit_size(rule, new) / unit_size(was, old))
    return None if unit_of(before) or Kind.HOURS in (old.kind, new.kind) else rule
