"""Random numbers from the state's own generator, so threads never share one."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pcsched.compiler import inlined
from pcsched.search.local.state import Lane, State

_STEP, _MIX = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9)
_HALF = np.uint64(32)
_EXPONENTIAL = -np.log((np.arange(1024) + 0.5) / 1024)


class Generating(Protocol):
    @property
    def random(self) -> NDArray[np.uint64]: ...


@inlined
def below(state: Generating, count: int) -> int:
    """A whole number from 0 to count - 1."""
    # The ufuncs wrap around in plain Python too, where the operators would warn.
    bits = state.random[0] = np.add(state.random[0], _STEP)
    bits = np.multiply(bits ^ (bits >> _HALF), _MIX)
    bits = np.multiply(bits ^ (bits >> _HALF), _MIX)
    return np.int64(((bits >> _HALF) * np.uint64(count)) >> _HALF)  # type: ignore[return-value]


@inlined
def uniform(state: State) -> float:
    return below(state, 1024) * (1 / 1024)


@inlined
def happens(state: State, chance: float) -> bool:
    return uniform(state) < chance


@inlined
def exponential(state: State) -> float:
    return _EXPONENTIAL[below(state, 1024)]


@inlined
def batch(state: State, most: int) -> int:
    """From 1 to `most`: often one unit, and else a few, any number or all of them."""
    kind = below(state, 8)
    if kind < 3:
        return 1
    return most if kind == 7 else 1 + below(state, most if kind == 6 else min(most, 4))


@inlined
def distance(state: State, lane: Lane) -> int:
    """From 1 up: mostly a few positions, now and then the length of the line."""
    scale, length = below(state, 8), lane.end - lane.head
    return 1 + below(state, length if scale == 7 else min(length, 2 << scale))
