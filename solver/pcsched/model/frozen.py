"""Frozen: the fixed start of the plan.

An entry means the step that it meant when a plan was first made from it. It lapses with that step,
rather than sliding on to the job's next one.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pcsched.model.faults import Fault
from pcsched.model.genes import find_genes, write_genes
from pcsched.model.last_plan import PastEntry
from pcsched.model.matching import Match
from pcsched.model.types import Ints
from pcsched.model.values import as_name, is_blank
from pcsched.model.work import Work
from pcsched.wording import listed


class Frozen(NamedTuple):
    """`entries` has each one's text, and its operation or None."""

    genes: Ints
    entries: tuple[tuple[str, int | None], ...]
    is_remembered: bool  # some entry does not mean what it would to a first plan


def check_frozen(
    typed: Sequence[object],
    work: Work,
    match: Match | None,
    faults: list[Fault],
    warnings: list[Fault],
) -> Frozen:
    texts = ["" if is_blank(each) else as_name(each) for each in typed]
    meant = dict(_meanings(texts, work, match)) if match else {}
    for at, text in enumerate(texts):
        if work.is_held(text) or work.is_held(_job(text)):
            meant[at] = None
    if lapsed := sorted(at for at, gene in meant.items() if gene is None):
        message = (
            f"No longer frozen: {listed([texts[at] for at in lapsed])}. That step is complete, "
            "gone or on hold, so take it out of Frozen."
        )
        warnings.append(Fault(message, "Frozen", lapsed[0]))
    live = [meant.get(at, text) for at, text in enumerate(texts)]
    genes = find_genes(live, work, "Frozen", faults)
    operations = iter(work.modes.operation[genes].tolist())
    entries = [
        (text, next(operations, None) if gene else None)
        for text, gene in zip(texts, live, strict=True)
        if gene is None or gene in work.jobs or gene.strip("0.")  # a blank or a zero is no entry
    ]
    return Frozen(genes, tuple(entries), bool(meant))


def _meanings(texts: list[str], work: Work, match: Match) -> Iterator[tuple[int, str | None]]:
    """For the entries that the last plan knows: what each now stands for, or None."""
    last, surplus = match.last, Counter(_job(text) for text, _ in match.last.frozen)
    surplus.subtract(map(_job, texts))
    before: dict[str, list[PastEntry]] = {}
    for entry in last.frozen:
        surplus[job := _job(entry.text)] -= 1
        if surplus[job] < 0:  # of a job's entries, the planner takes out the earliest
            before.setdefault(job, []).append(entry)
    finished = {each.job for each in last.operations} - set(work.jobs)
    for at, text in enumerate(texts):
        entries = before.get(job := _job(text))
        if entries and (job in (text, entries[0].text) or text == entries[0].text):
            past = entries.pop(0).operation
            yield at, None if past is None else _gene(past, work, match)
        elif job in finished:
            yield at, None


def _job(text: str) -> str:
    return text.rpartition("@")[0] or text


def _gene(past: int, work: Work, match: Match) -> str | None:
    if (operation := match.today.get(past)) is None:
        return None
    gene = match.gene(operation, work)
    return write_genes(np.array([gene]), work)[0] if gene >= 0 else None
