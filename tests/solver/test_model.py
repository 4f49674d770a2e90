import pickle

import pandas as pd
import pytest

from pcsched import InputError, Problem, Settings, score
from tests.paper_case import TABLE_2, paper_problem, paper_products
from tests.solver.problems import MONDAY, shop


def places(make):
    with pytest.raises(InputError) as caught:
        make()
    return {(fault.name, fault.row, fault.column) for fault in caught.value.faults}


def test_columns_are_found_in_any_order_and_case():
    table = paper_products().iloc[:, ::-1].rename(columns=str.upper).assign(Notes="x")
    assert score(paper_problem(products=table), TABLE_2).fitness == 3670.12


def test_all_faults_are_reported_together_with_their_places():
    products = {
        "A": {"Cost": -1, "Price": None, "Late penalty": 5},
        "B": {"Labour": "long", "After": "Z", "Deadline": MONDAY},
        "C": {"Min units": 3, "Max units": 2, "Material": float("inf")},
        "C ": {"Max units": 1.5},
    }
    table = pd.DataFrame({"A": [-2], "Q": [1]}, index=["R"])
    rules = {"frozen": ["A", "Z"], "resources": {"Paint": 1}, "shifts": [(7, 0, 8)]}
    assert places(lambda: shop(products, profit_weight=None, changeovers=table, **rules)) == {
        ("ProfitWeight", None, None),
        ("Products", 0, "Cost"),
        ("Products", 0, "Price"),
        ("Products", 0, "Late penalty"),
        ("Products", 1, "Labour"),
        ("Products", 1, "After"),
        ("Products", 1, "Deadline"),
        ("Products", 2, "Min units"),
        ("Products", 2, "Material"),
        ("Products", 3, "Product"),
        ("Products", 3, "Max units"),
        ("Changeovers", 0, None),
        ("Changeovers", None, "Q"),
        ("Changeovers", 0, "A"),
        ("Frozen", 1, None),
        ("Resources", 0, "Resource"),
        ("Shifts", 0, "Weekday"),
        ("Shifts", None, None),
    }


def test_dates_without_a_start_date_are_one_fault():
    products = {name: {"Deadline": MONDAY} for name in "ABC"}
    assert places(lambda: shop(products)) == {("Products", 0, "Deadline")}


@pytest.mark.parametrize("column", ["Product", "Material (kg)"])
def test_a_missing_column_is_named(column):
    with pytest.raises(InputError, match=f'no "{column.split()[0]}" column'):
        Problem(paper_products().drop(columns=column))


def test_settings_check_themselves():
    assert Settings(method=" GA ", time_limit=None) == Settings(method="ga", time_limit=10)
    assert places(lambda: Settings(method="best", mutation_rate=2, population=1)) == {
        (name, None, None) for name in ("Method", "MutationRate", "Population")
    }


def test_an_error_survives_the_trip_from_a_worker():
    with pytest.raises(InputError) as caught:
        Settings(seed=-1)
    assert pickle.loads(pickle.dumps(caught.value)).faults == caught.value.faults
