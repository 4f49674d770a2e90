"""Array types, and the slack that comparisons of float sums allow."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

EPS = 1e-9
NO_GENE = -1
"""Pads the end of a chromosome that is shorter than the others in its population."""
