"""Writing the answer to one of the planner's further questions. The plan's sheets stay."""

import xlwings as xw

from pcsched import Explanation, Frontier, Plan, Risk, Study, WhatIf
from pcsched_xl.inputs import Inputs
from pcsched_xl.sheets.clock import Clock
from pcsched_xl.sheets.frontier import frontier_page
from pcsched_xl.sheets.risk import risk_page
from pcsched_xl.sheets.study import study_page
from pcsched_xl.sheets.whatif import whatif_page
from pcsched_xl.sheets.why import why_page
from pcsched_xl.sheets.writing.publish import publish


def write_why(book: xw.Book, inputs: Inputs, plan: Plan, explanation: Explanation) -> None:
    publish(book, [why_page(inputs.problem, plan, explanation)], inputs)


def write_whatif(book: xw.Book, inputs: Inputs, outcome: WhatIf) -> None:
    publish(book, [whatif_page(inputs, outcome)], inputs)


def write_frontier(book: xw.Book, inputs: Inputs, outcome: Frontier) -> None:
    publish(book, [frontier_page(inputs, outcome)], inputs)


def write_risk(book: xw.Book, inputs: Inputs, outcome: Risk) -> None:
    publish(book, [risk_page(inputs, outcome, Clock.of(book, inputs.problem))], inputs)


def write_study(book: xw.Book, inputs: Inputs, outcome: Study) -> None:
    publish(book, [study_page(inputs, outcome)], inputs)
