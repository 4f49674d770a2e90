"""Master tables list more than is on order. A fault in a row that no order uses stops no plan."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from pcsched.model.changeovers import ANY, START, is_list
from pcsched.model.faults import Fault
from pcsched.model.fields import TABLES
from pcsched.model.tables import find_column
from pcsched.model.values import as_name, as_names, is_blank
from pcsched.wording import listed

_MASTERS = (
    *("Products", "Routes", "Changeovers", "Lines", "Exceptions", "Shifts"),
    *("Components", "Deliveries"),
)
_UNKNOWN = "\0"  # stands for a name that could not be read, and might be any


class Masters:
    """Sets aside the faulty rows that no order uses, from the keywords `given` to a problem.

    `faults` are theirs, by row as given, and `names` the products, orders and lines that they
    were for.
    """

    def __init__(self, given: Mapping[str, Any]) -> None:
        self._given = given
        self.faults: list[Fault] = []
        self.names: dict[str, None] = {}
        self._kept: dict[str, list[int]] = {}
        self._labels_gone: set[str] = set()

    def set_aside(self, faults: Iterable[Fault]) -> bool:
        """Whether any of these faults, of the tables as `kept`, has gone with its row."""
        quantities = self._column("Orders", "Quantity")
        if all(quantity == "0" for quantity in quantities):
            return False
        count, gone = len(self.faults), {name: set[int]() for name in _MASTERS}
        for fault in [self.as_given(fault) for fault in faults if fault.name in _MASTERS]:
            assert fault.name
            spare = self._spare[fault.name]
            if fault.row is not None:
                rows = [fault.row]
            else:  # these two have limits on their size
                is_of_size = fault.name in ("Lines", "Changeovers") and fault.column is None
                rows = self._rows(fault.name) if is_of_size else []
            names = {row: spare[row] for row in rows if spare[row] is not None}
            gone[fault.name].update(names)
            labels = self._spare_columns(fault) if not names or fault.row is None else []
            self._labels_gone.update(labels)
            if names or labels:
                self.faults.append(fault)
                self.names |= dict.fromkeys(filter(None, [*names.values(), *labels]))
        for name in filter(gone.get, gone):
            self._kept[name] = [row for row in self._rows(name) if row not in gone[name]]
        return len(self.faults) > count

    def kept(self) -> dict[str, Any]:
        """The keywords, without what was set aside."""
        kept = dict(self._given)
        for name, rows in self._kept.items():
            table = self._table(name)
            part = [table[row] for row in rows] if name == "Shifts" else table.iloc[rows]
            kept[TABLES[name].keyword] = part
        if self._labels_gone:
            matrix = kept["changeovers"]
            kept["changeovers"] = matrix.loc[
                :, [as_name(c) not in self._labels_gone for c in matrix]
            ]
        return kept

    def whole(self) -> dict[str, Any]:
        """The master tables as they were given, if any has lost a row."""
        return {TABLES[name].keyword: self._table(name) for name in _MASTERS if self.faults}

    def as_given(self, fault: Fault) -> Fault:
        """A fault of the tables as `kept`, at its row in the whole table."""
        if fault.row is None or fault.name not in self._kept:
            return fault
        return replace(fault, row=self._kept[fault.name][fault.row])

    def warnings(self) -> list[Fault]:
        of = f", those for {listed(list(self.names))}" if self.names else ""
        return [
            replace(
                first,
                message=f"Rows that no order uses have faults, and were passed over{of}. "
                f"Mend them before they are needed. The first: {first.message}",
            )
            for first in self.faults[:1]
        ]

    def _table(self, name: str) -> Any:
        return self._given.get(TABLES[name].keyword)

    def _rows(self, name: str) -> list[int]:
        return self._kept.get(name, list(range(len(self._spare[name]))))

    def _cells(self, name: str, header: str) -> list[Any]:
        if (table := self._table(name)) is None:
            return []
        at = find_column(name, table, header, [])
        return [None] * len(table) if at is None else table.iloc[:, at].tolist()

    def _column(self, name: str, header: str) -> list[str]:
        return list(map(_name, self._cells(name, header)))

    def _pairs(self, name: str, one: str, other: str) -> list[tuple[str, str]]:
        return list(zip(self._column(name, one), self._column(name, other), strict=True))

    def _lists(self, name: str) -> list[tuple[str, ...]]:
        return [() if is_blank(cell) else as_names(cell) for cell in self._cells(name, "Lines")]

    @cached_property
    def _is_matrix(self) -> bool:
        table = self._table("Changeovers")
        return table is not None and not is_list(table, self._known)

    @cached_property
    def _known(self) -> set[str]:
        return {*self._column("Products", "Product"), *self._column("Products", "Family")}

    @cached_property
    def _used(self) -> set[str]:
        """The products that are ordered or are on a line, and their families."""
        ordered = (product or order for order, product in self._pairs("Orders", "Order", "Product"))
        used = {*ordered, *self._column("Lines", "Set up for")} - {"", _UNKNOWN}
        families = self._pairs("Products", "Product", "Family")
        return used | {family for product, family in families if family and product in used}

    @cached_property
    def _used_spellings(self) -> tuple[set[str], set[str]]:
        keys = set(map(_key, self._used))
        return keys, set().union(*map(_slips, keys))

    def _unused(self, label: str) -> str | None:
        """The label, unless it is in use or looks like a slip in typing one that is."""
        if label in self._used or label.casefold() in (START, ANY, _UNKNOWN, ""):
            return None
        if label in self._known:
            return label
        keys, slips = self._used_spellings
        return label if _key(label) not in slips and keys.isdisjoint(_slips(_key(label))) else None

    @cached_property
    def _spare(self) -> dict[str, list[str | None]]:
        """By table and row: what the row is for, or None if it is in use."""
        orders = {*self._column("Orders", "Order"), _UNKNOWN}
        products = [
            None if name in self._used else name.replace(_UNKNOWN, "")
            for name in self._column("Products", "Product")
        ]
        routes = [
            (None if order in orders else order) if order else self._unused(product)
            for order, product in self._pairs("Routes", "Order", "Product")
        ]
        lines = self._spare_lines(products, routes)

        def of_lines(names: Iterable[str]) -> list[str | None]:
            return [name if name in lines else None for name in names]

        if self._is_matrix:
            changeovers = self._side(map(_name, self._table("Changeovers").index))
        else:
            sides = (self._side(self._column("Changeovers", side)) for side in ("From", "To"))
            on = of_lines(self._column("Changeovers", "Line"))
            changeovers = [a or b or line for a, b, line in zip(*sides, on, strict=True)]
        shifts, takers = self._table("Shifts"), self._pairs("Components", "Product", "Component")
        components = [self._unused(product) for product, _ in takers]
        taken = {
            _key(name) for (_, name), spare in zip(takers, components, strict=True) if not spare
        }
        taken, delivered = {*taken, ""}, self._column("Deliveries", "Component")
        return {
            "Components": components,
            "Deliveries": [None if _key(name) in taken else name for name in delivered],
            "Products": products,
            "Routes": routes,
            "Changeovers": changeovers,
            "Lines": of_lines(self._column("Lines", "Line")),
            "Exceptions": of_lines(self._column("Exceptions", "Line")),
            "Shifts": of_lines(map(_line_of, () if shifts is None else shifts)),
        }

    def _side(self, labels: Iterable[str]) -> list[str | None]:
        """If none of its labels is known, a side of Changeovers is more likely misread."""
        labels = list(labels)
        known = self._known | self._used | {*self._column("Routes", "Product")}
        is_sound = any(label in known or label.casefold() in (START, ANY) for label in labels)
        return [self._unused(label) if is_sound else None for label in labels]

    @cached_property
    def _targets(self) -> dict[str, None]:
        """The spare columns of a matrix."""
        labels = map(_name, self._table("Changeovers").columns) if self._is_matrix else ()
        return dict.fromkeys(filter(None, self._side(labels)))

    def _spare_columns(self, fault: Fault) -> list[str]:
        if fault.name != "Changeovers":
            return []
        if fault.column is not None:
            return [fault.column] * (fault.column in self._targets)
        return [
            each for each in self._targets if fault.row is None and each not in self._labels_gone
        ]

    def _spare_lines(self, products: list[str | None], routes: list[str | None]) -> set[str]:
        """The lines and groups that only unused rows name."""
        of_products, of_orders = self._lists("Products"), self._lists("Orders")
        named = [*zip(products, of_products, strict=True), *((None, each) for each in of_orders)]
        named += zip(routes, zip(self._column("Routes", "Line")), strict=True)
        tied = {order or name for order, name in self._pairs("Routes", "Order", "Product")}
        names = self._column("Products", "Product")
        tied |= {name for name, lines in zip(names, of_products, strict=True) if lines}
        for pair, own in zip(self._pairs("Orders", "Order", "Product"), of_orders, strict=True):
            if not own and tied.isdisjoint(filter(None, pair)):
                return set()  # it can run on any line
        used = {line for spare, lines in named if spare is None for line in lines}
        used |= {*self._column("Orders", "Running on"), *self._column("Pins", "Line")}
        return self._with_kin({line for _, lines in named for line in lines}) - self._with_kin(used)

    def _with_kin(self, names: set[str]) -> set[str]:
        """With the rows of Lines that these names stand for, and the groups of those."""
        names = names | {re.sub(r" \d+$", "", name) for name in names}  # one of a Count
        rows = self._pairs("Lines", "Line", "Group")
        for _ in range(2):  # a group may hold another
            names |= {line for line, group in rows if group and group in names}
        return (names | {group for line, group in rows if line in names}) - {"", _UNKNOWN}


def _name(cell: object) -> str:
    if isinstance(cell, ValueError):
        return _UNKNOWN
    return "" if is_blank(cell) else as_name(cell)


def _line_of(shift: Any) -> str:
    return _name(shift[3]) if isinstance(shift, tuple | list) and len(shift) > 3 else ""


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _slips(key: str) -> set[str]:
    """The key, and the same with one letter dropped or two swapped. Digits tell products apart."""
    letters = [at for at, sign in enumerate(key) if sign.isalpha() and len(key) > 3]
    dropped = (key[:at] + key[at + 1 :] for at in letters)
    swapped = (key[:at] + key[at : at + 2][::-1] + key[at + 2 :] for at in letters)
    return {key, *dropped, *swapped}
