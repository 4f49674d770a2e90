"""Products, Orders, Lines, Routes and Exceptions: which of them count, and the names they share."""

import re
from dataclasses import dataclass, field
from typing import Any

from pcsched.model.fields import PLANT_COLUMNS, TABLES
from pcsched.model.values import Kind
from pcsched.wording import listed
from pcsched_xl.notices import Place
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers import shapes
from pcsched_xl.reading.headers.layout import Layout
from pcsched_xl.reading.headers.shapes import Shape, meaning
from pcsched_xl.reading.origins import Origins
from pcsched_xl.reading.parsing.labels import Directory, names_nothing
from pcsched_xl.reading.parsing.languages import fold
from pcsched_xl.reading.tables.table import Table

#: The ranges that came with format 2. A format 1 workbook may use their names for its own ends.
NEW_SHAPES = (shapes.ORDERS, shapes.LINES, shapes.ROUTES, shapes.EXCEPTIONS)

_OF_A_PLANT = {"Orders", "Lines", "Routes"}
_PAPERS_MONEY = {"Cost", "Price", "Material"}
# The columns that hold names from another column.
_REFERENCES = {
    ("Products", "After"): "Product",
    ("Products", "Lines"): "Line",
    ("Orders", "Product"): "Product",
    ("Orders", "After"): "Order",
    ("Lines", "Set up for"): "Product",
    ("Routes", "Product"): "Product",
    ("Routes", "Line"): "Line",
    ("Exceptions", "Line"): "Line",
}


@dataclass
class Plant:
    """The tables that were read. `wanted` are all that count, whether they could be read or not."""

    tables: dict[str, Table] = field(default_factory=dict)
    wanted: set[str] = field(default_factory=set)

    @property
    def is_plant(self) -> bool:
        return bool(self.wanted & _OF_A_PLANT)

    @property
    def is_whole(self) -> bool:
        return self.wanted <= self.tables.keys()

    def column(self, table: str, name: str) -> list[Any]:
        return self.tables[table].columns.get(name, []) if table in self.tables else []

    def directory(self, name: str) -> Directory:
        """All the products, lines or orders. Without Lines, the lines are those in Routes."""
        routed = self.column("Routes", name) if name == "Line" else []
        return Directory(self.column(f"{name}s", name) or routed)

    def keywords(self) -> dict[str, Any]:
        """For `Problem`."""
        return {
            TABLES[name].keyword: table.frame(others=name == "Orders")
            for name, table in self.tables.items()
        }


def read_plant(origins: Origins, resources: list[str]) -> Plant:
    """Read every table that counts, and spell each name as its own table does."""
    plant = Plant(wanted={"Products"} | (origins.files.keys() & _OF_A_PLANT))
    no_orders = None
    for shape in _ranges_that_count(origins):
        table = origins.table(shape)
        if table is None or table.rows:
            _add(plant, shape, table, origins.findings)
        elif shape is shapes.ORDERS:
            no_orders = table
    orders = "Orders" in plant.wanted
    if not orders and (no_orders or origins.names is None):
        orders = _is_item_list(origins, plant.is_plant)
        if orders and no_orders:
            _add(plant, shapes.ORDERS, no_orders, origins.findings)
    products = shapes.products_shape(orders, plant.is_plant or orders)
    _add(plant, products, origins.table(products, resources), origins.findings)
    for shape in NEW_SHAPES:
        if shape.name in origins.files:
            _add(plant, shape, origins.table(shape), origins.findings)
    _settle_names(plant, origins.findings)
    return plant


def _add(plant: Plant, shape: Shape, table: Table | None, findings: Findings) -> None:
    plant.wanted.add(shape.name)
    if table and table.rows:
        plant.tables[shape.name] = table
    elif table:
        advice = "" if table.layout.grid.file else " Type them under this header."
        findings.error(table.place(), f"{shape.title} has no {shape.item}s.{advice}")


def _ranges_that_count(origins: Origins) -> list[Shape]:
    """The workbook's format 2 ranges that have their headers. The others get a warning.

    Other spellings of the headers do too, unless the workbook is whole without any such range.
    """
    names, findings = origins.names, origins.findings
    layouts: list[Layout] = []
    for shape in NEW_SHAPES:
        if names is None or shape.name in origins.files or shape.name not in names.targets:
            continue
        area, products = names.area(shape.name), names.area("Products")
        layout = origins.layout(shape)
        if area and products and area.meets(products):
            _pass_over(shape, area.place, "it is the product table", findings)
        elif layout is None:
            _pass_over(shape, Place(), "it is not a block of cells", findings)
        elif layout.missing and layout.grid.rows:
            lacks = f"it lacks the header{'s' * (len(layout.missing) > 1)} {listed(layout.missing)}"
            _pass_over(shape, layout.place(), lacks, findings)
        elif layout.grid.rows:
            layouts.append(layout)
    is_sure = origins.files.keys() & _OF_A_PLANT or any(map(_has_own_headers, layouts))
    if layouts and not is_sure and not _is_item_list(origins):
        for layout in layouts:
            why = f"its headers are not {listed(layout.shape.needed)}"
            _pass_over(layout.shape, layout.place(), why, findings)
        return []
    return [layout.shape for layout in layouts]


def _pass_over(shape: Shape, place: Place, why: str, findings: Findings) -> None:
    findings.pass_over(
        place.notice(
            f"The range {shape.name} is not used, because {why}. "
            "If it is something of your own, give it another name."
        )
    )


def _has_own_headers(layout: Layout) -> bool:
    shape, columns = layout.shape, layout.columns
    return all(meaning(layout.title(columns[name]), shape) == (name, 0) for name in shape.needed)


def _is_item_list(origins: Origins, has_lines: bool = False) -> bool:
    """Whether the product table could not be planned without orders, and was not meant to be."""
    layout = origins.layout(shapes.products_shape(True, True))
    if layout is None or layout.missing:
        return False
    found = {name for name, at in layout.columns.items() if layout.is_filled(at)}
    is_whole = found >= _PAPERS_MONEY and (has_lines or "Labour" in found)
    has_plant_column = any(column.name in found for column in PLANT_COLUMNS)
    return not is_whole and (has_plant_column or "Deadline" not in found)


def _settle_names(plant: Plant, findings: Findings) -> None:
    for name in ("Product", "Line"):
        first: dict[str, str] = {}
        for row, label in enumerate(plant.column(f"{name}s", name)):
            if label and (twin := first.setdefault(label.casefold(), label)) != label:
                both = f'"{label}" and "{twin}"'
                message = f"{both} differ only in capitals, and count as two {name.lower()}s."
                findings.warn(plant.tables[f"{name}s"].place(row), message)
    alike = [("Products", "Family"), ("Products", "Tool")]
    for table, name in alike + [("Routes", "Line")] * ("Lines" not in plant.wanted):
        first, cells = {}, plant.column(table, name)
        cells[:] = [label and first.setdefault(label.casefold(), label) for label in cells]
        _question_twins(plant, table, name, findings)
    for (table, name), home in _REFERENCES.items():
        if any(cells := plant.column(table, name)):
            declared = plant.tables[table].layout.shape.fields[name]
            directory = plant.directory(home)
            for row, text in enumerate(cells):
                if text is None or (declared.blank and names_nothing(text, home, directory)):
                    cells[row] = None
                elif declared.kind is Kind.NAMES:
                    cells[row] = tuple(directory.split(text))
                else:
                    cells[row] = directory.spell(text)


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
