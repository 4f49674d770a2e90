"""Writing a move down: for each line that it changes, the pieces that the line is rebuilt from."""

from pcsched.compiler import inlined
from pcsched.search.local.state import FOREIGN, NEW, STAYS, State
from pcsched.search.local.tables import Record, Tables


@inlined
def begin(state: State, lane: Record, start: int) -> None:
    """Rebuild a line from this position on."""
    status = state.status[0]
    edit = state.edits[status.edits]
    edit.line, edit.start, edit.first_piece, edit.labour = lane.line, start, status.pieces, 0.0


@inlined
def put(state: State, start: int, stop: int, kind: int) -> None:
    if start < stop:
        piece = state.pieces[state.status[0].pieces]
        piece.start, piece.stop, piece.kind = start, stop, kind
        state.status[0].pieces += 1


@inlined
def put_new(tables: Tables, state: State, gene: int, count: int) -> None:
    state.pieces[state.status[0].pieces].gene = gene
    put(state, 0, count, NEW)
    state.edits[state.status[0].edits].labour += count * tables.genes[gene].labour


@inlined
def put_foreign(tables: Tables, state: State, start: int, stop: int) -> bool:
    """Bring in units from another line. False if this line cannot do them all."""
    edit = state.edits[state.status[0].edits]
    for position in range(start, stop):
        gene = state.units[position].gene
        labour = tables.genes[gene - tables.genes[gene].line + edit.line].labour
        if labour < 0:
            return False
        edit.labour += labour
    put(state, start, stop, FOREIGN)
    return True


@inlined
def leave_out(tables: Tables, state: State, start: int, stop: int) -> None:
    """These units go from the line."""
    for position in range(start, stop):
        state.edits[state.status[0].edits].labour -= tables.genes[state.units[position].gene].labour


@inlined
def end(state: State, lane: Record, tail: int) -> None:
    """Keep the rest of the line from this position on."""
    status = state.status[0]
    put(state, tail, lane.end + 1, STAYS)
    state.edits[status.edits].tail, state.edits[status.edits].end_piece = tail, status.pieces
    status.edits += 1
