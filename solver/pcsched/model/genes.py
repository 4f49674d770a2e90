"""Reading a sequence: each gene is a product's name or its row number."""

import re
from collections.abc import Iterable, Sequence

from pcsched.model.faults import Fault
from pcsched.model.values import as_name, is_blank

_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")
_ZERO = re.compile(r"0+(\.0+)?")
_ROW = re.compile(r"([0-9]{1,9})(\.0+)?")


def find_genes(
    genes: Iterable[object], names: Sequence[str | None], source: str, faults: list[Fault]
) -> list[int]:
    """The products' rows from 0. Blanks and zeros are skipped; unknown genes go to `faults`."""
    row_of = {name: row for row, name in enumerate(names) if name is not None}
    numbered = not any(_NUMBER.fullmatch(name) for name in row_of)
    rows = []
    for position, gene in enumerate(genes):
        if is_blank(gene):
            continue
        text = as_name(gene)
        number = _ROW.fullmatch(text)
        if text in row_of:
            rows.append(row_of[text])
        elif _ZERO.fullmatch(text):
            continue
        elif number and numbered and int(number[1]) <= len(names):
            rows.append(int(number[1]) - 1)
        else:
            message = f'"{text}" is not in the product table.'
            if number and numbered:
                message += f" Row numbers run from 1 to {len(names)}."
            elif number:
                message += " Some products are named by numbers, so row numbers cannot be used."
            faults.append(Fault(message, source, position))
    return rows
