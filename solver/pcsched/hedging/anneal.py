"""Compiled: annealing on the mean fitness.

Most moves are plainly bad, and a block or two of samples shows that. So a move is timed block by
block, beside the present plan, only until it is clear on which side of the threshold it falls.
"""

import math
from collections.abc import Callable

from pcsched.compiler import cached, called, inlined, source_digest
from pcsched.hedging.appraise import HOPELESS, link, mean_of_block
from pcsched.hedging.moves import propose
from pcsched.hedging.samples import Samples, Walk
from pcsched.reference import by_reference
from pcsched.search.local import timing
from pcsched.search.local.chance import below, exponential

_DOUBT = 2.0
"""Standard errors between a move's gain and the threshold that settle it."""
_FIRST_MARGIN = 8.0
"""Temperatures below the threshold at which one block settles it."""
_MOST_FOR_LEAST = 4
"""A move that is still open after this many times the least blocks goes by its mean."""


@inlined
def _is_settled(total: float, squares: float, count: int, least: int) -> bool:
    """From the sums of each block's lead over the threshold. A move is taken only after `least`."""
    if count < 2:
        return False
    error = _DOUBT * math.sqrt(max(squares - total * total / count, 0.0) * count / (count - 1))
    return total < -error or (count >= least and total > error)


@called
def _anneal(samples: Samples, walk: Walk, temperature: float, least: int, work: int) -> float:
    cursor, values, blocks = walk.cursor, walk.values, samples.events.shape[1] - 1
    present, mean = cursor[0], 0.0
    link(samples, walk, present)
    while work > 0:
        trial, cost = 1 - present, walk.drafts[present].length + walk.last.shape[1] // 64 + 8
        work -= cost
        if not (propose(samples, walk, trial) and link(samples, walk, trial)):
            continue
        threshold, total, squares = -temperature * exponential(walk), 0.0, 0.0
        for index in range(min(_MOST_FOR_LEAST * least, blocks)):
            block, work = (cursor[1] + index) % blocks, work - cost
            if index == walk.drafts[present].known:
                values[index] = mean_of_block(samples, walk, present, block, HOPELESS)
                walk.drafts[present].known, work = index + 1, work - cost
            par = values[index] + threshold
            floor = HOPELESS if index else par - _FIRST_MARGIN * temperature
            lead = mean_of_block(samples, walk, trial, block, floor) - par
            total, squares = total + lead, squares + lead * lead
            if lead < HOPELESS / 2 or _is_settled(total, squares, index + 1, least):
                break
        if total <= 0 or (
            len(samples.cutoffs)
            and mean_of_block(samples, walk, trial, blocks, HOPELESS) == HOPELESS
        ):
            continue
        # Other samples from here on, so that the plan is not fitted to a few.
        present, cursor[0], cursor[1] = trial, trial, below(walk, blocks)
    for block in range(blocks):
        mean += mean_of_block(samples, walk, present, block, HOPELESS) / blocks
    return mean


def _entry_point(digest: str) -> Callable[[Samples, Walk, float, int, int], float]:
    def anneal(samples: Samples, walk: Walk, temperature: float, least: int, work: int) -> float:
        """Try moves until about `work` genes have been timed, a block each. Gives the last
        plan's mean over all the samples."""
        _ = digest
        return _anneal(by_reference(samples), by_reference(walk), temperature, least, work)

    return cached(anneal)


anneal = _entry_point(source_digest(__file__, timing.__file__))
