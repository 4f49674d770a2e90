"""The sheets that PCSched writes, into a live or a headless book alike."""

from pcsched_xl.sheets.analyses import (
    write_frontier,
    write_risk,
    write_study,
    write_whatif,
    write_why,
)
from pcsched_xl.sheets.files import remembered_files
from pcsched_xl.sheets.frontier import picked_point
from pcsched_xl.sheets.results import write_check, write_empty_plan, write_result
from pcsched_xl.sheets.stored import stored_plan
from pcsched_xl.sheets.tables import point_at, prepare_tables, write_table

__all__ = [
    "picked_point",
    "point_at",
    "prepare_tables",
    "remembered_files",
    "stored_plan",
    "write_check",
    "write_empty_plan",
    "write_frontier",
    "write_result",
    "write_risk",
    "write_study",
    "write_table",
    "write_whatif",
    "write_why",
]
