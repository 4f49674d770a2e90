"""Coupled lines: the order of the genes that share a line, a job or a resource.

A gene's times depend only on the genes before it in these *chains*. Each chain is a ring of links
through an anchor, sorted by the slots' keys, so sorting all the slots by key gives a chromosome.
Slot s owns the links from `s << bits` on: its line's, its job's, and one for each demand.
"""

from pcsched.compiler import called, inlined
from pcsched.decoder.records import Demand
from pcsched.model.demands import CONSUMED
from pcsched.search.local.state import BY_DEMAND, BY_JOB, BY_LINE, State
from pcsched.search.local.tables import SearchGene, Tables

NO_CHAIN = -1


@inlined
def is_anchor(state: State, number: int) -> bool:
    return number >= len(state.nodes)


@inlined
def line_anchor(state: State, line: int) -> int:
    return len(state.nodes) + line


@inlined
def job_anchor(state: State, job: int) -> int:
    return len(state.nodes) + len(state.lanes) + job


@inlined
def before(tables: Tables, state: State, number: int, chain: int) -> int:
    """The slot before this one in one of its chains. An anchor's is the last of its ring."""
    bits = tables.rules[0].bits
    return state.links[(number << bits) + chain].before >> bits


@inlined
def after(tables: Tables, state: State, number: int, chain: int) -> int:
    bits = tables.rules[0].bits
    return state.links[(number << bits) + chain].after >> bits


@inlined
def record_size(tables: Tables, demand: Demand) -> int:
    """How many holdings tell the state of its resource."""
    resource = tables.resources[demand.resource]
    return 1 if demand.use == CONSUMED else resource.end - resource.first


@inlined
def empty(tables: Tables, state: State) -> None:
    bits = tables.rules[0].bits
    for anchor in range(len(state.nodes), len(state.links) >> bits):
        link = state.links[anchor << bits]
        link.before = link.after = anchor << bits
        link.record = len(state.nodes) * tables.rules[0].record_size


@called
def join(tables: Tables, state: State, number: int, near: int) -> None:
    """Link a slot into its chains by its key. `near` is a slot of about that key, or -1."""
    rules, links, gene = tables.rules[0], state.links, tables.genes[state.slots[number].gene]
    first, record, key = number << rules.bits, number * rules.record_size, state.slots[number].key
    for chain in range(gene.chains):
        link, anchor = links[first + chain], NO_CHAIN
        if chain == BY_LINE:
            anchor = line_anchor(state, gene.line)
        elif chain == BY_JOB:
            anchor = job_anchor(state, gene.job) if gene.tied else NO_CHAIN
        else:
            index = gene.first_demand + chain - BY_DEMAND
            demand = tables.demands[index]
            if chain == BY_DEMAND or tables.demands[index - 1].resource != demand.resource:
                anchor = job_anchor(state, len(state.jobs) + demand.resource)
                link.record, record = record, record + record_size(tables, demand)
        link.anchor = anchor
        if anchor != NO_CHAIN:
            at = anchor << rules.bits
            if near >= 0 and links[(near << rules.bits) + chain].anchor == anchor:
                at = (near << rules.bits) + chain
            link.before = _place(state, at, key, rules.bits)
            link.after = links[link.before].after
            links[link.before].after = links[link.after].before = first + chain
    for chain in range(gene.chains, 1 << rules.bits):
        links[first + chain].anchor = NO_CHAIN


@inlined
def _place(state: State, at: int, key: float, bits: int) -> int:
    """The link that a key comes after, sought from the link `at`."""
    links, slots = state.links, state.slots
    if is_anchor(state, at >> bits):
        at = links[at].before
    while not is_anchor(state, at >> bits) and slots[at >> bits].key > key:
        at = links[at].before
    while not is_anchor(state, links[at].after >> bits):
        if slots[links[at].after >> bits].key > key:
            break
        at = links[at].after
    return at


@inlined
def leave(tables: Tables, state: State, number: int) -> None:
    """Its own links stay as they are, so that it can `rejoin`."""
    first, links = number << tables.rules[0].bits, state.links
    for at in range(first, first + tables.genes[state.slots[number].gene].chains):
        link = links[at]
        if link.anchor != NO_CHAIN:
            links[link.before].after, links[link.after].before = link.after, link.before


@inlined
def rejoin(tables: Tables, state: State, number: int) -> None:
    """Undo the last `leave`."""
    first, links = number << tables.rules[0].bits, state.links
    for at in range(first, first + tables.genes[state.slots[number].gene].chains):
        link = links[at]
        if link.anchor != NO_CHAIN:
            links[link.before].after = links[link.after].before = at


@inlined
def is_in_turn(tables: Tables, state: State, number: int) -> bool:
    """Whether a slot has a key of its own, and keeps the order of its steps and of After."""
    slots, key = state.slots, state.slots[number].key
    gene = tables.genes[slots[number].gene]
    for chain in range(gene.chains):
        if state.links[(number << tables.rules[0].bits) + chain].anchor != NO_CHAIN:
            other = before(tables, state, number, chain)
            if not is_anchor(state, other) and slots[other].key == key:
                return False
    if not gene.tied:
        return True
    earlier, later = before(tables, state, number, BY_JOB), after(tables, state, number, BY_JOB)
    is_last = tables.operations[gene.operation].is_last
    if gene.step and _operation(tables, state, earlier) != gene.operation - 1:
        return False
    if not is_last and _operation(tables, state, later) != gene.operation + 1:
        return False
    for link in range(gene.first_link, gene.end_link):
        last = before(tables, state, job_anchor(state, tables.links[link]), 0)
        if is_anchor(state, last) or slots[last].key >= key:
            return False
    for arc in followers(tables, gene):
        first = first_follower(tables, state, arc)
        if not is_anchor(state, first) and slots[first].key <= key:
            return False
    return True


@inlined
def is_missed(tables: Tables, state: State, gene: SearchGene) -> bool:
    """Whether its job is not made, though one that is After it is."""
    if not is_anchor(state, after(tables, state, job_anchor(state, gene.job), 0)):
        return False
    for arc in followers(tables, gene):
        if not is_anchor(state, first_follower(tables, state, arc)):
            return True
    return False


@inlined
def followers(tables: Tables, gene: SearchGene) -> range:
    """The arcs to the jobs that are After its job, if it is that job's last step."""
    return range(gene.first_follower, gene.end_follower)


@inlined
def first_follower(tables: Tables, state: State, arc: int) -> int:
    job = tables.genes[tables.operations[tables.arcs[arc]].first_gene].job
    return after(tables, state, job_anchor(state, job), 0)


@inlined
def _operation(tables: Tables, state: State, number: int) -> int:
    return -1 if is_anchor(state, number) else tables.genes[state.slots[number].gene].operation
