"""The tables with named columns, from Products to Deliveries, and the names that they share."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from pcsched.model.fields import MAX_LINES, TABLES
from pcsched.model.values import Kind
from pcsched_xl.ranges import MATERIALS
from pcsched_xl.reading.doubts import TIMES, ask_of_tables
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers import shapes
from pcsched_xl.reading.headers.shapes import Shape
from pcsched_xl.reading.headers.unread import how_to_add
from pcsched_xl.reading.material_doubts import ask_of_materials
from pcsched_xl.reading.materials import Materials, settle_amounts
from pcsched_xl.reading.namesakes import NEW_SHAPES, OF_A_PLANT, is_item_list, ranges_that_count
from pcsched_xl.reading.odd_rows import check_rows
from pcsched_xl.reading.order_book import drop_finished, settle_orders, take_products, take_running
from pcsched_xl.reading.origins import Origins
from pcsched_xl.reading.parsing.labels import Directory, names_nothing
from pcsched_xl.reading.parsing.languages import fold
from pcsched_xl.reading.tables.table import Table
from pcsched_xl.reading.tables.told import check_capable

# The columns that hold names from another column.
_REFERENCES = {
    ("Products", "After"): "Product",
    ("Products", "Lines"): "Line",
    ("Orders", "Product"): "Product",
    ("Orders", "After"): "Order",
    ("Orders", "Lines"): "Line",
    ("Orders", "Running on"): "Line",
    ("Routes", "Order"): "Order",
    ("Lines", "Set up for"): "Product",
    ("Routes", "Product"): "Product",
    ("Routes", "Line"): "Line",
    ("Exceptions", "Line"): "Line or crew",
    ("Pins", "Order"): "Order",
    ("Pins", "Line"): "Line",
    **{(table, name): "Crew" for table in ("Lines", "Routes") for name in ("Crew", "Setup crew")},
    ("Tools", "Tool"): "Tool",
    ("Components", "Product"): "Product",
    ("Stock", "Component"): "Component",
    ("Deliveries", "Component"): "Component",
}


@dataclass
class Plant:
    """The tables that were read. `wanted` are all that count, whether they could be read or not."""

    tables: dict[str, Table] = field(default_factory=dict)
    wanted: set[str] = field(default_factory=set)
    has_no_workbook: bool = False

    @property
    def is_plant(self) -> bool:
        return bool(self.wanted & OF_A_PLANT)

    @property
    def is_whole(self) -> bool:
        return self.wanted <= self.tables.keys()

    @property
    def materials(self) -> Materials:
        return Materials(self.tables)

    def column(self, table: str, name: str) -> list[Any]:
        return self.tables[table].columns.get(name, []) if table in self.tables else []

    def directory(self, name: str) -> Directory:
        """All the products, orders, crews, tools, components, or lines with their groups."""
        if name in ("Crew", "Component"):
            return Directory(self.column(f"{name}s", name))
        if name == "Tool":
            return Directory([*self.column("Products", name), *self.column("Orders", name)])
        if name == "Line or crew":
            return Directory([*self.directory("Line"), *self.directory("Crew")])
        if name == "Product":
            names = [*self.column("Products", name)]
            own = [o for o, product in self.pairs("Orders", "Order", name) if product is None]
            for further in (self.column("Routes", name), self.column("Orders", name) + own):
                known = Directory(names)
                names += _distinct(each for each in further if each and each not in known)
            return Directory(names)
        if name == "Line" and "Lines" in self.tables:
            counted = (
                f"{line} {number + 1}"
                for line, count in self.pairs("Lines", "Line", "Count")
                for number in range(int(count) if 1 < (count or 0) <= MAX_LINES else 0)
            )
            return Directory(
                [*self.column("Lines", name), *self.column("Lines", "Group"), *counted]
            )
        return Directory(self.named_lines() if name == "Line" else self.column("Orders", name))

    def named_lines(self) -> list[str]:
        """The lines that the other tables name, each as it is first spelt."""
        routed = _distinct(filter(None, self.column("Routes", "Line")))
        known, named = Directory(routed), [*filter(None, self.column("Orders", "Running on"))]
        for table in ("Products", "Orders") if self.has_no_workbook else ("Orders",):
            for cell in filter(None, self.column(table, "Lines")):
                named += known.split(cell) if isinstance(cell, str) else cell
        # Among numbered lines, 0 is a line too.
        zero = Directory(["0"] * any(name.isdigit() and name != "0" for name in named))
        others = (n for n in named if n not in known and not names_nothing(n, "Line", zero))
        return routed + _distinct(others)

    def pairs(self, table: str, one: str, other: str) -> Iterable[tuple[Any, Any]]:
        found = self.tables.get(table)
        return zip(found.column(one), found.column(other), strict=True) if found else ()

    def keywords(self) -> dict[str, Any]:
        """For `Problem`."""
        frames = {
            TABLES[name].keyword: table.frame(others=name == "Orders")
            for name, table in self.tables.items()
            if name not in MATERIALS
        }
        return {"products": None, **frames, **self.materials.keywords()}


def read_plant(origins: Origins, resources: list[str]) -> Plant:
    """Read every table that counts, and spell each name as its own table does."""
    findings, no_orders = origins.findings, None
    plant = Plant(wanted=origins.files.keys() & OF_A_PLANT, has_no_workbook=origins.names is None)
    ranges = ranges_that_count(origins)
    if shapes.CREWS in ranges or "Crews" in origins.files:  # first, as other tables depend on it
        crews = origins.table(shapes.CREWS)
        if crews is None or crews.rows or "Crews" in origins.files:
            _add(plant, shapes.CREWS, crews, findings)

    def read(shape: Shape) -> Table | None:
        return origins.table(shape if "Crews" in plant.wanted else shapes.without_crews(shape))

    for shape in (each for each in ranges if each is not shapes.CREWS):
        table = read(shape)
        if table is None or table.rows:
            _add(plant, shape, table, findings)
        elif shape is shapes.ORDERS:
            no_orders = table
    orders = "Orders" in plant.wanted
    if not orders and (no_orders or origins.names is None):
        orders = is_item_list(origins, plant.is_plant)
        if orders and no_orders:
            _add(plant, shapes.ORDERS, no_orders, findings)
    products = shapes.products_shape(orders, plant.is_plant or orders)
    has_products = origins.names is not None or "Products" in origins.files
    if has_products and (origins.has("Products") or not orders):
        _add(plant, products, origins.table(products, resources), findings)
    for shape in NEW_SHAPES:
        if shape.name in origins.files and shape is not shapes.CREWS:
            if shape is shapes.ORDERS:
                shape = shapes.ORDER_FILE if has_products else shapes.ORDERS_AND_ITEMS
            _add(plant, shape, read(shape), findings)
    if plant.tables.keys() >= {"Orders", "Routes"}:
        take_running(plant.tables["Orders"], plant.tables["Routes"], findings)
    _settle_names(plant, findings)
    check_rows(plant.tables, findings)
    if book := plant.tables.get("Orders"):
        if routes := plant.tables.get("Routes"):
            take_products(book, routes)
            ordered = Directory([*book.column("Order"), *book.column("Product")])
            check_capable(routes.layout, routes.left_out, ordered, findings)
        settle_orders(book, findings)
        drop_finished(book, routes, findings)
        _check_work(plant, book, findings)
    for name in filter(plant.tables.__contains__, MATERIALS):
        settle_amounts(plant.tables[name], findings)
    ask_of_tables(plant.tables, findings)
    ask_of_materials(plant.materials, findings)
    return plant


def _add(plant: Plant, shape: Shape, table: Table | None, findings: Findings) -> None:
    plant.wanted.add(shape.name)
    may_be_empty = shape.name == "Products" and "Orders" in plant.wanted
    # On some mornings nothing is on order.
    is_fine = shape is shapes.DELIVERIES or (may_be_empty and table and not table.layout.grid.file)
    if table and (table.rows or is_fine):
        plant.tables[shape.name] = table
    elif table:
        advice = "" if table.layout.grid.file else " Type them under this header."
        advice = " Every row is left out." if table.left_out else advice
        findings.error(table.place(), f"{shape.title} has no {shape.item}s.{advice}")


def _check_work(plant: Plant, orders: Table, findings: Findings) -> None:
    """One message for a column that is lacking, in place of the library's for every order."""
    brings_work = "Total hours" in orders.columns or any(plant.column("Routes", "Order"))
    if brings_work or not plant.is_whole:
        return
    known = Directory([*plant.column("Products", "Product"), *plant.column("Routes", "Product")])
    products, layout = plant.tables.get("Products"), orders.layout
    has_times = "Routes" in plant.tables or (products and products.columns.keys() & TIMES)
    if not known and layout.grid.file:
        findings.error(
            orders.place(),
            "The file does not say how long each order takes. Give --products FILE or --routes "
            "FILE too, unless it has a column of hours. "
            + how_to_add(layout, findings, "Total hours", "Labour"),
        )
    elif "Product" not in orders.columns and not any(
        str(o) in known for o in orders.column("Order")
    ):
        message = 'The Orders table has no "Product" column, and no "Total hours".'
        findings.error(orders.place(), f"{message} {how_to_add(layout, findings, 'Product')}")
    elif products and products.layout.grid.file and plant.has_no_workbook and not has_times:
        advice = how_to_add(products.layout, findings, "Labour", "Rate")
        message = 'The product table has no "Labour" or "Rate" column, and there are no routes.'
        findings.error(products.place(), f"{message} {advice}")
    else:
        return
    del plant.tables["Orders"]


