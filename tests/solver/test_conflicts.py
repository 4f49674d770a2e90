import pandas as pd
import pytest

from pcsched import Settings, solve
from tests.paper_case import paper_problem
from tests.solver.problems import MONDAY, plant, shop

FIRM = {"Min units": 1, "Max units": 1}
DAY = FIRM | {"Labour": 20, "Deadline": 1, "Return after": 0}


@pytest.mark.parametrize("method", ["auto", "ga", "paper"])
def test_too_little_labour_for_the_variety(method):
    result = solve(paper_problem(labour_available=30), Settings(method=method))
    assert (result.status, result.plan) == ("infeasible", None)
    assert result.reasons == (
        "MinDistinct is 20, but one unit each of the 20 quickest products would take at least "
        "77 h of labour, and LabourAvailable allows only 30 h: 47 h short.",
    )


@pytest.mark.parametrize(
    ("products", "rules", "words"),
    [
        (
            {"A": FIRM | {"After": "B"}, "B": {"After": "C"}, "C": {"After": "A"}},
            {},
            "B after C after A after B",
        ),
        ({"A": {"After": "B"}, "B": {"After": "A"}, "C": {}}, {"min_distinct": 2}, "in a cycle"),
        ({"A": {}}, {"min_distinct": 2}, "only 1 product can be made"),
        ({"A": {"Min units": 12}}, {}, "at least 12 slots, and Slots allows only 9: 3 short"),
        ({"A": {"Min units": 3, "Ink": 2}}, {"resources": {"Ink": 5}}, "6 of Ink"),
        ({"A": FIRM | {"After": "B"}, "B": {"Max units": 0}}, {}, "B, but its Max units is 0"),
        ({"A": {"Max units": 1}}, {"frozen": "AA"}, "Frozen start breaks Max units"),
        ({"A": {"After": "B"}, "B": {}}, {"frozen": "AB"}, "Frozen start breaks After"),
        ({"A": {"After": "B"}, "B": {"Min units": 2}}, {"frozen": "BA"}, "Frozen holds 1 of it"),
        ({"A": {}}, {"frozen": "AAA", "labour_available": 2}, "labour to 3 h"),
        ({"A": DAY | {"Labour": 30}}, {"allow_returns": False}, "6 h too late"),
        ({"A": DAY, "B": DAY}, {"allow_returns": False}, "40 h, but the line works only 24 h"),
    ],
)
def test_the_conflict_is_named(products, rules, words):
    result = solve(shop(products, slots=9, **rules))
    assert result.status == "infeasible"
    assert words in " ".join(result.reasons)


def test_limits_that_conflict_only_together():
    products = {"A": {"Labour": 9}, "B": {"Material": 9}, "C": {"Labour": 5, "Material": 5}}
    result = solve(shop(products, min_distinct=2, labour_available=9, material_available=9))
    assert result.status == "infeasible"
    assert (
        "MinDistinct (2), LabourAvailable (9 h) and MaterialAvailable (9 kg)" in result.reasons[0]
    )
    assert "at least 10 h of labour" in result.reasons[1]


def test_a_cycle_among_optional_products_only_leaves_them_out():
    result = solve(shop({"A": {"After": "B"}, "B": {"After": "A"}, "C": {}}, slots=1))
    assert result.plan.sequence == ("C",)
    assert "A and B cannot be made" in result.notes[0]


def test_what_is_not_proven_is_unknown():
    """Each product has a quick partner, which hides from the bound that pairs must be left."""
    names = [f"P{i}" for i in range(20)]
    hours = [[1 if i // 2 == j // 2 else 9 for j in range(20)] for i in range(20)]
    problem = shop(
        dict.fromkeys(names, FIRM),
        changeovers=pd.DataFrame(hours, names, names),
        labour_available=60,
    )
    result = solve(problem, Settings(generations=0, population=2))
    assert (result.status, result.plan) == ("unknown", None)
    assert "would take labour to" in " ".join(result.reasons)


SHIFT = {"Quantity": 20, "Deadline": 1, "Return after": 0}
"""An order that takes 20 hours of the 24 that there are before it comes back."""


@pytest.mark.parametrize(
    ("orders", "more", "words"),
    [
        (
            {"A": SHIFT, "B": SHIFT, "C": {}},
            {"products": {"A": {"Lines": "Saw"}, "B": {"Lines": "Saw"}}},
            "A and B must be made (Firm) by the end of 2027-03-01, because AllowReturns is FALSE. "
            "That takes at least 40 h that only Saw can do, but it works only 24 h by then.",
        ),
        (
            {"A": SHIFT, "B": SHIFT, "C": SHIFT},
            {},
            "60 h that only Saw and Press can do, but together they work only 48 h",
        ),
        (
            {"A": SHIFT, "B": SHIFT},
            {"products": {"A": {"Tool": "M7"}, "B": {"Tool": "M7"}}},
            "40 h with the tool M7. There is one of it, and it can be used for only 24 h",
        ),
        (
            {"A": SHIFT},
            {"routes": [("A", 1, "Saw", 1), ("A", 2, "Press", 0.5)]},
            "A must be made (Firm), but even if made as early as it can be, on Press, it is "
            "finished 6 h too late",
        ),
        (
            {"A": SHIFT},
            {"shifts": [(0, 6, 14, "Saw"), (0, 0, 10), (1, 0, 10)]},
            "on Press, it is finished 10 h too late",
        ),
        (
            {"A": SHIFT | {"Quantity": 12}, "B": SHIFT | {"Quantity": 11}},
            {
                "products": {
                    "A": {"Tool": "M7", "Lines": "Saw"},
                    "B": {"Tool": "M7", "Lines": "Press"},
                },
                "lines": {"Saw": {"Set up for": "B"}, "Press": {}},
                "changeover_hours": 2,
            },
            "There would be a plan if A and B did not have to take turns with the tool M7.",
        ),
        (
            {"A": {"Quantity": 9}, "B": {"Quantity": 9, "Firm": False}, "C": {"After": "B"}},
            {"labour_available": 15},
            "The 3 orders that must be made (Firm, After) would take at least 19 h of labour",
        ),
        (
            {"A": {}, "B": {"Firm": False}},
            {"min_distinct": 2},
            'only 1 product can be made. The objective "on time" makes only what is firm.',
        ),
        ({"A": {"After": "B"}, "B": {}}, {"frozen": ["A@Saw"]}, "Frozen start breaks After: A"),
    ],
)
def test_a_plants_conflict_names_its_line_tool_or_rule(orders, more, words):
    rules = {"lines": ["Saw", "Press"], "allow_returns": False, "start_date": MONDAY} | more
    result = solve(plant(orders, **rules), Settings(generations=0))
    assert result.status == "infeasible"
    assert words in " ".join(result.reasons)
