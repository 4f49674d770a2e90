"""Whatever the plant and the plan, every sheet, the JSON and the terminal's text can be made."""

import json
import random

import pytest

import pcsched
from pcsched.model.genes import surviving_genes, write_genes
from pcsched.model.problem import checked
from pcsched_xl import actions, engine, sheets
from pcsched_xl.cli import documents, summaries
from pcsched_xl.inputs import Inputs
from pcsched_xl.reading import known_genes
from pcsched_xl.reading.genes import typed_plan
from pcsched_xl.sheets.changes import Changes
from pcsched_xl.sheets.order_changes import OrderChanges
from pcsched_xl.sheets.promises import last_orders
from tests.solver.problems import crewed_shops, job_shops, random_plant
from tests.xl.books import small_book
from tests.xl.sheets.outcomes import row


def any_genes(problem, seed):
    """Some of the jobs, in any order and on any line that can do them."""
    dice, work = random.Random(seed), checked(problem).work
    lines = [f"@{line}" for line in problem.line_names] or [""]
    typed = [job + dice.choice(lines) for job in problem.names * 2]
    dice.shuffle(typed)
    genes = list(write_genes(surviving_genes(typed, work), work))
    while True:
        try:
            pcsched.score(problem, genes)
            return genes
        except pcsched.InputError:
            genes.pop()


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("plants", [random_plant, job_shops, crewed_shops])
def test_a_checked_plan_and_its_replan_are_written(tmp_path, plants, seed):
    problem = plants(seed, operations=7, tight=False)
    inputs, genes = Inputs(problem), any_genes(problem, seed)
    plan = pcsched.score(problem, genes)
    with engine.open_book(small_book(tmp_path / "b.xlsx")) as book:
        sheets.write_check(book, inputs, genes, plan)
        assert known_genes(typed_plan(book, problem)[0], problem) == known_genes(genes, problem)
        earlier = last_orders(book, problem)
        if earlier:
            shown = OrderChanges(problem, plan, earlier)
            assert (len(shown.edits), len(shown.alarms), shown.has_new_dates) == (0, 0, False)
        settings = pcsched.Settings(method="ga", generations=0, population=2)
        found = pcsched.replan(problem, genes, settings)
        new = found.result.plan
        changes = new and Changes(problem, found, earlier)
        sheets.write_result(
            book, inputs, found.result, new and pcsched.explain(problem, new), changes
        )
        sheets.write_risk(book, inputs, pcsched.risk(problem, plan, pcsched.Variation(runs=5)))
        if new and new.orders is not None:
            states = new.orders["Status"].tolist()
            counts = [row(book.sheets["Summary"], "Orders")[0], states.count("not taken")]
            assert sum(counts) + states.count("on hold") == len(states)
    value = actions.Replanned(found.result, changes)
    outcome = actions.Outcome(inputs, value, "", 0, True, print)
    document = json.loads(json.dumps(documents.strict(documents.replan(outcome)), allow_nan=False))
    assert len(document["schedule"]) == len(document["finish"]) == len(document["sequence"])
    assert " nan" not in " ".join(summaries.replan(outcome))
