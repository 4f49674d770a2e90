"""What the Gantt's cells hold along the whole time axis: a shade each, and some a label."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from pcsched.model.numeric import arrays_of
from pcsched.model.types import Bools, Ints
from pcsched.wording import figure, listed
from pcsched_xl.sheets.timeline import Timeline
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.style import Style

BLANK, DAY, OTHER_DAY, CLOSED, CHANGEOVER, LATE = range(6)
UNMANNED, SOME_BUSY, MOST_BUSY, ALL_BUSY, FIRST_FAMILY = range(6, 11)
_FAMILIES = (
    *(style.SKY, "#A9D8A0", "#FFE08A", "#CDB4E6", "#8FD9D3"),
    *("#F8C291", "#DDE99B", "#F3C1E0", "#C9B79C", "#AEB8F5"),
)
LOOKS = {
    DAY: Style(fill=style.NAVY, colour=style.WHITE),
    OTHER_DAY: Style(fill=style.BLUE, colour=style.WHITE),
    CLOSED: Style(fill="#E2E2E2"),
    CHANGEOVER: Style(fill="#595959"),
    LATE: Style(fill="#FF6B5E"),
    UNMANNED: Style(fill="#B0B0B0"),
    SOME_BUSY: Style(fill="#C3D5EE"),
    MOST_BUSY: Style(fill="#6F9BD1"),
    ALL_BUSY: Style(fill=style.NAVY, colour=style.WHITE),
    **{shade: Style(fill=fill) for shade, fill in enumerate(_FAMILIES, FIRST_FAMILY)},
}
_EDGE = "|"
RUNNING, WAITS = "►", "»"


class Label(NamedTuple):
    """Ways to name some cells, from the longest down. A `mark` points at the first of them."""

    cells: range
    texts: Sequence[str]
    mark: bool = False

    def within(self, band: range, letters_to_a_cell: float) -> tuple[int, str] | None:
        """Its cell in a band and the longest text that fits there, if any does."""
        first, stop = max(self.cells.start, band.start), min(self.cells.stop, band.stop)
        if first >= stop or (self.mark and first > self.cells.start):
            return None
        room = (stop - first) * letters_to_a_cell
        text = next((text for text in self.texts if style.shown_width(text) <= room), None)
        return None if text is None else (first - band.start, text)


@dataclass(eq=False)
class Strip:
    """One row of the chart, before it is cut into bands."""

    title: str | None
    shades: Ints
    labels: list[Label] = field(default_factory=list)


def heading_strips(timeline: Timeline) -> list[Strip]:
    days, ticks = (Strip(None, np.zeros(len(timeline.starts), int)) for _ in range(2))
    for number, (cells, texts) in enumerate(timeline.headings()):
        days.shades[cells.start : cells.stop] = OTHER_DAY if number % 2 else DAY
        days.labels.append(Label(cells, texts))
    for cell, text in timeline.ticks().items():
        ticks.labels.append(Label(range(cell, cell + 3), [text], mark=True))
    return [days, ticks] if ticks.labels else [days]


def shade_families(runs: pd.DataFrame) -> tuple[Ints, dict[int, str], str]:
    """Each run's shade, the key to the shades, and a sentence on what they mean."""
    by_family = bool(runs["Family"].notna().any())
    kinds = runs["Family"].fillna("No family") if by_family else runs["Product"]
    names, numbers = np.unique(kinds.to_numpy(str), return_inverse=True)
    count = len(_FAMILIES)
    if not by_family and len(names) > count:
        turns = (kinds != kinds.shift()).cumsum().to_numpy()
        return FIRST_FAMILY + (turns + 1) % 2, {}, "The colour changes with the product."
    shades, meaning = FIRST_FAMILY + numbers % count, "family" if by_family else "product"
    if len(names) > 3 * count:
        return shades, {}, f"Each family keeps one of {count} colours."
    shared = (names[at::count].tolist() for at in range(min(count, len(names))))
    return shades, dict(enumerate(map(listed, shared), FIRST_FAMILY)), f"Colour is by {meaning}."


