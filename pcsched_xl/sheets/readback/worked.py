"""One order or product worked through, step by step."""

import math

import numpy as np

from pcsched import Problem
from pcsched.model.arrays import CAPITAL, MATERIAL, Arrays
from pcsched.model.numeric import arrays_of
from pcsched.model.types import Ints
from pcsched.wording import counted, figure, listed
from pcsched_xl.sheets.words import deadline, duration, line_label, sentence

_MOST_STEPS, _MOST_LINES = 12, 3
_FAR_TOO_LONG = 3  # times the hours that there are until its deadline


def worked_through(problem: Problem) -> list[str]:
    """A paragraph for what it is, one for each step, and one for the total."""
    arrays = arrays_of(problem)
    if not arrays.size:
        return []
    work, row = arrays.work, _telling_row(arrays)
    operations = np.flatnonzero(work.row == row)
    steps = [operations[work.step[operations] == step] for step in np.unique(work.step[operations])]
    told = [_step(arrays, each, len(steps) > 1) for each in steps[:_MOST_STEPS]]
    told[1:] = [f"Then {text}" for text in told[1:]]
    rest = [f"And {counted(len(steps) - len(told), 'more step')}."] * (len(steps) > len(told))
    return [_what(arrays, operations), *map(sentence, told), *rest, _total(problem, steps)]


def extremes(problem: Problem) -> list[str]:
    """The shortest and the longest time for a piece, where a stray unit shows."""
    arrays = arrays_of(problem)
    each = arrays.labour / arrays.work.pieces
    if not (timed := np.flatnonzero(each > 0)).size:
        return ["No work takes any time."] * bool(arrays.size)
    ends = timed[each[timed].argmin()], timed[each[timed].argmax()]
    products = [arrays.labels.products[arrays.work.product[at]] for at in ends]
    low, high = (f"{duration(each[at])} ({name})" for at, name in zip(ends, products, strict=True))
    what = "piece" if arrays.work.has_orders else "unit"
    return [f"Over all the work, one {what} takes from {low} to {high}."] * (low != high)


def _telling_row(arrays: Arrays) -> int:
    """One that could never be on time, or else the one with most to show, and then most work."""
    work = arrays.work
    hours = np.bincount(work.row, arrays.labour)
    room = np.full(len(hours), np.inf)
    np.minimum.at(room, work.row, 24 * arrays.deadline - arrays.now)
    overrun = np.divide(hours, room, out=np.zeros(len(hours)), where=room > 0)
    if overrun.max() > _FAR_TOO_LONG:
        return int(overrun.argmax())
    shown = 1 + (work.modes.setup[arrays.quickest] > 0) + 1.0 * (work.wait > 0)
    features = np.zeros(len(hours))
    np.maximum.at(features, work.row, np.bincount(work.job, shown)[work.job])
    return int(np.lexsort((hours, features, np.isfinite(room)))[-1])


def _what(arrays: Arrays, operations: Ints) -> str:
    work, first, book = arrays.work, operations[0], arrays.labels.book
    product = arrays.labels.products[work.product[first]]
    if book is None:
        price, material = arrays.price[operations].sum(), arrays.fixed_use[MATERIAL, first]
        return (
            f"One unit of {product} costs {figure(arrays.fixed_use[CAPITAL, first])}, sells for "
            f"{figure(price)} and takes {figure(material)} kg of material."
        )
    order, quantity, stock = book.loc[work.row[first], ["Order", "Quantity", "From stock"]]
    lots = len(set(work.job[operations].tolist()))
    return (
        f"Order {order} is for {figure(quantity)}"
        + (f" of {'product ' * product.isdigit()}{product}" if product != order else "")
        + f", of which {figure(stock)} come from stock" * bool(stock)
        + f", and has {lots:,} lots to make" * (lots > 1)
        + "."
    )


def _step(arrays: Arrays, lots: Ints, is_numbered: bool) -> str:
    work, first = arrays.work, lots[0]
    gene, pieces, hours = arrays.quickest[first], work.pieces[lots].sum(), arrays.labour[lots].sum()
    text = f"{figure(pieces)} × {duration(hours / pieces)}" if work.has_orders else duration(hours)
    if work.lines:
        others = [work.lines[arrays.line[each]] for each in arrays.genes_of(first) if each != gene]
        text += f" on {line_label(work.lines[arrays.line[gene]])}"
        text += f" (or {listed(others, _MOST_LINES).replace(' and ', ' or ')})" * bool(others)
    text += f" = {duration(hours)}" if work.has_orders else " of work"
    if setup := work.modes.setup[gene]:
        text += f", after {duration(setup)} of set-up"
    waits = {"waiting": work.wait[first] - work.outside[first], "outside": work.outside[first]}
    if said := [f"{duration(hours)} {what}" for what, hours in waits.items() if hours]:
        text += f", and then {listed(said)}"
    name = [f"step {figure(work.step[first])}"] * is_numbered + [work.description[first] or ""]
    return ": ".join(filter(None, [", ".join(filter(None, name)), text])) + "."


def _total(problem: Problem, steps: list[Ints]) -> str:
    arrays, firsts = arrays_of(problem), [lots[0] for lots in steps]
    hours = {
        "of work": sum(arrays.labour[lots].sum() for lots in steps),
        "of set-up": arrays.work.modes.setup[arrays.quickest[firsts]].sum(),
        "of waiting": arrays.wait[firsts].sum() + arrays.work.lead[firsts].max(),
    }
    total = listed([f"{duration(each)} {what}" for what, each in hours.items() if each])
    said, due = f"In all: {total or 'no time'}.", 24 * arrays.deadline[steps[-1][0]]
    if math.isinf(due):
        return f"{said} It has no deadline."
    left = due - arrays.now
    gap = f"{counted(round(abs(left) / 24, 1), 'day')} {'after' if left >= 0 else 'before'}"
    return f"{said} It is due by {deadline(problem, due)}, {gap} the plan starts."
