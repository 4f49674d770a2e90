"""The sheets that PCSched writes, into a live or a headless book alike."""

from pcsched_xl.sheets.plan import stored_plan
from pcsched_xl.sheets.products import write_products
from pcsched_xl.sheets.results import write_check, write_empty_plan, write_result

__all__ = [
    "stored_plan",
    "write_check",
    "write_empty_plan",
    "write_products",
    "write_result",
]