def _settle_names(plant: Plant, findings: Findings) -> None:
    for name in ("Product", "Line", "Crew"):
        first: dict[str, str] = {}
        for row, label in enumerate(plant.column(f"{name}s", name)):
            if label and (twin := first.setdefault(label.casefold(), label)) != label:
                both = f'"{label}" and "{twin}"'
                message = f"{both} differ only in capitals, and count as two {name.lower()}s."
                findings.warn(plant.tables[f"{name}s"].place(row), message)
    for table, name in (("Products", "Family"), ("Lines", "Group"), ("Components", "Component")):
        _spell_alike([plant.column(table, name)])
        _question_twins(plant, table, name, findings)
    _spell_alike([plant.column(table, "Tool") for table in ("Products", "Orders")])
    for table in ("Products", "Orders"):
        _question_twins(plant, table, "Tool", findings)
    directories = {home: plant.directory(home) for home in set(_REFERENCES.values())}
    _question_nobody(plant, directories["Crew"], findings)
    for (table, name), home in _REFERENCES.items():
        if any(cells := plant.column(table, name)):
            declared = plant.tables[table].layout.shape.fields[name]
            directory, kind = directories[home], home.removesuffix(" or crew")
            for row, text in enumerate(cells):
                if text is None or (declared.blank and names_nothing(text, kind, directory)):
                    cells[row] = None
                elif declared.kind is Kind.NAMES:
                    cells[row] = tuple(directory.split(text))
                else:
                    cells[row] = directory.spell(text)
    if "Lines" not in plant.wanted:
        _question_twins(plant, "Routes", "Line", findings)


