"""What the decoder reads and writes. Times are clock hours from the start of day 1."""

from dataclasses import dataclass

from pcsched.compiler import Bundle, FloatMatrix, Record, Records
from pcsched.model.types import Floats, Ints

NOTHING, LINE, STEP, AFTER, RELEASE, RESOURCE = range(6)
"""What a gene can wait for. Resource r is `RESOURCE` + r."""


class Mounted(Record):
    """What a line is set up for."""

    product: int  # -1 for none
    source: int  # where its Setup came from; -1 before the line's first gene
    row: int  # of the changeover matrix


class Mounting(Mounted):
    """What it takes to set a line up for it, too."""

    column: int
    setup: float


class Gene(Mounting):
    """An operation on one of the lines that can do it."""

    operation: int
    line: int
    job: int
    step: int  # how many operations of its job come before it
    labour: float
    release: float  # not before its line is free
    lag: float  # from its finish until what is linked to it may start
    first_link: int  # `Shop.links` from here up to `end_link` are the jobs in its After
    end_link: int
    first_demand: int
    end_demand: int
    crewed: bool  # its two phases differ in their demands or calendars
    calendar: int
    changeover_calendar: int


class Line(Mounted):
    free: float


class Demand(Record):
    resource: int
    amount: float
    use: int  # as in `model/demands.py`


class Resource(Record):
    """From `first` up to `end` are its `Floor.holdings` or, if it is consumed, `Shop.supplies`."""

    capacity: float
    first: int
    end: int


class Supply(Record):
    """In order of time. A stock's last supply covers any need."""

    hour: float
    total: float  # all that has arrived by then


class Hours(Record):
    """A `Calendar`, whose spells are those from `first` up to `end`."""

    first: int
    end: int
    span: float
    weekly: float  # 0 where it never closes


class Spell(Record):
    opens: float
    worked_by_open: float
    worked_by_close: float


@dataclass(frozen=True, eq=False)
class Shop(Bundle):
    """The rules of timing, as arrays."""

    genes: Records[Gene]
    lines: Records[Line]
    changeovers: FloatMatrix  # the last column, for the end of a line, is 0
    links: Ints
    demands: Records[Demand]
    resources: Records[Resource]
    supplies: Records[Supply]
    calendars: Records[Hours]
    spells: Records[Spell]


class Slot(Record):
    """One gene of a plan, and its times."""

    gene: int
    labour: float
    changeover: float
    linked: float  # when its job's last step and the jobs in its After let it begin
    ready: float  # when all but its line do
    begin: float  # when everything does; its line may be closed then
    changed: float  # if it is crewed: when its changeover ends
    running: float  # and when its run can begin
    finish: float
    cause: int  # the last thing that it waited for
    holder: int  # the position of the gene behind that, or -1


class LineState(Line):
    last: int  # the position of its last gene, or -1


class JobState(Record):
    decoding: int  # the other fields hold only if this is the present one
    ready: float  # its latest finish, with the lag
    last: int  # the position of the gene with that finish
    operation: int  # the last that was booked


class Holding(Record):
    """Each resource keeps those that end last, the latest first. Earlier ones cannot matter."""

    until: float
    amount: float
    holder: int


@dataclass(frozen=True, eq=False)
class Floor(Bundle):
    """The shop as the genes so far leave it."""

    lanes: Records[LineState]
    jobs: Records[JobState]
    holdings: Records[Holding]
    consumed: Floats  # by resource
    decoding: Ints  # one number, which counts the plans, so that `jobs` needs no clearing
