"""The Frontier sheet: plans that trade profit against satisfaction, and picking one of them."""

import xlwings as xw

from pcsched import Frontier
from pcsched.wording import counted
from pcsched_xl.inputs import Inputs
from pcsched_xl.notices import Cell, Notice, Refusal
from pcsched_xl.sheets.summary import remarks
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.names import named_cells
from pcsched_xl.sheets.writing.ownership import Kind, our_sheets
from pcsched_xl.sheets.writing.page import LEFT, Axis, Chart, Column, Page
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx.address import Area

CHOICE, PLANS = "FrontierChoice", "FrontierPlans"
NO_FRONTIER = "There is no frontier to pick a point from. Click Frontier, or run pcsched frontier."
# The plans share their columns with the chart and the table of points above them.
_WIDEST_PLAN = 22


def frontier_page(inputs: Inputs, outcome: Frontier) -> Page:
    page = Page(Kind.FRONTIER, right=LEFT + 6, least_width=105, names={CHOICE: None, PLANS: None})
    points = outcome.points
    if not points:
        page.banner("No feasible plan was found, so there is nothing to trade.", style.BAD)
        page.section("Why there is no plan", outcome.reasons)
        remarks(page, inputs)
        return page
    found = "One plan came out best for both profit and satisfaction, so there is nothing to trade."
    if len(points) > 1:
        found = (
            f"{len(points)} plans trade profit against satisfaction. None beats another on both."
        )
    sure = "No trade-off is missing." if outcome.complete else "A longer search may find more."
    page.banner(f"{found} {sure}", style.GOOD)
    fittest = max(range(len(points)), key=lambda index: points[index].fitness)
    _choice(page, fittest + 1)

    place = page.space(280)
    profits, satisfaction = [p.profit for p in points], [p.satisfaction for p in points]
    table = page.table(
        Column("Point", range(1, len(points) + 1)),
        Column("Satisfaction", satisfaction, style.DECIMAL),
        Column("Profit", profits, style.DECIMAL),
        Column("Fitness", [plan.fitness for plan in points], style.DECIMAL),
        Column("Units", [len(plan.sequence) for plan in points]),
        Column("Late or returned", [int((p.schedule["Days late"] > 0).sum()) for p in points]),
        Column("Optimise could find it", ["Yes" if yes else "No" for yes in outcome.weighted]),
    )
    page.look(table.row(fittest), style.TOTAL)
    page.charts.append(
        Chart(
            "Profit against satisfaction (point 1 is on the left)",
            "xy_scatter_lines",
            place,
            labels=table.column(1),
            series=table.series(2),
            colours=[style.BLUE],
            label_axis=Axis.around("Satisfaction (points)", satisfaction),
            value_axis=Axis.around("Profit", profits),
        )
    )
    weights = "Optimise would never give a point marked No, whatever the weight of profit."
    notes = ["The point in bold has the highest fitness.", *[weights] * (not all(outcome.weighted))]
    page.text([" ".join(notes)], style.NOTE)
    remarks(page, inputs)
    page.print_area = Area(1, 1, page.row - 2, page.right)
    _plans(page, outcome)
    return page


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
            [*plan.sequence, *[None] * (longest - len(plan.sequence))],
            widest=_WIDEST_PLAN,
        )
        for number, plan in enumerate(outcome.points, 1)
    ]
    body = page.table(Column("Position", range(1, longest + 1)), *columns).body
    page.names[PLANS] = plans = body._replace(column=body.column + 1, columns=len(columns))
    page.look(plans._replace(row=plans.row - 1, rows=longest + 1), Style(align="center"))


def picked_point(book: xw.Book, number: int | None = None) -> list[str]:
    """The plan of a point on the Frontier sheet: `number`, or the one in its yellow cell."""
    plans, choice = named_cells(book, PLANS), named_cells(book, CHOICE)
    if Kind.FRONTIER not in our_sheets(book) or plans is None or choice is None:
        raise Refusal(NO_FRONTIER)
    count = plans.shape[1]
    picked = choice[0, 0].value if number is None else number
    text = str(picked).strip().removesuffix(".0")
    if text not in map(str, range(1, count + 1)):
        place = Cell(choice.sheet.name, choice.get_address(False, False))
        numbers = f"a number from 1 to {count}" if count > 1 else "the number 1"
        message = f"The frontier has {counted(count, 'point')}. Give {numbers}."
        raise Refusal([Notice(message, place if number is None else None)])
    column = plans[:, int(text) - 1].options(ndim=2).value
    return [str(gene) for (gene,) in column if gene is not None]
