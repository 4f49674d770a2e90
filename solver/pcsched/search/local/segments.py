"""Writing a move down: for each line that it changes, the segments that it is rebuilt from."""

from pcsched.compiler import inlined
from pcsched.search.local.state import FOREIGN, NEW, STAYS, Lane, State
from pcsched.search.local.tables import Tables, gene_on


@inlined
def begin(state: State, lane: Lane, start: int) -> None:
    """Rebuild a line from this position on."""
    status = state.status[0]
    edit = state.edits[status.edits]
    edit.line, edit.start, edit.first_segment, edit.labour = lane.line, start, status.segments, 0.0


@inlined
def put(state: State, start: int, stop: int, kind: int) -> None:
    if start < stop:
        segment = state.segments[state.status[0].segments]
        segment.start, segment.stop, segment.kind = start, stop, kind
        state.status[0].segments += 1


@inlined
def put_new(tables: Tables, state: State, gene: int, count: int) -> None:
    state.segments[state.status[0].segments].gene = gene
    put(state, 0, count, NEW)
    state.edits[state.status[0].edits].labour += count * tables.genes[gene].labour


@inlined
def put_foreign(tables: Tables, state: State, start: int, stop: int) -> bool:
    """Bring in units from another line. False if this line cannot do them all."""
    edit = state.edits[state.status[0].edits]
    for position in range(start, stop):
        gene = gene_on(tables, tables.genes[state.units[position].gene].operation, edit.line)
        if gene < 0:
            return False
        edit.labour += tables.genes[gene].labour
    put(state, start, stop, FOREIGN)
    return True


@inlined
def leave_out(tables: Tables, state: State, start: int, stop: int) -> None:
    """These units go from the line."""
    for position in range(start, stop):
        state.edits[state.status[0].edits].labour -= tables.genes[state.units[position].gene].labour


@inlined
def end(state: State, lane: Lane, tail: int) -> None:
    """Keep the rest of the line from this position on."""
    status = state.status[0]
    put(state, tail, lane.end + 1, STAYS)
    state.edits[status.edits].tail, state.edits[status.edits].end_segment = tail, status.segments
    status.edits += 1
