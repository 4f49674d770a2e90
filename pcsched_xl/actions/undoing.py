"""Undo: the tables and the plan from before the last change that was written."""

import datetime as dt
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import xlwings as xw

import pcsched
from pcsched import LastPlan
from pcsched.wording import listed
from pcsched_xl.actions.retired import mark_unread
from pcsched_xl.actions.states import restore, state_of
from pcsched_xl.excel.ports import holding, port_of
from pcsched_xl.file_tables import FILE_TABLES, FILES
from pcsched_xl.journal import HeldPlan
from pcsched_xl.notices import Notice, Refusal
from pcsched_xl.reading import Inputs, known_genes, read_inputs
from pcsched_xl.reading.cells import Cells
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.genes import plan_as_typed
from pcsched_xl.reading.last_plan import read_last_plan
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.own_tables import own_table
from pcsched_xl.sheets.results import write_bare_plan, write_put_back
from pcsched_xl.sheets.stored import keep_last_plan
from pcsched_xl.sheets.undo_store import Step, keep_step, kept_step
from pcsched_xl.sheets.writing.publish import watch_inputs

NOTHING_TO_UNDO = "There is nothing to undo: no import or run has changed this workbook."


@dataclass(frozen=True)
class Undo:
    """The `step` to put back, and its `reverse`: the same parts as they are now."""

    step: Step
    reverse: Step
    overrides: Mapping[str, str]

    @property
    def restored(self) -> list[str]:
        """The ranges that it puts back."""
        return [name for name in self.step.inputs if name != FILES]

    @property
    def headline(self) -> str:
        step, parts = self.step, self.restored
        parts += ["the plan"] * bool(step.plan and step.plan.genes)
        when = f"{step.when:%H:%M} on {step.when.day} {step.when:%b}"
        change = f"the {'Undo' if step.is_redo else 'change'} at {when}"
        told = [f"Put back {listed(parts, most=len(parts))} from before {change}."] * bool(parts)
        if step.plan and not step.plan.genes:
            told.append(f"There was no plan before {'it' if parts else change}, so none is left.")
        typed = ", with anything that you typed there since" * bool(self.restored)
        return " ".join([*told, f"Undo again brings back what you just had{typed}."])

    def write(self, book: xw.Book) -> list[Notice]:
        """It may be tried again. If an input cannot be put back, all stay as they are."""
        step = self.step
        with holding(port_of(book)) as port:
            try:
                restore(book, step.inputs)
            except Exception:
                with suppress(Exception):
                    now = {name: state_of(book, name) for name in step.inputs}
                    restore(book, {n: s for n, s in self.reverse.inputs.items() if s != now[n]})
                raise
            keep_step(book, self.reverse)
            mark_unread(book)
            if step.plan:
                self._put_back(book, step.plan)
                return port.notices
            if inputs := self._inputs(book):
                watch_inputs(book, inputs)
            tables = (own_table(book, name) for name in self.restored if name in FILE_TABLES)
            if table := next(filter(None, tables), None):
                port.show(table.spot.name)
        return port.notices

    def _put_back(self, book: xw.Book, held: HeldPlan) -> None:
        """Its sheets are drawn again, as far as it fits the tables."""
        keep_last_plan(book, LastPlan.from_json(held.last) if held.last else None)
        inputs = self._inputs(book) if held.genes else None
        if inputs and (left := known_genes(held.genes, inputs.problem)):
            plan, fits = pcsched.score(inputs.problem, left), left == list(held.genes)
            write_put_back(book, inputs, plan, held.genes, fits=fits)
        else:
            write_bare_plan(book, held.genes)

    def _inputs(self, book: xw.Book) -> Inputs | None:
        try:
            return read_inputs(book, overrides=self.overrides)
        except Refusal:
            return None


def undo(book: xw.Book, overrides: Mapping[str, str] | None = None) -> Undo:
    """It reads no input for its meaning, so it works on a workbook that nothing else would take.

    `overrides` are for drawing the plan's sheets again.
    """
    with holding(port_of(book)):
        if (step := kept_step(book)) is None:
            raise Refusal(NOTHING_TO_UNDO)
        inputs, plan = {name: state_of(book, name) for name in step.inputs}, None
        if step.plan:
            last = read_last_plan(Names(Cells(book), Findings()), Findings())
            plan = HeldPlan(plan_as_typed(book), last.to_json() if last else None)
    reverse = Step(dt.datetime.now().astimezone(), inputs, plan, not step.is_redo)
    return Undo(step, reverse, overrides or {})
