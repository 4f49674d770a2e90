"""Compiled: whether a draft keeps the rules as planned, and its fitness under sampled events."""

from pcsched.compiler import called, inlined
from pcsched.hedging.samples import WIDTH, Samples, Walk
from pcsched.model.reach import OVERRUN
from pcsched.model.types import Floats
from pcsched.search.local.tables import Record
from pcsched.search.local.timing import clock, place, switch, worked

HOPELESS = -1e100
_COPY_STRIDE = 37
"""Each further unit of a product reads that product's events this many blocks further on."""


@called
def link(samples: Samples, walk: Walk, draft: int) -> bool:
    """Find what each gene follows, and add up the totals. False if a limit, After or MinDistinct
    is broken; the moves see to the counts and to Frozen."""
    genes, lines, use, links = samples.genes, samples.lines, samples.use, samples.links
    steps, last, used, made = walk.steps[draft], walk.last[draft], walk.used, walk.made
    size, head = len(samples.operations), walk.drafts[draft]
    for index in range(len(last)):
        last[index] = -1
    for limit in range(len(used)):
        used[limit] = 0.0
    head.steady, head.known, distinct = 0.0, 0, 0
    for position in range(head.length):
        step = steps[position]
        gene = genes[step.gene]
        line, operation = lines[gene.line], samples.operations[gene.operation]
        step.copy_before, last[gene.operation] = last[gene.operation], position
        step.copy = 0 if step.copy_before < 0 else steps[step.copy_before].copy + 1
        step.line_before, last[size + gene.line] = last[size + gene.line], position
        step.tool_before, tool = -1, size + len(lines) + operation.tool
        if operation.tool >= 0:
            step.tool_before, last[tool] = last[tool], position
        if step.line_before < 0:
            step.changeover = switch(samples.changeover, line, gene)
        else:
            step.changeover = switch(samples.changeover, genes[steps[step.line_before].gene], gene)
        head.steady += operation.value - line.work_cost * gene.labour
        head.steady -= line.switch_cost * step.changeover
        for limit in range(len(used)):
            hourly = use[size + gene.line, limit] * (gene.labour + step.changeover)
            used[limit] += use[gene.operation, limit] + hourly
        distinct, made[gene.product] = distinct + (not made[gene.product]), True
    kept = distinct >= samples.rules[0].min_distinct
    for position in range(head.length):
        gene = genes[steps[position].gene]
        made[gene.product], part = False, 2 * gene.operation
        for index in range(samples.link_start[part], samples.link_start[part + 1]):
            kept &= 0 <= last[links[index]] < position
    for limit in range(len(used)):
        kept &= used[limit] <= samples.ceiling[limit]
    return kept


@called
def mean_of_block(samples: Samples, walk: Walk, draft: int, block: int, floor: float) -> float:
    """Of a linked draft; or HOPELESS once it is sure to be below `floor`. The last block has no
    events, and is HOPELESS too if anything is returned."""
    genes, lines, spells, events = samples.genes, samples.lines, samples.spells, samples.events
    steps, last, finish, rules = walk.steps[draft], walk.last[draft], walk.finish, samples.rules[0]
    blocks, loss, most_loss = events.shape[1] - 1, 0.0, WIDTH * (walk.drafts[draft].steady - floor)
    for position in range(walk.drafts[draft].length):
        step = steps[position]
        gene = genes[step.gene]
        line = lines[gene.line]
        # Until the gene is placed, its row holds when it can begin. Row -1 stays 0.
        for sample in range(WIDTH):
            finish[position, sample] = max(
                max(gene.ready, line.free), finish[step.line_before, sample]
            )
        first, end = (
            samples.link_start[2 * gene.operation],
            samples.link_start[2 * gene.operation + 1],
        )
        for index in range(first, end + 1 if rules.coupled else 0):  # and last of all, the tool
            other = last[samples.links[index]] if index < end else step.tool_before
            while other >= 0:
                _wait(finish, position, line, other, lines[genes[steps[other].gene].line], spells)
                other = steps[other].copy_before if index < end else -1
        at = (block + _COPY_STRIDE * step.copy) % blocks if step.copy and block < blocks else block
        for sample in range(WIDTH):
            extra = step.changeover * events[gene.operation, at, 0, sample]
            extra += gene.labour * (events[gene.operation, at, 1, sample] - 1.0)
            placed = place(rules, lines, spells, gene, finish[position, sample], extra)
            finish[position, sample], loss = placed[0], loss + placed[2]
        if block == blocks and finish[position, 0] > samples.cutoffs[step.gene] + OVERRUN:
            return HOPELESS
        if loss > most_loss:
            return HOPELESS
    for sample in range(WIDTH if rules.makespan else 0):
        latest = 0.0
        for index in range(len(lines)):
            position = last[len(samples.operations) + index]
            if position >= 0:
                latest = max(latest, clock(lines[index], spells, finish[position, sample]))
        loss += latest
    return walk.drafts[draft].steady - loss / WIDTH


@inlined
def _wait(finish: Floats, row: int, line: Record, other: int, its: Record, spells: Floats) -> None:
    """Hold a row of hours back to those of another row, which are hours worked by `its` line."""
    alike = line.spell == its.spell and line.spell_end == its.spell_end
    for sample in range(WIDTH):
        hour = finish[other, sample]
        hour = hour if alike else worked(line, spells, clock(its, spells, hour))
        finish[row, sample] = max(finish[row, sample], hour)
