"""Master tables: rows that no order uses, stock below zero, and changeovers for any product."""

import pandas as pd
import pytest

from pcsched import InputError, Problem, score


def table(headers, *rows):
    return pd.DataFrame(rows, columns=headers.split(","))


def orders(*products):
    return table("Order,Product,Quantity", *((f"W{name}", name, 1) for name in products))


ITEMS = table("Product,Labour,Family", ("A", 1, "F"), ("B", 1, "F"), ("C", 1, None))


def test_a_faulty_row_is_checked_again_by_replace():
    products = table("Product,Labour,On hand", ("Old", -1, 0), ("A", 1, -5))
    problem = Problem(products, orders=orders("A"))
    assert [(fault.row, fault.column) for fault in problem.warnings] == [
        (1, "On hand"),
        (0, "Labour"),
    ]
    assert list(score(problem, ["WA"]).finish) == [1]
    with pytest.raises(InputError, match="row 1: Labour is -1"):
        problem.replace(orders=orders("A", "Old"))


def test_without_orders_every_row_counts():
    with pytest.raises(InputError, match="Labour is -1"):
        Problem(table("Product,Cost,Price,Labour,Material", ("A", 1, 2, 1, 0), ("B", 1, 2, -1, 0)))


def test_lines_that_no_order_needs_do_not_count_towards_the_limit():
    names = [f"L{number}" for number in range(250)]
    rows = [("A", "L7", 1), *(("B", name, 1) for name in names)]
    routes, lines = table("Product,Line,Labour", *rows), pd.DataFrame({"Line": names})
    assert Problem(ITEMS, orders=orders("A"), routes=routes, lines=lines).line_names == ("L7",)


@pytest.mark.parametrize(
    ("genes", "hours"),
    [("ABC", [0, 1, 3]), ("BAC", [0, 4, 2]), ("CBA", [0, 5, 4]), ("CAB", [0, 4, 1])],
)
def test_a_star_is_any_product_and_yields_to_a_name(genes, hours):
    rows = ("*", "*", 5), ("*", "A", 4), ("*", "C", 3), ("A", "*", 2), ("A", "F", 1)
    problem = Problem(ITEMS, orders=orders(*"ABC"), changeovers=table("From,To,Hours", *rows))
    plan = score(problem, [f"W{name}" for name in genes])
    assert (plan.schedule["Changeover"].tolist(), problem.format) == (hours, 3)