def lane_strips(
    timeline: Timeline, runs: pd.DataFrame, lines: Sequence[str | None], tall: bool
) -> Iterator[Strip]:
    """For each line: its jobs and, if it is `tall`, their products and the missed deadlines."""
    last_cell = len(timeline.starts) - 1
    first = np.minimum(timeline.cells(runs["Start"]), last_cell)
    stop = np.maximum(timeline.cells(runs["Finish"]), first + runs["Late"].to_numpy())
    # A short changeover still gets a cell, where its job can spare one.
    spare = (runs["Changeover"].to_numpy() > 0) & (stop - first > 2)
    running = np.minimum(np.maximum(timeline.cells(runs["Run start"]), first + spare), stop - 1)
    names, products = (pd.Series(texts, runs.index) for texts in _texts(runs, tall))
    bars = runs.assign(first=first, running=np.maximum(running, first), stop=stop)
    # A Wait can miss a deadline that lies beyond the chart.
    due = timeline.cells(runs["Due"]) * (runs["Due"] <= 24 * np.ceil(runs["Finish"].max() / 24))
    bars = bars.assign(names=names, products=products, due=due)
    # Between its changeover and its run, or while its crew is away, the line stands.
    changed = np.maximum(timeline.cells(runs["Changeover end"].fillna(0)), first + spare)
    bars["changed"] = np.where(runs["Crew wait"] > 0, changed, bars["running"])
    crews = dict(zip(arrays_of(timeline.problem).crews.names, timeline.away, strict=True))
    by_lane = dict(list(bars[stop > first].groupby("Lane")))
    for lane, line in enumerate(lines):
        yield from _lane(line, by_lane.get(lane, bars[:0]), timeline.closed[lane], crews, tall)


def _lane(
    line: str | None, bars: pd.DataFrame, closed: Bools, away: Mapping[str, Bools], tall: bool
) -> list[Strip]:
    top, bottom, marks = (Strip(title, np.zeros(len(closed), int)) for title in (line, None, None))
    late = np.zeros(len(closed), bool)
    columns = ["first", "running", "stop", "Shade", "Late", "names", "products", "Running", "Wait"]
    for bar in bars[columns].to_numpy().tolist():
        first, running, stop, shade, is_late, names, products, under_way, wait = bar
        top.shades[first:running], top.shades[running:stop] = CHANGEOVER, shade
        late[running:stop] |= is_late
        cells = range(running + int(np.argmin(closed[running:stop])), stop)
        # Without a changeover between them, two bars of one colour would look like one.
        edge = _EDGE * bool(running and top.shades[running - 1] == shade)
        before, after = edge + RUNNING * under_way, WAITS * (wait > 0)
        texts = [*(before + name + after for name in names), *(edge + name for name in names)]
        top.labels.append(Label(cells, [*texts, before + after, edge]))
        bottom.labels.append(Label(cells, [edge + product for product in products]))
    stands = _standing(bars, away, len(closed))
    top.shades[stands], top.shades[closed] = UNMANNED, CLOSED
    bottom.shades[:] = top.shades
    (bottom if tall else top).shades[late & ~closed & ~stands] = LATE
    missed = bars[bars["Late"] & bars["Last step"] & (bars["due"] > 0)].sort_values("due")
    dues = [*missed["due"].tolist(), len(closed) + 99]
    for due, following, names in zip(dues, dues[1:], missed["names"], strict=False):
        texts = [f"▲{names[0]} due", *(f"▲{name}" for name in names), "▲"]
        marks.labels.append(Label(range(due - 1, following - 1), texts, mark=True))
    return [top, bottom, marks] if tall else [top]


def _standing(bars: pd.DataFrame, away: Mapping[str, Bools], cells: int) -> Bools:
    stands = np.zeros(cells, bool)
    columns = ["first", "changed", "running", "stop", "Setup crew", "Crew"]
    for first, changed, running, stop, *crews in bars[columns].to_numpy().tolist() if away else ():
        stands[changed:running] = True
        for crew, own in zip(crews, (slice(first, running), slice(running, stop)), strict=True):
            if crew in away and not away[crew][own].all():  # or a short bar would vanish
                stands[own] |= away[crew][own]
    return stands


def _texts(runs: pd.DataFrame, tall: bool) -> tuple[list[list[str]], list[list[str]]]:
    """For each run, the ways to name it and the ways to say what it makes."""
    jobs, quantities = runs["Job"].tolist(), list(map(figure, runs["Quantity"].tolist()))
    # Where "SO-4100" will not fit, "4100" may.
    lead = re.split(r"\d", jobs[0])[0]
    shared = len(lead) if all(job.startswith(lead) for job in jobs) else 0
    names = [[job, job[shared:]] if job[shared:].strip() else [job] for job in jobs]
    if runs["Order"].isna().all():
        made = [[f"× {quantity}" * (quantity != "1")] for quantity in quantities]
    else:
        products = runs["Product"].where(runs["Product"] != runs["Order"], "").tolist()
        pairs = zip(products, quantities, strict=True)
        made = [[f"{product} × {quantity}".lstrip(), product] for product, quantity in pairs]
    if not tall:
        names = [
            [f"{name[0]} {what[-1]}".rstrip(), *name]
            for name, what in zip(names, made, strict=True)
        ]
    return names, made
