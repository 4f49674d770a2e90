"""Results made to order, and ways to look into a written workbook."""

import numpy as np
import openpyxl
import pandas as pd
from lxml import etree

import pcsched
from pcsched_xl import sheets
from pcsched_xl.reading import read_inputs
from tests.xl.engine.rich_book import parts


def result_of(inputs, genes, *, generations=3, bound=None, status="feasible"):
    plan = pcsched.score(inputs.problem, genes)
    best = plan.fitness - np.arange(generations)[::-1]
    history = pd.DataFrame(
        {"Generation": range(generations), "Seconds": 0.5, "Best": best, "Mean": best - 10}
    )
    return pcsched.Result(status, plan, bound, 1.5, inputs.settings, history)


def write_plan(book, genes, **options):
    """Write the sheets of an Optimise that found these genes."""
    inputs = read_inputs(book)
    result = result_of(inputs, genes, **options)
    sheets.write_result(book, inputs, result, pcsched.explain(inputs.problem, result.plan))
    return result.plan


def check(book, typed):
    inputs = read_inputs(book)
    sheets.write_check(book, inputs, typed, pcsched.score(inputs.problem, typed))


def write_no_plan(book, reason):
    inputs = read_inputs(book)
    result = pcsched.Result("infeasible", None, None, 0, inputs.settings, pd.DataFrame(), (reason,))
    sheets.write_result(book, inputs, result, None)


def rows(sheet):
    """A sheet's rows without their blank cells."""
    values = sheet.used_range.options(ndim=2).value
    return [[value for value in row if value is not None] for row in values]


def row(sheet, label):
    """The values after a label that starts a row."""
    return next(found[1:] for found in rows(sheet) if found[:1] == [label])


def text(sheet):
    return "\n".join(str(value) for found in rows(sheet) for value in found)


def saved(book, folder):
    """The book as openpyxl, an independent reader, sees it."""
    book.save(folder / "saved.xlsx")
    return openpyxl.load_workbook(folder / "saved.xlsx")


def chart_of(book, folder, sheet):
    """The XML of the one chart that draws on a sheet."""
    book.save(folder / "saved.xlsx")
    charts = parts(folder / "saved.xlsx")
    roots = [etree.fromstring(xml) for name, xml in charts.items() if "charts/chart" in name[:15]]
    (chart,) = (r for r in roots if r.findtext(".//{*}f").strip("'").startswith(sheet))
    return chart


def series_of(chart):
    """Each series' values by its name."""
    return {
        series.findtext("{*}tx//{*}v"): [
            float(value.text)
            for kind in ("val", "yVal")
            for value in series.iterfind(f"{{*}}{kind}//{{*}}v")
        ]
        for series in chart.iter("{*}ser")
    }
