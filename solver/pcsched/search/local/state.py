"""One plan under improvement, as the records that the compiled code writes.

The plan is kept line by line, in `units`. Each line's stretch of that array starts with a unit
that stands for its set-up, and has a blank one after its end. Where lines are coupled, the plan
is also kept as a chromosome, in `slots`, sorted by when each gene can begin.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcsched.compiler import FloatMatrix, Record, Records
from pcsched.decoder.records import Floor, LineState, Mounting, Slot
from pcsched.decoder.shop import new_floor
from pcsched.model.types import Floats, Ints
from pcsched.search.local.tables import Tables

NOW, TRIAL = 0, 1
"""Rows of `totals` and `used`: the plan as it is, and as the move under trial would leave it."""
LATE, DISTINCT, POINTS, MOVES, PINS, PIN_HOURS, FIRST_LIMIT = range(7)
"""The rules that a plan may break for a while, at a penalty. The limits follow in order."""
STAYS, MOVED, FOREIGN, NEW = range(4)
"""Kinds of segment: units that keep their place, move along their line, change line, or are new."""
MOST_INSERTIONS = 96


class Unit(Mounting):
    """A gene in its place on a line. Times are in hours worked."""

    gene: int
    slot: int
    finish: float
    # Running totals along the line, so that a stretch's total is one subtraction.
    changeover: float
    wait: float
    overrun: float
    loss: float
    lost_points: float
    delay: float  # the fitness lost for each hour that the units are put off
    advance: float  # and won for each that they are brought forward


class Lane(LineState):
    line: int
    head: int  # its units are from `head` + 1 up to and including `end`
    first: int  # the first that may be moved
    end: int
    labour: float
    new_labour: float  # these three are the trial chromosome's
    new_changeover: float
    kept: int  # genes that keep the earlier plan's order


class SearchSlot(Slot):
    loss: float
    overrun: float
    lost_points: float
    chain_loss: float  # its own loss, and that of all whose chain of waits leads back to it
    chain_rate: float  # the same for each clock hour of delay
    outside_loss: float  # the parts of those two that are on other lines
    outside_rate: float
    origin: int  # in a trial: its slot in the plan, or -1 if it is inserted
    position: int  # in `units`
    leaves: bool  # the move under trial takes it from its place


class Edit(Record):
    """A move rebuilds one line or two out of segments, each from the position `start` on."""

    line: int
    start: int
    tail: int  # the units from here on are the end of the line as it was
    first_segment: int
    end_segment: int
    labour: float  # what the line gains


class Segment(Record):
    """The units from `start` up to `stop`, or so many new ones of `gene`."""

    start: int
    stop: int
    kind: int
    gene: int
    estimate: float


class Insertion(Record):
    key: float  # the hour at which it would begin
    gene: int
    origin: int  # its slot in the plan, or -1 if it is new


class Totals(Record):
    value: float  # the fitness if nothing were late
    loss: float
    overrun: float
    points: float
    lost_points: float
    shadow_cost: float
    moves: float  # from an earlier plan
    broken_pins: int
    pin_hours: float
    end: float  # the makespan when the plan was last decoded
    distinct: int


class Status(Record):
    # The move under trial
    edits: int
    segments: int
    insertions: int
    added: int
    add_count: int
    dropped: int
    drop_count: int
    blind: bool  # it has no estimate
    trial_length: int
    unchanged: int  # the trial starts with so many of the plan's slots, which `trial` leaves out
    broken_pins: int  # these two are summed as the trial is decoded
    pin_hours: float
    gain: float
    # The plan, and the best so far
    length: int
    merit: float
    best: float
    best_miss: float
    best_length: int
    # The annealer's controls
    temperature: float
    price_share: float
    most_moves: float
    leniency: float  # from 1, where a missed pin costs its least, to 0, where it can cost its most


class Mark(Record):
    made: int  # on a job's first operation: how often the plan has the job
    first: int  # positions of its units, kept where After on one line needs them
    last: int  # where lines are coupled, its slot
    seen: int  # while a move is checked


@dataclass(frozen=True, eq=False)
class State(Floor):
    lanes: Records[Lane]
    status: Records[Status]
    totals: Records[Totals]
    used: FloatMatrix
    penalties: Floats  # by rule: for breaking it by one
    units: Records[Unit]
    slots: Records[SearchSlot]
    trial: Records[SearchSlot]
    edits: Records[Edit]
    segments: Records[Segment]
    insertions: Records[Insertion]
    marks: Records[Mark]  # by operation
    kinds: Ints  # jobs by product
    scratch: Ints
    best: Ints
    random: NDArray[np.uint64]


def new_state(tables: Tables, capacity: int, seed: int) -> State:
    """For plans of up to `capacity` genes."""
    genes, operations, floor = tables.genes, tables.operations, new_floor(tables)
    counts = np.maximum(operations["most"], operations["least"])[genes["operation"]]
    could = np.bincount(genes["line"], counts, len(tables.lines)).astype(np.int64)
    room = np.minimum(could, capacity) + 2
    head = np.cumsum(room) - room
    first = head + 1 + tables.lines["frozen"]
    return State(
        lanes=Lane.array(len(room), line=np.arange(len(room)), head=head, first=first),
        jobs=floor.jobs,
        holdings=floor.holdings,
        consumed=floor.consumed,
        decoding=floor.decoding,
        status=Status.array(1, best_miss=np.inf),
        totals=Totals.array(2),
        used=np.zeros((2, len(tables.ceiling))),
        penalties=np.zeros(FIRST_LIMIT + len(tables.ceiling)),
        units=Unit.array(room.sum()),
        slots=SearchSlot.array(capacity),
        trial=SearchSlot.array(capacity),
        edits=Edit.array(2),
        segments=Segment.array(8),
        insertions=Insertion.array(MOST_INSERTIONS),
        marks=Mark.array(len(operations)),
        kinds=np.zeros(genes["product"].max() + 1, np.int64),
        scratch=np.zeros(max(room.sum(), capacity), np.int64),
        best=np.zeros(capacity, np.int64),
        random=np.array([seed], np.uint64),
    )
