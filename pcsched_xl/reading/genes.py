"""Reading a sequence of products: the Chromosome row, a formula's argument or a command line."""

from collections.abc import Iterable, Sequence

import xlwings as xw

from pcsched import Fault, Problem
from pcsched.model.fields import MAX_PLAN_UNITS
from pcsched.model.genes import find_genes, surviving_genes, write_genes
from pcsched.model.problem import checked
from pcsched_xl.inputs import Inputs
from pcsched_xl.notices import Place, Refusal
from pcsched_xl.reading.cells import Cells
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.labels import Directory, parse_name
from pcsched_xl.reading.parsing.text import Unreadable, is_blank
from pcsched_xl.reading.parsing.values import require_value

NO_PLAN = "There is no plan in the workbook yet. Optimise, or type one in the Chromosome row."
_RANGES = ("Chromosome", "ChromosomeRest")


def read_genes(
    values: Iterable[object], problem: Problem, places: Sequence[Place] = ()
) -> list[str]:
    """The products that these values name. One value may hold several, as "P1, P2" or "3 1 2" do.

    Blanks and zeros are skipped. Raises `Refusal`, naming `places` or else the positions.
    """
    directory, findings = Directory(problem.names), Findings()
    genes: list[str] = []
    origins: list[Place] = []
    for position, value in enumerate(values):
        if is_blank(value):
            continue
        place = places[position] if places else Place(words=f"Position {position + 1}")
        try:
            require_value(value)
            found = _split(parse_name(value), directory)
        except Unreadable as error:
            findings.error(place, f"This part of the plan {error}")
            continue
        genes += found
        origins += [place] * len(found)
    faults: list[Fault] = []
    work = checked(problem).work
    rows = find_genes(genes, work, "Chromosome", faults)
    for fault in faults:
        findings.error(origins[fault.row or 0], fault.message)
    findings.refuse_if_any()
    return list(write_genes(rows, work))


def known_genes(values: Iterable[object], problem: Problem) -> list[str]:
    """Like `read_genes`, but passes over whatever names no product, as an old plan's may not."""
    directory = Directory(problem.names)
    genes = [
        gene
        for value in values
        if isinstance(value, str | int | float)
        for gene in _split(parse_name(value), directory)
    ]
    work = checked(problem).work
    return list(write_genes(surviving_genes(genes, work), work))


def read_chromosome(book: xw.Book, inputs: Inputs) -> list[object]:
    """The plan as typed, blanks included. Raises `Refusal` at the cells that it cannot use.

    A plan too long for the Chromosome row goes on in the column ChromosomeRest.
    """
    findings = Findings()
    names = Names(Cells(book), findings)
    names.look_up(_RANGES)
    findings.refuse_if_any()
    if names.area(_RANGES[0]) is None:
        raise Refusal(NO_PLAN)
    typed: list[object] = []
    places: list[Place] = []
    for area in filter(None, map(names.area, _RANGES)):
        grid = names.cells.grid(area, most_rows=MAX_PLAN_UNITS)
        if len(grid.rows) > 1 and grid.width > 1:
            raise Refusal([area.place.notice("Chromosome must be one row or one column.")])
        typed += [value for row in grid.rows for value in row]
        places += [grid.place(row, at) for row in range(len(grid.rows)) for at in range(grid.width)]
    read_genes(typed, inputs.problem, places)
    return typed


def _split(text: str, directory: Directory) -> list[str]:
    if text in directory:
        return [directory.spell(text)]
    genes: list[str] = []
    for part in directory.split(text):
        words = part.split()
        several = part not in directory and all(w.isdigit() or w in directory for w in words)
        genes += map(directory.spell, words) if several else [part]
    return genes
