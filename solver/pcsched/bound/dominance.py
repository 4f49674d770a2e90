"""Dropping the partial plans that others make needless."""

from collections.abc import Sequence

import numpy as np

from pcsched.bound import effort
from pcsched.model.types import Bools, Floats, Ints


def undominated(alike: Sequence[Ints | Floats], costs: Floats, value: Floats) -> Ints:
    """The rows to keep. A row may go if one that is alike has no higher cost in any column, and
    at least its value. With one column all such rows go; with more, most of them do."""
    alike = [key.round(9) if key.dtype.kind == "f" else key for key in alike]
    costs, rank = costs.round(9), np.unique(value.round(9), return_inverse=True)[1]
    keys = [*costs.T[1:], *alike]
    order = np.lexsort((-rank, costs[:, 0], *keys))
    # Ranks that rise from group to group let one running maximum serve every group.
    merit = np.cumsum(_changes(keys, order)) * len(rank) + rank[order]
    rows = order[np.diff(np.maximum.accumulate(merit), prepend=-1) > 0]
    if costs.shape[1] == 1:
        return rows
    group = np.cumsum(_changes(alike, rows))
    rows = rows[np.lexsort((costs[rows].sum(axis=1), -rank[rows], group))]
    kept = []
    for _ in range(effort.DOMINANCE_ROUNDS):  # each group's best that is left drops what it can
        leads = np.diff(group, prepend=-1) != 0
        kept.append(rows[leads])
        stays = (costs[rows] < costs[kept[-1][np.cumsum(leads) - 1]]).any(axis=1)
        rows, group = rows[stays], group[stays]
        if not len(rows):
            break
    return np.concatenate([*kept, rows])


def _changes(keys: Sequence[Ints | Floats], order: Ints) -> Bools:
    changes: Bools = np.any([np.diff(key[order], prepend=-1) != 0 for key in keys], axis=0)
    return changes
