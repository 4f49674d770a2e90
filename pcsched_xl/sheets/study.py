"""The Study sheet, in the layout of the paper's Tables 10 and 11."""

import pandas as pd

from pcsched import Study
from pcsched_xl.excel.native import Printing
from pcsched_xl.inputs import Inputs
from pcsched_xl.sheets.remarks import remarks
from pcsched_xl.sheets.writing import style
from pcsched_xl.sheets.writing.ownership import Kind
from pcsched_xl.sheets.writing.page import LEFT, Axis, Chart, Column, Page
from pcsched_xl.sheets.writing.style import Style
from pcsched_xl.xlsx.address import Area


def study_page(inputs: Inputs, outcome: Study) -> Page:
    runs, settings = outcome.runs, outcome.settings
    page = Page(Kind.STUDY, right=LEFT + 2 * runs["Rate"].nunique(), least_width=140)
    page.printing = Printing(pages_tall=1)
    if runs["Fitness"].isna().all():
        page.banner("No run found a feasible plan.", style.BAD)
        page.section("Why there is no plan", outcome.reasons)
        remarks(page, inputs)
        return page
    made = int(runs["Fitness"].count()) if outcome.interrupted else len(runs)
    page.banner(
        f"Over {made} runs of the paper's method, of {settings.generations:,} generations "
        f"each, the best fitness is {style.two_places(runs['Fitness'].max())} and the mean is "
        f"{style.two_places(runs['Fitness'].mean())}. On average a run converges at generation "
        f"{runs['Convergence'].mean():,.0f}.",
        style.GOOD,
    )
    for varied, fixed in (("mutation", "crossover"), ("crossover", "mutation")):
        rate = getattr(settings, f"{fixed}_rate")
        page.heading(
            f"Different {varied} rates (population: {settings.population}, {fixed}: {rate:.0%})"
        )
        _table(page, varied, runs[runs["Varied"] == varied], runs["Fitness"].max())
    note = (
        "The convergent point is the generation that first reached the run's maximum. The best run "
        f"is green; a blank is a run that found no feasible plan"
        f"{', or was stopped' * outcome.interrupted}. Seed: {settings.seed}."
    )
    page.text([note], style.NOTE)
    _chart(page, outcome)
    remarks(page, inputs)
    return page


def _table(page: Page, varied: str, runs: pd.DataFrame, best: float) -> None:
    by_rate = [group for _, group in runs.groupby("Rate")]
    rates = [cell for group in by_rate for cell in (float(group["Rate"].iloc[0]), None)]
    label = f"{varied.capitalize()} rate"
    top = page.put(page.row, LEFT, [[label, *rates]], style.HEADER, Style(number=style.PERCENT))
    page.look(top, Style(align="center"))
    page.merges += [Area(top.row, LEFT + 1 + 2 * index, 1, 2) for index in range(len(by_rate))]
    page.fit(LEFT, [label])
    page.row += 1
    columns = [Column("Run", [*by_rate[0]["Run"].tolist(), "Average"])]
    for group in by_rate:
        for header, name, number in (
            ("Convergent point", "Convergence", style.WHOLE),
            ("Maximum fitness value", "Fitness", style.DECIMAL),
        ):
            columns.append(Column(header, [*group[name].tolist(), group[name].mean()], number))
    table = page.table(*columns)
    page.look(table.series(0), Style(align="center"))
    page.look(table.row(table.body.rows - 1), style.TOTAL)
    for index, group in enumerate(by_rate):
        for row, fitness in enumerate(group["Fitness"], table.body.row):
            if fitness == best:
                page.look(Area(row, LEFT + 1 + 2 * index, 1, 2), style.GOOD)


def _chart(page: Page, outcome: Study) -> None:
    place = page.space(260)
    means = outcome.averages.pivot(index="Rate", columns="Varied", values="Fitness")
    rates = means.index.tolist()
    page.heading("The chart's figures: average maximum fitness")
    table = page.table(
        Column("Rate", rates, style.PERCENT),
        Column("Varying mutation", means["mutation"].tolist(), style.DECIMAL),
        Column("Varying crossover", means["crossover"].tolist(), style.DECIMAL),
    )
    page.charts.append(
        Chart(
            "Average maximum fitness at each rate",
            "xy_scatter_lines",
            place,
            labels=table.column(0),
            series=table.series(1, 2),
            colours=[style.BLUE, style.AMBER],
            label_axis=Axis("Rate", style.PERCENT, 0, rates[-1] + rates[0], rates[0]),
            value_axis=Axis.around("Fitness", means.to_numpy().ravel().tolist()),
        )
    )
