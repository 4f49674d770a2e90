"""The case study of Dao and Marian (World Congress on Engineering, 2011)."""

from importlib.resources import files
from typing import Any

import pandas as pd

from pcsched.model.fields import PROBLEM_CELLS
from pcsched.model.problem import Problem

# fmt: off
TABLE_2 = (
    49, 30, 6, 18, 46, 2, 40, 47, 11, 45, 7, 4, 34, 2, 20, 31, 30, 14, 28, 46, 30, 49, 9, 8, 13,
    43, 19, 9, 26, 2, 28, 45, 16, 25, 37, 39, 3, 50, 7, 7, 9, 46, 9, 5, 22, 9, 20, 32, 20, 9,
)
"""The chromosome that the paper uses to explain the cut."""
# fmt: on


def products() -> pd.DataFrame:
    """The paper's Table 1, with the errors of its scan mended."""
    with files("pcsched").joinpath("paper-products.csv").open(encoding="utf-8") as table:
        return pd.read_csv(table)


def problem() -> Problem:
    limits: dict[str, Any] = {field.keyword: field.paper for field in PROBLEM_CELLS}
    return Problem(products(), **limits)
