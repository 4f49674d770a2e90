"""The sampled events, and the state of one walk among plans, as the compiled code reads them."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from pcsched.bound.relaxation import Prices
from pcsched.model.arrays import Arrays
from pcsched.model.fields import MAKESPAN
from pcsched.model.reach import Reach
from pcsched.model.settings import Variation
from pcsched.model.types import Floats, Ints
from pcsched.scoring.events import draw_events
from pcsched.search.local.tables import Records, build_tables, record

WIDTH = 8
"""Samples in a block. They are timed side by side."""
_MOST_BLOCKS, _LEAST_BLOCKS, _MOST_CELLS = 512, 8, 1_000_000

# A gene, with the positions of the last earlier genes on its line, with its tool and of its own
# operation (-1 for none). `copy` counts the earlier genes of its operation.
STEP = record("changeover", "gene line_before tool_before copy_before copy")
# `steady` is the part of the fitness that no event changes. The first `known` blocks are timed.
DRAFT = record("steady", "length known")


SHIFT, TRANSFER, SWAP, ADD, DROP, REPLACE = range(6)


class Samples(NamedTuple):
    """Every plan meets the same events, so that two plans differ by far less noise than each has.

    `events[operation, block]` has two rows, which multiply the changeover and the labour. The last
    block is the plan as it is meant to run. The fields from `genes` on are the search's `Tables`,
    but with `cutoffs` set apart: a return that is forbidden in the plan can happen on the day.
    """

    events: NDArray[np.float32]
    cutoffs: Floats  # by gene; empty if returns are allowed
    menu: Ints  # each kind of move, as often as it is to be tried
    genes: Records
    operations: Records
    lines: Records
    rules: Records
    changeover: Floats
    use: Floats
    ceiling: Floats
    spells: Floats
    link_start: Ints
    links: Ints
    choice_start: Ints
    choices: Ints
    candidates: Ints


class Walk(NamedTuple):
    """Two drafts of a plan, the present one and the one on trial, along the first axes."""

    drafts: Records
    steps: Records
    last: Ints  # [draft, operation, line or tool, in turn]: its last position, or -1
    values: Floats  # the present draft's mean fitness by block, from the block `cursor[1]` on
    finish: Floats  # [position, sample], in hours worked
    used: Floats
    made: NDArray[np.bool_]  # by product
    cursor: Ints  # the present draft, and the first block to time
    random: NDArray[np.uint64]


def draw_samples(
    arrays: Arrays, reach: Reach, variation: Variation, rng: Generator, length: int
) -> Samples:
    """For plans of about this length. Repairs are drawn for each operation's typical hours, and
    stretch with its real ones."""
    blocks = _MOST_CELLS // (WIDTH * max(arrays.size, 2 * length))
    blocks = min(max(blocks, _LEAST_BLOCKS), _MOST_BLOCKS)
    changeover = arrays.changeovers.hours[:-1].mean(axis=0)[arrays.changeovers.group]
    labour = np.maximum(arrays.labour, 1e-3)
    drawn = draw_events(variation, rng, changeover, labour, blocks * WIDTH)
    stretch = 1 + drawn.repairs / np.maximum(drawn.hours, 1e-9)
    factors = np.array([stretch, stretch * (drawn.hours - changeover) / labour])
    events = np.ones((arrays.size, blocks + 1, 2, WIDTH), np.float32)
    events[:, :-1] = factors.reshape(2, blocks, WIDTH, arrays.size).transpose(3, 1, 0, 2)
    tables = build_tables(arrays, reach, Prices(np.zeros(arrays.size), 0.0))
    cutoffs = tables.genes["cutoff"][: 0 if arrays.allow_returns else None].copy()
    tables.genes["cutoff"] = np.inf
    if arrays.objective == MAKESPAN:
        tables.genes["due"], tables.lines["switch_cost"] = np.inf, 0
    menu = [SHIFT] * 3 + [SWAP] + [TRANSFER] * 2 * (len(tables.choices) > arrays.size)
    menu += [ADD, ADD, DROP, REPLACE, REPLACE, REPLACE] * bool(len(tables.candidates))
    shared = (getattr(tables, name) for name in Samples._fields[3:])
    return Samples(events, cutoffs, np.array(menu), *shared)


def new_walk(arrays: Arrays, samples: Samples, genes: Ints, capacity: int, seed: int) -> Walk:
    drafts, steps = np.zeros(2, DRAFT), np.zeros((2, capacity), STEP)
    drafts["length"][0], steps["gene"][0, : len(genes)] = len(genes), genes
    return Walk(
        drafts,
        steps,
        np.zeros((2, arrays.size + arrays.line_count + len(arrays.labels.tools)), np.int64),
        np.zeros(samples.events.shape[1]),
        np.zeros((capacity + 1, WIDTH)),
        np.zeros(len(arrays.limited)),
        np.zeros(len(arrays.labels.products), bool),
        np.zeros(2, np.int64),
        np.array([seed], np.uint64),
    )


def genes_of(walk: Walk) -> Ints:
    present = walk.cursor[0]
    return walk.steps["gene"][present, : walk.drafts["length"][present]].astype(np.int64)
