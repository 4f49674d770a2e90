"""Compile every loop but the annealer's into the cache: `python -m pcsched.precompile`.

The first search starts this beside its own compiling, so that no later one has to wait.
"""

import numpy as np

from pcsched.bound.relaxation import Prices
from pcsched.model.numeric import arrays_of
from pcsched.model.reach import find_reach
from pcsched.search.local import tabu
from pcsched.search.local.graph import new_board
from pcsched.search.local.tables import build_tables
from pcsched.search.proving import load_bounds
from pcsched.solving import smallest_problem


def main() -> None:
    arrays, genes = arrays_of(smallest_problem()), np.zeros(1, np.int64)
    load_bounds()
    tables = build_tables(arrays, find_reach(arrays), Prices(np.zeros(1), 0.0))
    tabu.search(tables, new_board(tables, genes, 1, 0), 0)


if __name__ == "__main__":
    main()
