"""The problem as the compiled search reads it: the decoder's shop, and what plans are worth."""

from dataclasses import dataclass

from pcsched.compiler import FloatMatrix, Record, Records, inlined
from pcsched.decoder.records import Gene, Line, Shop
from pcsched.model.types import NO_GENE, Floats, Ints


class SearchGene(Gene):
    """These times are in hours worked by its line."""

    ready: float
    due: float
    returns: float  # later than this, it comes back
    cutoff: float  # the same if AllowReturns forbids that, and else never
    pinned: bool  # it has a Start to keep, or is astray
    astray: bool  # its pin is for another line
    ends_job: bool
    simple: bool  # only its release, its line and its own steps time it, and it is not frozen
    tied: bool  # its job has several steps, or a part in After
    first_follower: int  # `arcs` from here up to `end_follower` lead to the jobs After its job
    end_follower: int
    soonest: float  # on the clock: its release, or when the deliveries could first cover it
    chains: int  # how many it has: none for its resources where the plan is listed
    record_size: int  # how many holdings tell the state of its resources


class SearchLine(Line):
    ready: float  # when it is free, in hours worked
    pace: float  # clock hours to an hour worked
    work_cost: float  # the fitness that an hour of work costs
    switch_cost: float  # and an hour of changeover
    frozen: int  # its genes in the frozen start


class Operation(Record):
    first_gene: int
    end_gene: int
    is_last: bool
    first_twin: int  # `twins` from here up to `end_twin` are this step of this product, by deadline
    end_twin: int
    twin: int  # its own place there
    held: int  # how often the earlier plan has it
    pin: float  # the clock hour at which it should start, or else the soonest that it can
    keepable: bool  # that is its Start itself
    # On a job's first operation, for the whole job; 0 on the others.
    steps: int
    least: int
    most: int
    value: float
    shadow_cost: float
    points: float
    # On its last. The times are those of `SearchGene`, on the clock.
    due: float
    returns: float
    cutoff: float
    worth: float  # what a return loses
    daily_loss: float  # what a day late loses
    share: float  # of the satisfaction points


class Rules(Record):
    points: float
    points_loss: float
    points_weight: float
    min_satisfaction: float
    min_distinct: int
    whole_days: bool
    makespan: bool
    flow_cost: float  # what each hour of a job's finish costs, to settle ties
    hour_price: float  # the shadow price of an hour of changeover
    frozen: int  # the length of the frozen start
    held: bool  # it is a re-plan
    move_price: float
    allowance: float
    floor: float  # the least fitness that a re-plan accepts
    pinned: bool
    coupled: bool  # every move is valued by the decoder
    listed: bool  # by decoding the plan as one list: see `listing.py`
    routed: bool  # jobs have steps
    grouped: bool  # changeovers differ between groups of products
    setups: bool  # some step has a Setup
    margin: float  # by how much an estimate may be too high
    step_hours: float  # a typical operation's, on the clock
    longest_lag: float
    bits: int  # a slot has 2 to the power of this many links
    record_size: int  # the most of any gene
    first_stock: int  # the resources from here on are components
    snapshot_every: int  # so many ranks
    blind: int  # the rest are from `Tuning`
    drift: int
    width: int
    reach: float
    look_ahead: int
    patient_share: float
    delay_share: float
    spared_delay: float


@dataclass(frozen=True, eq=False)
class Tables(Shop):
    """A list of lists is given as the places where its parts start, and then the parts."""

    genes: Records[SearchGene]
    lines: Records[SearchLine]
    operations: Records[Operation]
    rules: Records[Rules]
    use: FloatMatrix  # [operation, limit that is set], by job; then an hour's use for each line
    ceiling: Floats
    arc_start: Ints  # part 2j has the operations before j, and part 2j + 1 those after it
    arcs: Ints
    home_start: Ints  # by gene: its positions in the earlier plan, last first
    homes: Ints
    twins: Ints
    candidates: Ints  # jobs to try adding, by first operation; the promising ones more than once


@inlined
def gene_on(tables: Tables, operation: int, line: int) -> int:
    """NO_GENE if the line cannot do the operation."""
    low = tables.operations[operation].first_gene
    count = tables.operations[operation].end_gene - low
    if count == len(tables.lines):
        return low + line
    while count > 1:
        half = count >> 1
        low += half if tables.genes[low + half].line <= line else 0
        count -= half
    return low if tables.genes[low].line == line else NO_GENE
