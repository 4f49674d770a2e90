"""One plan under improvement, as the records that the compiled code writes.

The plan is kept line by line, in `units`. Each line's stretch of that array starts with a unit
that stands for its set-up, and has a blank one after its end. Where lines are coupled, the plan
has a slot for each gene too, which `chains.py` links to the genes that it can wait for.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcsched.compiler import FloatMatrix, Record, Records
from pcsched.decoder.records import Floor, Holding, LineState, Mounting, Slot
from pcsched.decoder.shop import new_floor
from pcsched.model.types import Floats, Ints
from pcsched.search.local.tables import Tables

NOW, TRIAL = 0, 1
"""Rows of `totals` and `used`: the plan as it is, and as the move under trial would leave it."""
LATE, DISTINCT, POINTS, MOVES, PINS, PIN_HOURS, FIRST_LIMIT = range(7)
"""The rules that a plan may break for a while, at a penalty. The limits follow in order."""
STAYS, MOVED, FOREIGN, NEW = range(4)
"""Kinds of segment: units that keep their place, move along their line, change line, or are new."""
BY_LINE, BY_JOB, BY_DEMAND = range(3)
"""A slot's chains. One for each of its demands follows."""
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
    kept: int  # genes that keep the earlier plan's order
    new_kept: int  # the same in the trial
    edited: int  # the last move that put a gene in or took one out
    stale: bool  # the units' times and totals are not those of their slots


class SearchSlot(Slot):
    key: float  # about its begin, and later than those before it in its chains
    loss: float
    overrun: float
    lost_points: float
    pin_hours: float
    broken_pins: int
    job_ready: float  # its job's state, as it leaves it
    job_last: int


class Node(Record):
    """What is known of a slot that a trial does not change. See `blame.py` for the first five."""

    holder: int
    own_rate: float
    rate: float
    loses: bool
    losers: int
    position: int  # in `units`
    place: int  # in `roster`
    left: int  # the last move that took it out
    scheduled: int  # the last that put it on the agenda
    shift: float  # and by how much that moved its finish
    rewired: int  # the last that changed what comes before it in a chain
    hope: float  # and the most that was hoped of that
    cut: int  # the last that took out genes that waited for it
    cut_rate: float  # and their rates
    # Where the plan is listed
    rank: int  # in `order`
    soonest: float  # the earliest begin from there on
    awaited: int  # the last move that could not stop before it
    timed: int  # the last that decoded it
    patient: bool  # its crews wait for it


class Link(Record):
    before: int
    after: int
    anchor: int  # of its ring
    record: int  # for a resource: where in `records` its state is


class Entry(Record):
    key: float
    slot: int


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
    near: int  # a slot of about that key, or -1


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
    distinct: int


class Status(Record):
    # The move under trial
    move: int  # its number
    edits: int
    segments: int
    insertions: int
    added: int
    add_count: int
    dropped: int
    drop_count: int
    drop_start: int
    blind: bool  # it is valued in full, whatever an estimate says
    roomy: bool
    patient: bool
    played: bool  # the chains and slots are as it leaves them
    leavers: int
    scheduled: int  # the length of the agenda
    retimed: int  # and how much of it is done
    listed_from: int  # the rank at which the agenda starts, where the plan is listed
    fed: int  # and that up to which the list is on it
    gain: float
    # The plan, and the best so far
    length: int
    merit: float
    end: float  # under `makespan`, when the annealer last returned
    snapshots: int  # the last that holds
    delay_rate: float  # see `listing.price_delay`
    noted: int  # the move that gave the best
    best: float
    best_miss: float
    best_length: int
    # The annealer's controls
    temperature: float
    price_share: float
    most_moves: float
    fills: bool  # when a listed plan is next loaded, idle crews take what is ready
    window_start: int  # moves keep to the ranks from here
    window_end: int  # up to here, if that is not 0. The genes beyond keep their old times
    as_given: bool  # one is being loaded without that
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
    nodes: Records[Node]
    roster: Ints  # the plan's slots, frozen ones first, and then the spare ones
    links: Records[Link]
    records: Records[Holding]  # by slot: its resources as it leaves them
    agenda: Records[Entry]
    journal: Records[SearchSlot]
    old_records: Records[Holding]
    order: Ints  # where the plan is listed: its slots by rank
    old_holdings: Records[Holding]  # and snapshots of the floor, from the empty one on
    old_consumed: FloatMatrix
    leavers: Ints
    edits: Records[Edit]
    segments: Records[Segment]
    insertions: Records[Insertion]
    marks: Records[Mark]  # by operation
    kinds: Ints  # jobs by product
    scratch: Ints
    keys: Floats
    best: Ints
    best_keys: Floats
    random: NDArray[np.uint64]


def new_state(tables: Tables, capacity: int, seed: int) -> State:
    """For plans of up to `capacity` genes."""
    genes, operations, floor = tables.genes, tables.operations, new_floor(tables)
    counts = np.maximum(operations["most"], operations["least"])[genes["operation"]]
    could = np.bincount(genes["line"], counts, len(tables.lines)).astype(np.int64)
    room = np.minimum(could, capacity) + 2
    head = np.cumsum(room) - room
    first = head + 1 + tables.lines["frozen"]
    rules, lines = tables.rules[0], np.arange(len(room))
    pool = (capacity + MOST_INSERTIONS) * rules.coupled
    anchors = (len(lines) + len(floor.jobs) + len(tables.resources)) * rules.coupled
    snapshots = (pool // rules.snapshot_every + 1) * rules.listed
    slots, units = SearchSlot.array(pool + len(lines)), Unit.array(room.sum())
    slots["finish"][pool:], slots["key"][pool:] = tables.lines["free"], -np.inf
    units["slot"][head] = pool + lines
    return State(
        lanes=Lane.array(len(room), line=lines, head=head, first=first),
        jobs=floor.jobs,
        holdings=floor.holdings,
        consumed=floor.consumed,
        decoding=floor.decoding,
        status=Status.array(1, best_miss=np.inf),
        totals=Totals.array(2),
        used=np.zeros((2, len(tables.ceiling))),
        penalties=np.zeros(FIRST_LIMIT + len(tables.ceiling)),
        units=units,
        slots=slots,
        nodes=Node.array(pool),
        roster=np.arange(pool),
        links=Link.array((pool + anchors) << rules.bits),
        records=Holding.array((pool + 1) * rules.record_size),
        agenda=Entry.array(pool),
        journal=SearchSlot.array(pool),
        old_records=Holding.array(pool * rules.record_size),
        order=np.zeros(pool * rules.listed, np.int64),
        old_holdings=Holding.array(snapshots * len(floor.holdings)),
        old_consumed=np.zeros((snapshots, len(floor.consumed))),
        leavers=np.zeros(pool, np.int64),
        edits=Edit.array(2),
        segments=Segment.array(8),
        insertions=Insertion.array(MOST_INSERTIONS),
        marks=Mark.array(len(operations)),
        kinds=np.zeros(genes["product"].max() + 1, np.int64),
        scratch=np.zeros(max(room.sum(), pool, capacity), np.int64),
        keys=np.zeros(capacity),
        best=np.zeros(capacity, np.int64),
        best_keys=np.zeros(capacity),
        random=np.array([seed], np.uint64),
    )
