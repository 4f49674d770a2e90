"""The one shape that xlwings' lists of sheets, charts, tables and books share."""

from collections.abc import Iterator, Sequence
from typing import Any


class Collection:
    """Items are found by name, in any letter case, or by number from 1."""

    def __init__(self, items: Sequence[Any], parent: Any = None) -> None:
        self.api, self.parent = items, parent

    def __call__(self, key: int | str) -> Any:
        for number, item in enumerate(self.api, 1):
            if key == number or (isinstance(key, str) and key.lower() == item.name.lower()):
                return item
        raise KeyError(key)

    def __len__(self) -> int:
        return len(self.api)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.api)

    def __contains__(self, key: int | str) -> bool:
        try:
            self(key)
        except KeyError:
            return False
        return True
