"""What each button and each command does: read the workbook and compute.

An action writes nothing. Its `Outcome` does, when asked, so that a refused write can be tried
again or sent to another workbook, and `--json` can do without one.
"""

from pcsched_xl.actions.checking import check_data
from pcsched_xl.actions.importing import Imported, import_orders
from pcsched_xl.actions.morning import Morning, start_the_day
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
    "Replanned",
    "Replay",
    "Undo",
    "check_data",
    "check_plan",
    "frontier",
    "import_orders",
    "optimise",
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
