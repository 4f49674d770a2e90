"""The Frontier sheet: plans that trade one aim against another, and picking one of them."""

from collections.abc import Sequence

import xlwings as xw

from pcsched import Frontier, Plan, Problem
from pcsched.model.fields import FITNESS
from pcsched.wording import counted
from pcsched_xl.inputs import Inputs
from pcsched_xl.notices import Cell, Notice, Refusal
from pcsched_xl.sheets.remarks import remarks
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.names import named_spot, spot_values
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from pcsched_xl.sheets.writing.page import LEFT, Axis, Chart, Column, Page
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx.address import Area

CHOICE, PLANS = "FrontierChoice", "FrontierPlans"
NO_FRONTIER = "There is no frontier to pick a point from. Click Frontier, or run pcsched frontier."
# The plans share their columns with the chart and the table of points above them.
_WIDEST_PLAN = 22
_UNITS = {"Satisfaction": "Satisfaction (points)", "Last finish": "Last finish (h)"}


def frontier_page(inputs: Inputs, outcome: Frontier) -> Page:
    right = LEFT + (6 if inputs.problem.aim == FITNESS else 5)
    page = Page(Kind.FRONTIER, right=right, least_width=105, names={CHOICE: None, PLANS: None})
    points = outcome.points
    if not points:
        page.banner("No feasible plan was found, so there is nothing to trade.", style.BAD)
        page.section("Why there is no plan", outcome.reasons)
        remarks(page, inputs)
        return page
    page.banner(_answer(inputs.problem, outcome), style.GOOD)
    fittest = max(range(len(points)), key=lambda index: points[index].fitness)
    _choice(page, fittest + 1)

    place = page.space(280) if len(points) > 1 else None
    (first, gains), (second, costs) = ((str(n), v.tolist()) for n, v in outcome.values.items())
    columns = [
        Column("Point", range(1, len(points) + 1)),
        Column(second, costs, style.DECIMAL),
        Column(first, gains, style.DECIMAL),
        Column("Fitness", [plan.fitness for plan in points], style.DECIMAL),
        *_counts(points),
    ]
    notes = ["The point in bold has the highest fitness."]
    if inputs.problem.aim == FITNESS:
        found = ["Yes" if yes else "No" for yes in outcome.weighted]
        columns.append(Column("Optimise could find it", found))
        if not all(outcome.weighted):
            notes += ["Optimise would never give a point marked No, whatever the weight of profit."]
    else:
        notes += ["Hours late are added up over the jobs, each times its Priority."]
    table = page.table(*columns)
    page.look(table.row(fittest), style.TOTAL)
    if place:
        side = "left" if costs[0] < costs[-1] else "right"
        page.charts.append(
            Chart(
                f"{first} against {second.lower()} (point 1 is on the {side})",
                "xy_scatter_lines",
                place,
                labels=table.column(1),
                series=table.series(2),
                colours=[style.BLUE],
                label_axis=Axis.around(_UNITS.get(second, second), costs),
                value_axis=Axis.around(_UNITS.get(first, first), gains),
            )
        )
    page.text([" ".join(notes)], style.NOTE)
    remarks(page, inputs)
    page.print_area = Area(1, 1, page.row - 2, page.right)
    _plans(page, outcome)
    return page


def _answer(problem: Problem, outcome: Frontier) -> str:
    first, second = (name.lower() for name in outcome.values.columns)
    sure = "No trade-off is missing." if outcome.complete else "A longer search may find more."
    if (count := len(outcome.points)) > 1:
        return f"{count} plans trade {first} against {second}. None beats another on both. {sure}"
    if problem.aim == FITNESS and not problem.satisfaction_points:
        return (
            "No satisfaction points are set, so there is nothing to trade profit against. Fill in "
            "SatisfactionPoints and SatisfactionLossPerDay to see what punctuality costs."
        )
    found = f"One plan came out best for both {first} and {second}, so there is nothing to trade."
    return f"{found} {sure}"


def _counts(points: Sequence[Plan]) -> list[Column]:
    books = [plan.orders for plan in points if plan.orders is not None]
    if not books:
        late = [int((plan.schedule["Days late"] > 0).sum()) for plan in points]
        return [
            Column("Units", [len(p.sequence) for p in points]),
            Column("Late or returned", late),
        ]
    return [
        Column("Orders made", [int(book["Finish"].notna().sum()) for book in books]),
        Column("Late orders", [int((book["Slack"] < -1e-6).sum()) for book in books]),
    ]


def _choice(page: Page, number: int) -> None:
    page.put(page.row, LEFT, [["Point to use"]], Style(bold=True))
    page.fit(LEFT, ["Point to use"])
    cell = page.put(page.row, LEFT + 1, [[number]], style.INPUT, Style(bold=True, align="center"))
    hint = "  Type a point's number here, then click Use point to make it the plan."
    page.put(page.row, LEFT + 2, [[hint]], style.NOTE)
    page.names[CHOICE] = cell
    page.row += 2


def _plans(page: Page, outcome: Frontier) -> None:
    page.heading("Each point's plan")
    longest = max(1, *(len(plan.sequence) for plan in outcome.points))
    columns = [
        Column(
            f"Point {number}",
            [*plan.genes, *[None] * (longest - len(plan.sequence))],
            widest=_WIDEST_PLAN,
        )
        for number, plan in enumerate(outcome.points, 1)
    ]
    body = page.table(Column("Position", range(1, longest + 1)), *columns).body
    page.names[PLANS] = plans = body._replace(column=body.column + 1, columns=len(columns))
    page.look(plans._replace(row=plans.row - 1, rows=longest + 1), Style(align="center"))


def picked_point(book: xw.Book, number: int | None = None) -> list[str]:
    """The plan of a point on the Frontier sheet: `number`, or the one in its yellow cell."""
    plans, choice = named_spot(book, PLANS), named_spot(book, CHOICE)
    if Kind.FRONTIER not in our_sheets(book) or plans is None or choice is None:
        raise Refusal(NO_FRONTIER)
    count, corner = plans.area.columns, Area(choice.area.row, choice.area.column)
    picked = spot_values(book, choice._replace(area=corner))[0][0] if number is None else number
    text = str(picked).strip().removesuffix(".0")
    if text not in map(str, range(1, count + 1)):
        numbers = f"a number from 1 to {count}" if count > 1 else "the number 1"
        message = f"The frontier has {counted(count, 'point')}. Give {numbers}."
        place = Cell(choice.name, corner.address()) if number is None else None
        raise Refusal([Notice(message, place)])
    column = plans.area._replace(column=plans.area.column + int(text) - 1, columns=1)
    rows = spot_values(book, plans._replace(area=column))
    return [str(gene) for (gene,) in rows if gene is not None]
