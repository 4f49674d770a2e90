"""What a planner typed of an order's progress, once a file shows that the order has moved on."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from pcsched.model.values import is_word
from pcsched_xl.own_table import Columns, Refresh, key_of, text_of

_OF_A_STEP = ("Running on", "Step", "Done", "Remaining")


class _Reached(NamedTuple):
    step: float | str
    done: float
    is_through: bool


def lapses(orders: Refresh, routes: Refresh | None) -> tuple[dict[str, list[int]], list[str]]:
    """By header, the rows whose typed value was about a step that they have left.

    Also gives the orders that seem to have left their typed Step, as fewer pieces are done.
    """
    if orders.old is None:
        return {}, []
    typed = {orders.old.headers[at]: values for at, values in orders.own.items()}
    before = _reached(orders.old.columns, routes.old.columns if routes and routes.old else {})
    after = _reached(orders.merged, routes.merged if routes else {})
    lapsed, doubted = defaultdict(list), []
    for row, (old, order) in enumerate(zip(orders.matches, orders.labels, strict=True)):
        if old is None:
            continue
        was, now = before[old], after[row]
        filled = [name for name in _OF_A_STEP if name in typed and text_of(typed[name][row])]
        if now.step != was.step:
            stale = filled
        else:
            stale = [name for name in filled[:1] if name == "Running on" and now.is_through]
            doubted += [order] * (now.done < was.done and bool(filled))
        for name in stale:
            lapsed[name].append(row)
    return dict(lapsed), doubted


def _reached(orders: Columns, routes: Columns) -> list[_Reached]:
    steps = defaultdict(list)
    for order, product, step, done in _rows(routes, "Order", "Product", "Step", "Done"):
        owner = (key_of(order), "") if key_of(order) else ("", key_of(product))
        steps[owner].append((_number(step, 1), _number(done, 0)))
    found = []
    names = ("Order", "Product", "Quantity", "Step", "Done", "Remaining")
    for order, product, quantity, step, done, left in _rows(orders, *names):
        pieces, own = _number(quantity, 1), steps.get((key_of(order), ""))
        route = sorted(own or steps.get(("", key_of(product) or key_of(order)), [(1, 0)]))
        at = _number(step, route[0][0])
        if own:  # finished steps may be marked so, or be left out
            through = {number for number, made in own if made >= pieces}
            at = min((n for n, _ in own if n >= at and n not in through), default=math.inf)
        made = _number(done, pieces - _number(left, pieces) if text_of(quantity) else 0)
        found.append(_Reached(key_of(step) if is_word(step) else at, made, made >= pieces))
    return found


def _rows(table: Columns, *names: str) -> list[Sequence[object]]:
    blank = [None] * len(next(iter(table.values()), ()))
    return list(zip(*(table.get(name, blank) for name in names), strict=True))


def _number(value: object, otherwise: float) -> float:
    try:
        return float(text_of(value))
    except ValueError:
        return otherwise
