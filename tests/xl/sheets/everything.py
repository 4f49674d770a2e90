"""A small workbook that uses the optional inputs, and a run that writes every sheet into it."""

import datetime as dt

import pandas as pd

import pcsched
from pcsched.analysis.easing import Easing
from pcsched_xl import sheets
from pcsched_xl.reading import read_inputs
from tests.xl.books import HEADER, small_book
from tests.xl.sheets.outcomes import check, result_of, write_no_plan, write_plan

PRODUCTS = [
    [*HEADER, "Max units", "Paint"],
    ["Bolt", 10, 100, 12, 1, 5, 2, 1],
    ["007", 20, 400, 30, 1, 10, 1, 2],
    ["=Nut", 5, 40, 6, 3, 1, 3, 0],
]
PLAN = ["Bolt", "007", "=Nut"]
RIVAL = ["Bolt", "Bolt", "=Nut", "=Nut"]


def every_input(path):
    cells = {"LabourAvailable": 52, "StartDate": dt.date(2027, 3, 1), "Generations": 2}
    return small_book(
        path, PRODUCTS, cells, {"Resources": [["Resource", "Available"], ["Paint", 9]]}
    )


def frontier_of(problem):
    points = tuple(pcsched.score(problem, genes) for genes in (PLAN, RIVAL))
    return pcsched.Frontier(points, (True, False), complete=True)


def whatif_of(inputs):
    problem = inputs.problem
    base = result_of(inputs, PLAN)
    eased = pcsched.score(problem.replace(labour_available=57.2), [*PLAN, "=Nut"])
    gain = eased.fitness - base.plan.fitness
    labour = Easing("LabourAvailable", "labour", "h", 52, 57.2, gain, gain, True, eased)
    return pcsched.WhatIf(
        base, (labour, Easing("Slots", "slots", "", 6, 7, 0, 9, False, base.plan))
    )


def study_of():
    levels = [("mutation", "crossover"), (0.1, 0.2, 0.3, 0.4, 0.5), range(1, 11)]
    runs = pd.MultiIndex.from_product(levels, names=["Varied", "Rate", "Run"]).to_frame(index=False)
    runs = runs.assign(Convergence=10.0 * runs["Run"], Fitness=1000.0 + runs.index)
    settings = pcsched.Settings(
        generations=200, population=100, crossover_rate=0.1, mutation_rate=0.1
    )
    return pcsched.Study(settings, runs)


def write_everything(book):
    sheets.write_table(book, "Products", pd.DataFrame(PRODUCTS[1:], columns=PRODUCTS[0]))
    check(book, [*PLAN, "007"])
    write_no_plan(book, "A reason.")
    plan = write_plan(book, PLAN, bound=400)
    inputs = read_inputs(book)
    sheets.write_whatif(book, inputs, whatif_of(inputs))
    sheets.write_frontier(book, inputs, frontier_of(inputs.problem))
    sheets.write_risk(book, inputs, pcsched.risk(inputs.problem, plan, pcsched.Variation(runs=200)))
    sheets.write_study(book, inputs, study_of())
    assert sheets.picked_point(book, 1) == sheets.stored_plan(book)
