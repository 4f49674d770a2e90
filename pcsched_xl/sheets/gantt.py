"""The Gantt sheet: the schedule as stacked bars, the first of which is an invisible spacer."""

import itertools
import math
from collections.abc import Sequence

from pcsched import Plan
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.schedule import LATE, ON_TIME, RETURNED, deliveries, delivery_sentence
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Axis, Chart, Column, Page
from pcsched_xl.xlsx.address import Area

MOST_BARS = 80
_CHANGEOVER = "Changeover"
_COLOURS = {_CHANGEOVER: "#B4B4B4", ON_TIME: style.BLUE, LATE: style.AMBER, RETURNED: style.RED}
_LONGEST_LABEL = 32


def gantt_page(plan: Plan, clock: Clock) -> Page:
    page = Page(Kind.GANTT, right=LEFT + 1 + len(_COLOURS), least_width=140)
    states = deliveries(plan)
    if not states:
        page.banner(delivery_sentence(plan))
        return page
    bars = _batches(plan, states)
    note = "Each bar is a run of one product."
    if len(bars) > MOST_BARS:
        size = math.ceil(len(states) / MOST_BARS)
        bars = [range(len(states))[first : first + size] for first in range(0, len(states), size)]
        note = (
            f"Each bar is {size} units, coloured by its shares of changeover and of each kind of "
            "delivery. The Schedule sheet has every unit."
        )
    start, finish = (plan.schedule[name].to_numpy() / 24 for name in ("Start", "Finish"))
    dated = clock.shows_dates(finish[-1])
    if clock.pauses:
        note += " A bar runs on through hours without a shift."
    page.banner(f"{delivery_sentence(plan)} {note}")
    origin = clock.origin if dated and clock.origin else 0
    place = page.space(max(130 + 14 * len(bars), 240))
    page.print_area = Area(1, 1, place.last_row + 1, page.right)
    page.printing = Printing(landscape=len(bars) <= 35, pages_tall=1)

    page.heading("The chart's figures, in days")
    lengths = [_lengths(plan, states, bar) for bar in bars]
    begins = [origin + float(start[bar[0]]) for bar in bars]
    table = page.table(
        Column("Units", [_label(plan.sequence, bar) for bar in bars]),
        # Shown as dates, Excel would take these for labels and not for a series.
        Column("Start (Excel's date number)" if dated else "Start", begins, style.DECIMAL),
        *(Column(part, [length[part] for length in lengths], style.DECIMAL) for part in _COLOURS),
    )
    page.charts.append(
        Chart(
            "Production schedule",
            "bar_stacked",
            place,
            labels=table.column(0),
            series=table.series(1, 1 + len(_COLOURS)),
            colours=[None, *_COLOURS.values()],
            label_axis=Axis("Products, in order"),
            value_axis=_time_axis(origin, float(finish[-1]), dated),
        )
    )
    return page


def _batches(plan: Plan, states: Sequence[str]) -> list[range]:
    """Runs of one product with one kind of delivery."""
    runs = itertools.groupby(range(len(states)), lambda unit: (plan.sequence[unit], states[unit]))
    return [range(units[0], units[-1] + 1) for units in (list(run) for _, run in runs)]


def _lengths(plan: Plan, states: Sequence[str], bar: range) -> dict[str, float]:
    """Split the days from a bar's start to its finish among the colours."""
    units = plan.schedule.iloc[bar.start : bar.stop]
    span = float(units["Finish"].iloc[-1] - units["Start"].iloc[0])
    lengths = dict.fromkeys(_COLOURS, 0.0)
    lengths[_CHANGEOVER] = min(float(units["Changeover"].sum()), span) / 24
    working = span / 24 - lengths[_CHANGEOVER]
    labour = units["Labour"].tolist() if units["Labour"].any() else [1.0] * len(bar)
    total = sum(labour)
    for unit, hours in zip(bar, labour, strict=True):
        lengths[states[unit]] += working * hours / total
    return lengths


def _label(sequence: Sequence[str], bar: range) -> str:
    names = list(dict.fromkeys(sequence[bar.start : bar.stop]))
    if len(names) == 1:
        name = names[0] if len(names[0]) <= _LONGEST_LABEL else f"{names[0][:_LONGEST_LABEL]}…"
        return name if len(bar) == 1 else f"{name} × {len(bar):,}"
    listed = ", ".join(names)
    return listed if len(listed) <= _LONGEST_LABEL else f"Units {bar.start + 1:,} to {bar.stop:,}"


def _time_axis(origin: float, days: float, dated: bool) -> Axis:
    days = max(days, 1)
    steps = itertools.chain((1, 2), (7 * 2**power for power in itertools.count()))
    step = next(step for step in steps if days / step <= 16)
    end = origin + step * math.ceil(days / step)
    if not dated:
        return Axis("Days from the start", style.WHOLE, 0, end, step)
    return Axis("Date", style.AXIS_DAY if days < 365 else "mmm yyyy", origin, end, step)
