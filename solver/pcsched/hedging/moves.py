"""Compiled: random changes to the draft on trial, which starts as a copy of the present one."""

from pcsched.compiler import called, inlined
from pcsched.hedging.samples import ADD, DROP, SHIFT, SWAP, TRANSFER, Samples, Walk
from pcsched.model.types import Ints
from pcsched.search.local.chance import below
from pcsched.search.local.tables import Records

_DRAWS = 4
"""Tries to draw a job of which more may be made."""


@called
def propose(samples: Samples, walk: Walk, trial: int) -> bool:
    """False if the move that is drawn cannot be made, or changes nothing."""
    genes, operations = samples.genes, samples.operations
    steps, present, last = walk.steps[trial], walk.steps[1 - trial], walk.last[1 - trial]
    head, frozen, lines = walk.drafts[trial], samples.rules[0].frozen + 0, len(samples.lines)
    length = head.length = walk.drafts[1 - trial].length + 0
    for position in range(length):
        steps[position].gene = present[position].gene
    move = samples.menu[below(walk, len(samples.menu))]
    position = frozen + below(walk, length - frozen + (move == ADD))
    if position >= length and move != ADD:
        return False
    # Mostly a few places along its line, and now and then anywhere.
    reach = lines << (1 + below(walk, 4)) if below(walk, 8) else length
    low = max(position - reach, frozen)
    other = low + below(walk, min(position + reach + 1, length) - low)
    if move == SWAP:
        return _swap(genes, steps, position, other)
    if move <= TRANSFER:
        count = 1 if move == TRANSFER else max(below(walk, 8) - 4, 1)
        _shift(steps, position, other, count)
        if move == SHIFT:
            return count <= abs(other - position)
        first, count, position = genes[steps[other].gene].operation + 0, 1, other
    else:
        if move != ADD:
            first = genes[steps[position].gene].operation + 0
            count = operations[first].steps + 0
            if not count or _made(present, last, first) <= operations[first].least:
                return False
            length = head.length = _drop(genes, steps, length, position, first, count)
            if move == DROP:
                return True
            position = min(position if below(walk, 2) else other, length)
        first = -1
        for _ in range(_DRAWS):
            drawn = samples.candidates[below(walk, len(samples.candidates))]
            first = drawn if _made(present, last, drawn) < operations[drawn].most else first
        count = operations[first].steps + 0
        if first < 0 or length + count > len(steps):
            return False
        _make_room(steps, length, position, count)
        head.length += count
    for step in range(count):  # each on any line that can do it
        start, end = samples.choice_start[first + step], samples.choice_start[first + step + 1]
        line = samples.choices[start + below(walk, end - start)]
        steps[position + step].gene = (first + step) * lines + line
    return True


@inlined
def _shift(steps: Records, source: int, target: int, count: int) -> None:
    """Move so many genes, from `source` on towards `target`, to the far side of it."""
    way = 1 if target > source else -1
    for _ in range(count):
        gene, position = steps[source].gene, source
        while position != target:
            steps[position].gene, position = steps[position + way].gene, position + way
        steps[target].gene = gene


@inlined
def _swap(genes: Records, steps: Records, position: int, other: int) -> bool:
    """Two genes change places, and lines too if both can."""
    one, two = steps[position], steps[other]
    apart = genes[two.gene].line - genes[one.gene].line
    if genes[one.gene + apart].labour < 0 or genes[two.gene - apart].labour < 0:
        apart = 0
    before, one.gene, two.gene = one.gene, two.gene - apart, one.gene + apart
    return one.gene != before


@inlined
def _drop(
    genes: Records, steps: Records, length: int, position: int, first: int, count: int
) -> int:
    """Take out a unit, or a job with its later steps. Gives the new length."""
    kept = position
    for later in range(position + 1, length):
        if not first < genes[steps[later].gene].operation < first + count:
            steps[kept].gene, kept = steps[later].gene, kept + 1
    return kept


@inlined
def _make_room(steps: Records, length: int, position: int, count: int) -> None:
    while length > position:
        length -= 1
        steps[length + count].gene = steps[length].gene


@inlined
def _made(steps: Records, last: Ints, operation: int) -> int:
    return 0 if last[operation] < 0 else steps[last[operation]].copy + 1
