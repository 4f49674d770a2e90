"""Looking up PCSched's own named ranges, and no others: a stranger's broken name cannot hurt."""

import re
from collections.abc import Iterable

from pcsched_xl.notices import Place
from pcsched_xl.ranges import TABLES
from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.parsing.text import quote
from pcsched_xl.reading.references import Target, evaluate, table_area

_MEND = "Put it right under Formulas > Name Manager."
_LONGEST_CHAIN = 5


class Names:
    """What each of some names stands for. `broken` are those that exist but cannot be used."""

    def __init__(self, cells: Cells, findings: Findings) -> None:
        self.cells = cells
        self.targets: dict[str, Target] = {}
        self.broken: set[str] = set()
        self._findings = findings

    def look_up(self, names: Iterable[str], *, tables: bool = False) -> None:
        """Resolve these names. With `tables`, an Excel table of the same name will do too."""
        for name in names:
            target = self._resolve(name, name, _LONGEST_CHAIN)
            if target is None and tables and name not in self.broken:
                target = table_area(name, self.cells)
            if target is not None:
                self.targets[name] = target

    def look_up_tables(self, names: Iterable[str] = TABLES) -> None:
        """Many a workbook has a Stock of its own. It can be ours only beside Components."""
        for name in names:
            if name != "Stock" or "Components" in self.targets:
                self.look_up([name], tables=True)

    def exists(self, name: str) -> bool:
        """Whether the whole workbook has this name, whatever it stands for."""
        return any(not each.is_local for each in self.cells.port.definitions(name))

    def area(self, name: str) -> Region | None:
        target = self.targets.get(name)
        return target if isinstance(target, Region) else None

    def place(self, name: str) -> Place:
        area = self.area(name)
        return area.place if area else Place()

    def others(self, name: str) -> list[Region]:
        """The areas of all the other names, but for one such as Tools on a column of this one."""
        own, areas = self.area(name), map(self.area, self.targets.keys() - {name})
        return [area for area in areas if area and not (own and area.meets(own))]

    def _resolve(self, name: str, ours: str, chain: int) -> Target | None:
        found = self.cells.port.definitions(name)
        # The workbook's own definition, or else those that belong to single sheets.
        found = [each for each in found if not each.is_local] or found
        if not found:
            return None
        formulas = list(dict.fromkeys(each.formula.removeprefix("=") for each in found))
        if len(formulas) > 1:
            return self._break(
                ours,
                f"The name {name} is on more than one sheet ({formulas[0]} and {formulas[1]}). "
                "Keep one of them, under Formulas > Name Manager.",
            )
        formula = formulas[0]
        if "#REF!" in formula:
            return self._break(ours, f"The name {name} points at deleted cells (#REF!). {_MEND}")
        target = evaluate(formula, self.cells)
        if target is None and chain and re.fullmatch(r"[^\W\d][\w.]*", formula):
            target = self._resolve(formula, ours, chain - 1)
        if target is None and (spot := self.cells.port.calculated(found[0].title)):
            target = Region.at(*spot)
        if target is None and ours not in self.broken:
            self._break(
                ours,
                f"The name {name} stands for {quote('=' + formula)}, but must be a plain value "
                f"or one block of cells in this workbook. {_MEND}",
            )
        return target

    def _break(self, name: str, message: str) -> Target | None:
        self.broken.add(name)
        self._findings.error(Place(words=self.cells.file or ""), message)
        return None
