"""Trying small changes to a plan, many at once."""

import numpy as np

from pcsched.model.arrays import Arrays
from pcsched.model.types import NO_GENE, Floats, Ints
from pcsched.scoring.population import score_population

NOWHERE = 2**40
"""As a position: no unit is dropped."""


def try_edits(
    arrays: Arrays, genes: Ints, product: int, gaps: Ints, drops: Ints
) -> tuple[Floats, Floats]:
    """For each pair, put a unit of `product` before position `gap` and take out position `drop`.

    Gives each edit's fitness, and the same with minus infinity where it is cut or breaks a rule.
    """
    position = np.arange(len(genes) + 1)
    gaps, drops = gaps[:, None], drops[:, None]
    position = position + (position >= drops + (drops >= gaps))
    padded = np.append(genes, [NO_GENE, NO_GENE])
    edited = np.where(position == gaps, product, padded[position - (position > gaps)])
    scores = score_population(arrays, edited)
    allowed = (scores.breaches == 0) & (scores.length == (edited >= 0).sum(axis=1))
    return scores.fitness, np.where(allowed, scores.fitness, -np.inf)


def added_changeover(arrays: Arrays, genes: Ints, product: int) -> Floats:
    """The changeover hours that a unit of `product` adds at each gap, first to last."""
    before, after, unit = np.append(NO_GENE, genes), np.append(genes, NO_GENE), np.array(product)
    between = arrays.changeovers.between
    return between(before, unit) + between(unit, after) - between(before, after)
