"""What the last plan says about the floor today, beside the work that is under way."""

from collections import Counter
from collections.abc import Iterator, Sequence

from pcsched.model.components import Stock
from pcsched.model.faults import Fault
from pcsched.model.last_plan import MOMENT, LastPlan, PastOperation
from pcsched.model.matching import Match
from pcsched.model.orders import Book
from pcsched.model.routing import Route
from pcsched.model.tables import Columns
from pcsched.model.work import Work
from pcsched.wording import figure, listed

NOW_UNMOVED = "Now is as it was for the last plan"


def set_ups(last: LastPlan, lines: Columns, now: float) -> list[str | None]:
    """By line, the product that it holds at Now unless a job is running on it."""
    before, ran, found = {each.name: each for each in last.lines}, _last_run(last, now), []
    for name, typed in zip(lines["Line"], lines["Set up for"], strict=True):
        past = before.get(name)
        if past is None or typed not in (None, past.typed):
            found.append(typed)
        elif name in ran:
            found.append(last.orders[last.operations[ran[name]].order].product)
        else:
            is_cleared = typed is None and past.set_up_for == past.typed and not last.is_before(now)
            found.append(None if is_cleared else past.set_up_for)
    return found


def _last_run(last: LastPlan, now: float) -> dict[str | None, int]:
    """By line, the last operation whose changeover was over before Now."""
    return {
        each.line: at
        for at, each in enumerate(last.operations)
        if each.run_start is not None and each.run_start < now - MOMENT
    }


def doubts(match: Match, book: Book, work: Work, now: float) -> Iterator[Fault]:
    """Warnings where the orders, Now and the last plan do not tell one story."""
    last = match.last
    rows = {past: row for row, past in match.rows.items()}
    left, advanced = _pieces_left(match, work), _advanced(match, book, work)
    if advanced and abs(now - last.now) < MOMENT:
        names = listed(list(dict.fromkeys(last.orders[each.order].name for each in advanced)))
        message = (
            f"{NOW_UNMOVED}, but work is done or gone since then: {names}. "
            "If time has passed, set Now, or every date will be too early."
        )
        yield Fault(message, "Now")
    unreported = [
        rows[each.order]
        for at, each in enumerate(last.operations)
        if each.finish is not None and each.finish < now and left.get(at) == each.pieces
    ]
    yield from book.warning(
        sorted(set(unreported)),
        "Done",
        "The last plan had a step of {} finished by Now, but no progress is reported. "
        "It is planned again; check Step and Done.",
    )
    yield from _skipped_lots(match, book, advanced, now)
    yield from book.warning(
        _set_back(match, book, work),
        "Step",
        "Back at an earlier step than in the last plan: {}. Unless that is rework or a new route, "
        "the orders may be from an older file.",
    )


def unspent_stock(
    match: Match, book: Book, work: Work, routes: Sequence[Route], stock: Stock, components: Columns
) -> Iterator[Fault]:
    """Work that is done has used up components, which only the planner can take off the stock.
    `routes` are by row of Orders."""
    last = match.last
    done = {(last.orders[each.order].product, each.step) for each in _advanced(match, book, work)}
    first = {
        product: step.number
        for product, route in zip(book.orders["Product"], routes, strict=True)
        for step in reversed(route)
        if step.choices
    }
    usual = min(first.values(), default=0)
    rows = zip(*(components[column] for column in ("Product", "Component", "Step")), strict=True)
    spent = {name for of, name, step in rows if (of, step or first.get(of, usual)) in done}
    same = (n for n, total in stock.supplied.items() if total and last.supplies.get(n) == total)
    if names := [name for name in same if name in spent]:
        message = (
            f"Work is done or gone since the last plan, but there is as much as before of "
            f"{listed(names)}. Bring the stock up to date, or the plan counts on what is used up."
        )
        rows = stock.deliveries.row[stock.deliveries.component == stock.names.index(names[0])]
        yield Fault(message, "Deliveries", int(rows[0]), "Quantity")


def _pieces_left(match: Match, work: Work) -> dict[int, float]:
    """By index into the last plan's operations."""
    return {at: float(work.pieces[operation]) for at, operation in match.today.items()}


def _advanced(match: Match, book: Book, work: Work) -> list[PastOperation]:
    rows, left = {past: row for row, past in match.rows.items()}, _pieces_left(match, work)
    return [
        each
        for at, each in enumerate(match.last.operations)
        if each.start is not None and _has_advanced(each, left.get(at), rows.get(each.order), book)
    ]


def _set_back(match: Match, book: Book, work: Work) -> list[int]:
    """The rows that are at an earlier step than before, though their quantity is as it was."""
    first: dict[int, float] = {}
    for each in match.last.operations:
        first[each.order] = min(each.step, first.get(each.order, each.step))
    return sorted(
        {
            row
            for row, step in zip(work.row.tolist(), work.step.tolist(), strict=True)
            if (past := match.rows.get(row)) in first
            and step < first[past]
            and book.orders["Quantity"][row] == match.last.orders[past].quantity
        }
    )


def _has_advanced(past: PastOperation, left: float | None, row: int | None, book: Book) -> bool:
    """A changed quantity or a hold is no progress."""
    if row is None:
        return True
    if book.on_hold[row] or not (book.orders["Done"][row] or left is None):
        return False
    return left is None or left < past.pieces * (1 - 1e-9)


def _skipped_lots(
    match: Match, book: Book, advanced: list[PastOperation], now: float
) -> Iterator[Fault]:
    """An order has one Step for all its lots, so the first to move on takes the rest along."""
    rows, said = {past: row for row, past in match.rows.items()}, set()
    lots = Counter(order for order, _ in {(o.order, o.lot) for o in match.last.operations})
    for each in advanced:
        row = rows.get(each.order)
        if row is None or row in said or lots[each.order] == 1 or (each.finish or 0) <= now:
            continue
        if each.step < (reached := book.orders["Step"][row] or 0):
            said.add(row)
            message = (
                f"{book.names[row]} is at step {figure(reached)}, so step {figure(each.step)} is "
                f"taken as complete for all its lots. The last plan had not yet finished it for "
                f"{each.job}. If that is still to do, give each lot a row of its own, or list the "
                "order's steps in Routes, each with its Done."
            )
            yield Fault(message, "Orders", row, "Step")
