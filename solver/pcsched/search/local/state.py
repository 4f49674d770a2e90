"""One plan under improvement, as the flat records that the compiled code writes.

The plan is kept line by line, in `units`. Each line's stretch of that array starts with a unit
that stands for its set-up, and has a blank one after its end. Where lines are coupled, the plan
is also kept as a chromosome, in `slots`, sorted by when each gene can begin.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcsched.model.types import Floats, Ints
from pcsched.search.local.tables import Records, Tables, record

NOW, TRIAL = 0, 1
"""Rows of `totals` and `used`: the plan as it is, and as the move under trial would leave it."""
LATE, DISTINCT, POINTS, MOVES, FIRST_LIMIT = range(5)
"""The rules that a plan may break for a while, at a price. The limits follow in order."""
STAYS, MOVED, FOREIGN, NEW = range(4)
"""Kinds of piece: units that keep their place, move along their line, change line, or are added."""
MOST_EXTRAS = 96

# All but `finish` are running totals along the line, so a stretch's total is one subtraction.
# `delay` and `advance` are the fitness lost or won for each hour that the units are moved.
UNIT = record(
    "finish changeover wait overrun loss lost_points delay advance", "gene product group slot"
)
# Its units are at `head` + 1 up to `end`; those from `first` on may be moved. The rest is for
# playing a chromosome through.
LANE = record(
    "labour time clock new_labour new_changeover",
    "line head first end product group last kept",
)
# `begin`, `clock` (the finish) and `linked` (the finish of the steps and jobs that it follows) are
# on the lines' common scale; `ready` and `finish` are in hours worked. `holder` is the slot that it
# waited for. `blame` is the loss on other lines that waits on it, and `pull` that for each hour.
SLOT = record(
    "begin clock linked ready finish changeover loss overrun lost_points blame pull owed rate",
    "gene source holder position leaves",
)
# A move rebuilds one line or two, each from the position `start` on, out of pieces. Those from
# `tail` on are the end of the line as it was.
EDIT = record("labour", "line start tail first_piece end_piece")
PIECE = record("estimate", "start stop kind gene")
EXTRA = record("key", "gene source")
# `value` is the fitness if nothing were late. `moves` counts the changes from an earlier plan.
TOTALS = record("value loss overrun points lost_points toll moves", "distinct")
# The move under trial, then the plan, then the annealer's controls. A `blind` move has no estimate.
STATUS = record(
    "gain merit best temperature toll_share most_moves",
    "edits pieces extras added add_count dropped drop_count blind trial_length length best_length",
)


class State(NamedTuple):
    status: Records
    totals: Records
    used: Floats
    fines: Floats  # by rule: the price of breaking it by one
    lanes: Records
    units: Records
    slots: Records
    trial: Records
    edits: Records
    pieces: Records
    extras: Records
    marks: Records  # by operation, then by tool
    kinds: Ints  # jobs by product
    scratch: Ints
    best: Ints
    random: NDArray[np.uint64]


# `made` counts the job, on its first operation. `first` and `last` are positions of its units,
# kept where After on one line needs them; `last` is its slot where lines are coupled. `seen`,
# `done` and `by` are for checking a move: how often it has come, when it ended, and in which slot.
MARK = record("done", "made first last seen by")


def new_state(tables: Tables, capacity: int, seed: int) -> State:
    """For plans of up to `capacity` genes."""
    genes, operations = tables.genes, tables.operations
    counts = np.maximum(operations["most"], operations["least"]).astype(np.int64)
    could = counts @ (genes["labour"] >= 0).reshape(len(operations), -1)
    room = np.minimum(could, capacity) + 2
    lanes = np.zeros(len(room), LANE)
    lanes["line"], lanes["head"] = np.arange(len(room)), np.cumsum(room) - room
    lanes["first"] = lanes["head"] + 1 + tables.lines["frozen"]
    return State(
        np.zeros(1, STATUS),
        np.zeros(2, TOTALS),
        np.zeros((2, len(tables.ceiling))),
        np.zeros(FIRST_LIMIT + len(tables.ceiling)),
        lanes,
        np.zeros(room.sum(), UNIT),
        np.zeros(capacity, SLOT),
        np.zeros(capacity, SLOT),
        np.zeros(2, EDIT),
        np.zeros(8, PIECE),
        np.zeros(MOST_EXTRAS, EXTRA),
        np.zeros(len(operations) + operations["tool"].max() + 1, MARK),
        np.zeros(genes["product"].max() + 1, np.int64),
        np.zeros(max(room.sum(), capacity), np.int64),
        np.zeros(capacity, np.int64),
        np.array([seed], np.uint64),
    )
