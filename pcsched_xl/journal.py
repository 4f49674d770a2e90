"""What one spell of writing replaces in a workbook, from which Undo is made."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class HeldPlan(NamedTuple):
    """The genes in the Plan sheet's rows, and the text of the hidden Last plan if there is one."""

    genes: Sequence[str] = ()
    last: str | None = None


@dataclass
class Journal:
    """`before` has the state of each input from before its first change, by its range's name.

    `genes` are those of a plan that was written, and `last` what is now remembered of it.
    """

    before: dict[str, Any] = field(default_factory=dict)
    genes: Sequence[str] | None = None
    last: str | None = None
