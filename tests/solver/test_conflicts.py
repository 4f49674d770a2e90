import pandas as pd
import pytest

from pcsched import Settings, solve
from tests.paper_case import paper_problem
from tests.solver.problems import shop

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
