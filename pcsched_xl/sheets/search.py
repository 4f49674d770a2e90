"""The Search sheet: best and mean fitness by generation, under the bound."""

import math

import pandas as pd

from pcsched import Result
from pcsched.wording import counted
from pcsched_xl.excel.native import Printing
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Axis, Chart, Column, Page
from pcsched_xl.xlsx.address import Area

MOST_ROWS = 5000
_BOUND = "Best possible (bound)"
_CHART_HEIGHT = 300
_OTHERS = {
    "bound": "the one that came with the bound",
    "start": "the one that was already in the workbook",
}


def search_page(result: Result, *, replanned: bool = False) -> Page:
    assert result.plan is not None
    history = _thinned(result.history)
    page = Page(Kind.SEARCH, right=LEFT + 4, least_width=110)
    took = f"{result.seconds:,.1f} seconds"
    if len(history) > 1:
        ran = f"ran for {counted(int(history['Generation'].iloc[-1]), 'generation')} in {took}"
    else:
        ran = f"ended with its first plans, after {took}"
    verdict = f"Fitness {style.two_places(result.plan.fitness)}: {result.verdict}."
    gap = " Best begins with the first plan that keeps every rule." * history["Best"].hasnans
    page.banner(f"The search {ran}. {verdict} {_whose_plan(result, replanned)}{gap}")
    place = page.space(_CHART_HEIGHT)
    page.print_area = Area(1, 1, place.last_row + 1, page.right)
    page.printing = Printing(landscape=True, pages_tall=1)
    if len(history) < len(result.history):
        page.text([f"The table shows {len(history):,} evenly spread generations."], style.NOTE)

    lines = [
        Column("Best", history["Best"].tolist(), style.DECIMAL),
        Column("Mean", history["Mean"].tolist(), style.DECIMAL),
    ]
    if result.bound is not None:
        lines.append(Column(_BOUND, [result.bound] * len(history), style.DECIMAL))
    table = page.table(
        Column("Generation", history["Generation"].tolist()),
        *lines,
        Column("Seconds", history["Seconds"].tolist(), style.DECIMAL),
    )
    if history.empty:
        return page
    generations = history["Generation"].tolist()
    fitness = Axis.around("Fitness", (value for line in lines for value in line.values))
    # One generation makes no line, so its figures stand side by side as columns.
    several = len(history) > 1
    span = Axis("Generation", style.WHOLE, generations[0], generations[-1], _step(generations))
    page.charts.append(
        Chart(
            "Best and mean fitness by generation",
            "xy_scatter_lines_no_markers" if several else "column_clustered",
            place,
            labels=table.column(0),
            series=table.series(1, len(lines)),
            colours=[style.BLUE, style.SKY, style.GREEN][: len(lines)],
            label_axis=span if several else Axis("Generation"),
            value_axis=fitness if several else _from_zero(fitness),
        )
    )
    return page


def _whose_plan(result: Result, replanned: bool = False) -> str:
    """Where the plan came from, and whether the GA had help."""
    if replanned and result.source == "start":
        return (
            "The chart is of the free search. The plan is the one near its best that moves least."
        )
    other = _OTHERS.get(result.source)
    if other is None:
        won = "The plan is the GA's own."
    else:
        best = result.history["Best"].iloc[: result.joined].max()
        own = f" By itself the GA reached {style.two_places(best)}." if pd.notna(best) else ""
        won = f"The plan is {other}.{own}"
    if result.joined is None:
        return won
    helped = f"A plan from outside the GA joined it in generation {result.joined:,}."
    return f"{won if other else 'The GA found the plan.'} {helped}"


def _thinned(history: pd.DataFrame) -> pd.DataFrame:
    every = math.ceil(len(history) / MOST_ROWS)
    if every <= 1:
        return history
    return history.iloc[[*range(0, len(history) - 1, every), len(history) - 1]]


def _step(generations: list[int]) -> float | None:
    """Left to itself, Excel would put ticks between the generations of a short search."""
    return 1 if generations[-1] - generations[0] <= 10 else None


def _from_zero(axis: Axis) -> Axis:
    """Columns that start above zero would make a tiny gap look large."""
    number = style.WHOLE if abs(axis.maximum or 0) >= 100 else None
    return Axis(axis.title, number, minimum=0 if (axis.minimum or 0) >= 0 else None)