def _question_nobody(plant: Plant, crews: Directory, findings: Findings) -> None:
    """On a step, "none" is a blank like any other, and so leaves the work to the line's crew."""
    if not any(name in crews for name in filter(None, plant.column("Lines", "Crew"))):
        return
    for row, (name, needed) in enumerate(plant.pairs("Routes", "Crew", "Crew needed")):
        if name and needed != 0 and names_nothing(name, "Crew", crews):
            message = (
                f'"{name}" counts as a blank, so the line\'s Crew runs this step. '
                "If it needs nobody, type 0 under Crew needed."
            )
            findings.warn(plant.tables["Routes"].place(row, "Crew"), message)
            return


def _distinct(names: Iterable[str]) -> list[str]:
    """Each name once, whatever its capitals."""
    first: dict[str, str] = {}
    return list(dict.fromkeys(first.setdefault(name.casefold(), name) for name in names))


def _spell_alike(columns: list[list[Any]]) -> None:
    first: dict[str, str] = {}
    for cells in columns:
        cells[:] = [label and first.setdefault(label.casefold(), label) for label in cells]


def _question_twins(plant: Plant, table: str, name: str, findings: Findings) -> None:
    """Warn of labels such as "Nut" and "Nut.", which nothing else would show to be two."""
    first: dict[str, str] = {}
    for row, label in enumerate(plant.column(table, name)):
        key = label and re.sub(r"[ ._-]+(?!\d)|(?<!\d)[ ._-]+", "", fold(label))
        if key and (twin := first.setdefault(key, label)) != label:
            message = (
                f'"{label}" and "{twin}" count as two. If they are one {name}, spell it one way.'
            )
            findings.warn(plant.tables[table].place(row, name), message)
            return
