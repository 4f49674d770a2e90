"""An edited plan, listed again for its crews.

Work that an edit puts off keeps its place in the list, and so keeps its people from what is ready.
No shop would let them stand, so an edit is not judged by that.
"""

from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from pcsched.bound.relaxation import Prices
from pcsched.model.arrays import Arrays
from pcsched.model.domains import find_domains
from pcsched.model.types import Ints
from pcsched.scoring.population import score_population, stack
from pcsched.search.local.improve import Improver

_BUILT: WeakKeyDictionary[Arrays, Improver] = WeakKeyDictionary()


def relisted(arrays: Arrays, plans: Sequence[Ints]) -> list[Ints]:
    """Each plan of orders as it is, or with idle crews taking what is ready if that is better."""
    if not (arrays.crews.names and arrays.work.has_orders and len(plans)):
        return list(plans)
    if arrays not in _BUILT:
        own = replace(arrays)  # or the value would keep its key alive
        any_job = replace(find_domains(own), most=np.ones(own.size, np.int64))
        _BUILT[arrays] = Improver(own, any_job, Prices(np.zeros(own.size), 0.0))
    if not _BUILT[arrays].rules.listed:
        return list(plans)
    both = [*plans, *map(_BUILT[arrays].filled, plans)]
    places = score_population(arrays, stack(both)).ranking().argsort().reshape(2, -1)
    return [both[at + len(plans) * which] for at, which in enumerate(places.argmin(axis=0))]
