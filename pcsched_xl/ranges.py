"""The workbook's tables: the library's, and Stock, which it is given as Deliveries with no Date."""

from dataclasses import replace

from pcsched.model import fields
from pcsched.model.values import Field, Kind

# fmt: off
UNIT = Field("Unit", "", "Unit", "", Kind.TEXT, "What the amount is in, such as kg.", blank="none")

# A business system exports stock and purchase orders apart, and a table comes from one file.
_STOCK = fields.Table(
    "Stock", "", "Stock", "What there is of each component at Now.",
    (fields.DELIVERY_COLUMNS[0], replace(fields.DELIVERY_COLUMNS[1], help="How much there is.")),
    since=3,
)
# fmt: on

#: The tables that hold amounts of components.
MATERIALS = ("Components", "Stock", "Deliveries")

TABLES = {
    name: replace(table, columns=(*table.columns, UNIT)) if name in MATERIALS else table
    for name, table in (fields.TABLES | {"Stock": _STOCK}).items()
}
