"""Letting a result sheet say by itself that an input has changed since it was made.

A hidden sheet keeps a copy of the inputs. A name compares it with the inputs as they are, and
gives the copy's fingerprint while they agree. Each result sheet has a formula that looks for the
fingerprint of the inputs that it was made from. Excel does the rest, with no macro.
"""

import hashlib
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from pcsched_xl.excel.native import quoted
from pcsched_xl.excel.port import Rows
from pcsched_xl.sources import Source
from pcsched_xl.xlsx.address import Area
from pcsched_xl.xlsx.values import ERRORS, UNCALCULATED

BASIS, CHANGED = "PCSched_Basis", "changed"
NOTICE = "Out of date: an input has changed since this sheet was made."
ABOUT = "A copy of the inputs, by which the result sheets tell that one has changed."
FIRST_ROW = 3
_MOST_COPIED = 200_000  # cells of one table; of a larger one, only the sum is watched
_ERRORS = {*ERRORS, UNCALCULATED, "#SPILL!", "#CALC!", "#UNKNOWN!"}
_NOTICE_FORMULA = re.compile(rf'=IF\({BASIS}="(\w+)"')


@dataclass(frozen=True)
class Basis:
    sources: Sequence[Source]

    @cached_property
    def fingerprint(self) -> str:
        contents = [(source.name, source.rows) for source in self.sources if source.rows]
        return hashlib.sha256(repr(contents).encode()).hexdigest()[:12]

    def copies(self) -> Iterator[tuple[Source, Area | None]]:
        """Where on the hidden sheet each source's copy goes, if it has one."""
        row = FIRST_ROW
        for source in self.sources:
            rows = source.rows
            if rows and len(rows) * len(rows[0]) <= _MOST_COPIED:
                yield source, Area(row, 2, len(rows), len(rows[0]))
                row += len(rows)
            else:
                yield source, None

    def blocks(self) -> Iterator[tuple[Area, Rows]]:
        for source, area in self.copies():
            if area:
                yield Area(area.row, 1), [[source.name]]
                yield area, [[None if _is_error(v) else v for v in row] for row in source.rows]

    def formula(self, sheet: str) -> str:
        """For the name, given the hidden sheet."""
        tests = [test for source, copy in self.copies() for test in _tests(source, copy, sheet)]
        return f'IFERROR(IF(AND({",".join(tests)}),"{self.fingerprint}","{CHANGED}"),"{CHANGED}")'

    @property
    def notice(self) -> str:
        """The formula for a sheet that is made from these inputs."""
        return f'=IF({BASIS}="{self.fingerprint}","",{quoted(NOTICE)})'


def notice_value(formula: object, fingerprint: str) -> str | None:
    """What a sheet's notice shows while the name gives `fingerprint`. None for any other cell."""
    match = _NOTICE_FORMULA.match(str(formula))
    return None if match is None else "" if match[1] == fingerprint else NOTICE


def _is_error(value: object) -> bool:
    return isinstance(value, str) and value in _ERRORS


def _tests(source: Source, copy: Area | None, sheet: str) -> Iterator[str]:
    name, spot, named, rows = source
    if spot is None:
        if not named:
            yield f"ISERROR(ROWS({name}))"
        return
    single = spot.area[2:] == (1, 1) and copy is not None and copy[2:] == (1, 1)
    if named and spot.area.rows > 1:
        # LibreOffice cannot work out a name that stands for an Excel table.
        yield f"IFERROR(ROWS({name})={spot.area.rows},TRUE)"
    if not rows:
        return
    cells = spot.area._replace(rows=len(rows), columns=len(rows[0])).reference(spot.name)
    cells = name if named and single else cells
    errors = [value for row in rows for value in row if _is_error(value)]
    if errors and copy is None:
        return
    if errors:
        # Text that merely reads like an error cannot be told from one here, so both count as blank.
        cells = f'IF(ISERROR({cells}),"",{cells})'
        for text in sorted(set(errors)):
            cells = f'SUBSTITUTE({cells},{quoted(text)},"")'
    if copy is None:
        total = math.fsum(value for row in rows for value in row if type(value) is float)
        yield f"ABS(SUM({cells})-({total:.15G}))<={abs(total) * 1e-12 + 1e-9:.3G}"
    elif single:
        # EXACT, because = takes a blank for a zero, and "no limit" is not a limit of 0.
        yield f"EXACT({cells},{copy.reference(sheet)})"
    else:
        yield f'SUMPRODUCT(1-EXACT({cells}&"",{copy.reference(sheet)}&""))=0'
