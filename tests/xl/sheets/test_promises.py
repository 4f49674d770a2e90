"""Dating a new order."""

import pytest

from pcsched_xl import actions
from pcsched_xl.notices import Refusal
from tests.xl.sheets.outcomes import rows, write_plan
from tests.xl.sheets.test_plant import PLAN


def test_a_new_order_is_dated_from_the_yellow_cells(plant):
    book = plant()
    write_plan(book, PLAN)
    sheet = book.sheets["Promises"]
    sheet["C3:D3"].value = ["bolt", 500]
    table = rows(sheet)[4:]
    actions.promise(book).write(book)
    assert sheet["B4"].value.startswith("500 of Bolt can be ready on Mon 1 Mar 2027 at 05:00")
    assert rows(sheet)[4:] == table


def test_what_is_wrong_with_an_enquiry_is_named_at_its_cells(plant):
    book = plant()
    with pytest.raises(Refusal, match="Click Optimise first"):
        actions.promise(book)
    write_plan(book, PLAN)
    book.sheets["Promises"]["C3:D3"].value = ["Washer", "lots"]
    with pytest.raises(Refusal, match=r'Promises!C3: "Washer" is not.*\nPromises!D3: The quantity'):
        actions.promise(book)


def test_no_date_is_given_on_a_plan_that_misses_an_order(plant):
    book = plant()
    write_plan(book, PLAN[:2])
    with pytest.raises(Refusal, match="Re-plan"):
        actions.promise(book, options=actions.Options(product="Nut", quantity=1))
