"""Warnings as the planner is shown them: like ones together, and the worst first."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pcsched_xl.notices import Notice

_FEWEST, _MOST_NAMED = 3, 12
# What tells like warnings apart: a quoted text, or a word with a digit in it.
_PARTICULAR = re.compile(r'("[^"]*"|(?<![\w/-])[\w/-]*\d(?:[\w/:,.-]*\w)?)')


class _Split(NamedTuple):
    """A notice, with its wording and its particulars in turn."""

    notice: Notice
    parts: list[str]


def grouped(notices: Iterable[Notice]) -> list[Notice]:
    """Those that differ only in their places, figures and quoted texts become one.

    The gravest come first, and among those the ones that are true of the most places.
    """
    groups: dict[tuple[str, ...], list[_Split]] = {}
    for notice in dict.fromkeys(notices):
        parts = _PARTICULAR.split(notice.text)
        groups.setdefault(tuple(parts[::2]), []).append(_Split(notice, parts))
    ranked = sorted(groups.values(), key=lambda group: (-group[0].notice.gravity, -len(group)))
    return [notice for group in ranked for notice in _merged(group)]


def _merged(group: Sequence[_Split]) -> list[Notice]:
    """The first in full, and of each other its place and what it has of its own."""
    if len(group) < _FEWEST:
        return [each.notice for each in group]
    first, *others = group
    differ = [at for at, part in enumerate(first.parts) if any(o.parts[at] != part for o in others)]
    named = [
        " ".join([*(parts[at] for at in differ), *[f"({notice.where})"] * bool(notice.where)])
        if differ
        else notice.where
        for notice, parts in others[:_MOST_NAMED]
    ]
    rest = [f"and {len(others) - _MOST_NAMED:,} others"] * (len(others) > _MOST_NAMED)
    more = f"{len(others):,} more like this: {'; '.join([*named, *rest])}."
    return [Notice(f"{first.notice.message} {more}", first.notice.cell)]
