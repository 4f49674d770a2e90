"""Telling which of yesterday's rows each of today's is, where several have one name."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple


class Row(NamedTuple):
    """`name` never changes. `traits`, such as a deadline and a quantity, may."""

    name: tuple[Hashable, ...]
    traits: tuple[Hashable, ...]


def paired(
    new: Mapping[int, Row], old: Mapping[int, Row], leaving: Sequence[int] = ()
) -> dict[int, int]:
    """The old row for each new one that has any.

    Rows of one name are paired by all their traits, then by each alone, the most telling first,
    and then in the order given. Of old rows that nothing tells apart, those have gone that come
    first in `leaving`, or else in that order.
    """
    groups = defaultdict[Hashable, tuple[dict[int, Row], dict[int, Row]]](lambda: ({}, {}))
    for side, rows in enumerate((new, old)):
        for at, row in rows.items():
            groups[row.name][side][at] = row
    turn = {at: place for place, at in enumerate(leaving or old)}
    return dict(pair for now, then in groups.values() for pair in _of_one_name(now, then, turn))


def _of_one_name(
    new: dict[int, Row], old: dict[int, Row], turn: Mapping[int, int]
) -> Iterator[tuple[int, int]]:
    def by(*traits: int) -> Iterator[tuple[int, int]]:
        alike = defaultdict[Hashable, tuple[list[int], list[int]]](lambda: ([], []))
        for side, rows in enumerate((new, old)):
            for at, row in rows.items():
                alike[tuple(row.traits[each] for each in traits)][side].append(at)
        for now, then in alike.values():
            gone = set(sorted(then, key=turn.__getitem__)[: max(len(then) - len(now), 0)])
            for pair in zip(now, (at for at in then if at not in gone), strict=False):
                del new[pair[0]], old[pair[1]]
                yield pair

    def shared(trait: int) -> int:
        now, then = (Counter(row.traits[trait] for row in rows.values()) for rows in (new, old))
        return (now & then).total()

    every = range(max((len(row.traits) for row in new.values()), default=0))
    yield from by(*every)
    for trait in sorted(every, key=shared, reverse=True) if new and old else ():
        yield from by(trait)
    yield from by()
