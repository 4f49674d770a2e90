"""What each button and each command does: read the workbook and compute.

An action writes nothing. Its `Outcome` does, when asked, so that a refused write can be tried
again or sent to another workbook, and `--json` can do without one.
"""

from pcsched_xl.actions.adding import add_order
from pcsched_xl.actions.checking import check_data
from pcsched_xl.actions.exporting import plan_as_shown
from pcsched_xl.actions.importing import Imported, import_orders
from pcsched_xl.actions.morning import Morning, start_the_day
from pcsched_xl.actions.picking import import_files
from pcsched_xl.actions.pinning import Pinned, keep_as_pins
from pcsched_xl.actions.planning import Replanned, check_plan, optimise, replan, use_point
from pcsched_xl.actions.promising import Enquiry, promise
from pcsched_xl.actions.questions import Replay, frontier, risk, study, whatif, why
from pcsched_xl.actions.running import Action, Options, Outcome
from pcsched_xl.actions.undoing import Undo, undo

__all__ = [
    "Action",
    "Enquiry",
    "Imported",
    "Morning",
    "Options",
    "Outcome",
    "Pinned",
    "Replanned",
    "Replay",
    "Undo",
    "add_order",
    "check_data",
    "check_plan",
    "frontier",
    "import_files",
    "import_orders",
    "keep_as_pins",
    "optimise",
    "plan_as_shown",
    "promise",
    "replan",
    "risk",
    "start_the_day",
    "study",
    "undo",
    "use_point",
    "whatif",
    "why",
]
