"""Reading a sequence of genes: the Chromosome row, a formula's argument or a command line."""

from collections.abc import Iterable, Sequence

import xlwings as xw

from pcsched import Fault, Problem
from pcsched.analysis.remembering import surviving_plan
from pcsched.model.fields import MAX_PLAN_UNITS
from pcsched.model.genes import find_genes, write_genes
from pcsched.model.problem import checked
from pcsched_xl.inputs import Inputs
from pcsched_xl.notices import Place, Refusal
from pcsched_xl.reading.cells import Cells, Region
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.names import Names
from pcsched_xl.reading.parsing.labels import Directory, parse_name, spell_genes
from pcsched_xl.reading.parsing.text import Unreadable, is_blank, is_error
from pcsched_xl.reading.parsing.values import require_value

NO_PLAN = "There is no plan in the workbook yet. Optimise, or type one in the Chromosome row."
_RANGES = ("Chromosome", "ChromosomeRest", "ChromosomeLines")


def read_genes(
    values: Iterable[object], problem: Problem, places: Sequence[Place] = ()
) -> list[str]:
    """The genes that these values name: each a job, or job@line where there are lines.

    One value may hold several, as "P1, P2" or "3 1 2" do. Blanks and zeros are skipped.
    Raises `Refusal`, naming `places` or else the positions.
    """
    jobs, lines, findings = Directory(problem.names), Directory(problem.line_names), Findings()
    genes: list[str] = []
    origins: list[Place] = []
    for position, value in enumerate(values):
        if is_blank(value):
            continue
        place = places[position] if places else Place(words=f"Position {position + 1}")
        try:
            require_value(value)
            found = spell_genes(parse_name(value), jobs, lines)
        except Unreadable as error:
            findings.error(place, f"This part of the plan {error}")
            continue
        genes += found
        origins += [place] * len(found)
    faults: list[Fault] = []
    work = checked(problem).work
    known = find_genes(genes, work, "Chromosome", faults)
    for fault in faults:
        findings.error(origins[fault.row or 0], fault.message)
    findings.refuse_if_any()
    return list(write_genes(known, work))


def known_genes(values: Iterable[object], problem: Problem) -> list[str]:
    """Like `read_genes`, but passes over what can no longer be made, as in an old plan."""
    return list(surviving_plan(problem, spelled_genes(values, problem)))


def spelled_genes(values: Iterable[object], problem: Problem) -> list[str]:
    """The genes in these values, unchecked. The last plan's keep the names that it gave them."""
    jobs, lines = Directory(problem.names), Directory(problem.line_names)
    texts = [parse_name(value) for value in values if isinstance(value, str | int | float)]
    if problem.last_plan and problem.last_plan.genes == tuple(texts):
        return texts
    return [gene for text in texts for gene in spell_genes(text, jobs, lines)]


def read_chromosome(book: xw.Book, inputs: Inputs) -> list[object]:
    """The plan as typed, blanks included. Raises `Refusal` at the cells that it cannot use."""
    typed, places = typed_plan(book, inputs.problem)
    read_genes(typed, inputs.problem, places)
    return typed


def plan_as_typed(book: xw.Book) -> list[str]:
    """The plan's genes as text, whatever the state of the tables."""
    try:
        return [parse_name(gene) for gene in typed_plan(book, None)[0] if _is_name(gene)]
    except Refusal:
        return []


def typed_plan(book: xw.Book, problem: Problem | None) -> tuple[list[object], list[Place]]:
    """The plan's cells, unchecked, and the place of each. Raises `Refusal` if there are none.

    A job over a line in the ChromosomeLines row comes as job@line. A plan too long for the
    Chromosome row goes on in the column ChromosomeRest.
    """
    findings = Findings()
    names = Names(Cells(book), findings)
    names.look_up(_RANGES if problem is None or problem.line_names else _RANGES[:2])
    findings.refuse_if_any()
    row, rest, under = map(names.area, _RANGES)
    if row is None:
        raise Refusal(NO_PLAN)
    cells = _cells(row, names)
    for at, (line, place) in _cells(under, names).items() if under else ():
        job = cells.get(at, (None, place))[0]
        if _is_name(job) and _is_name(line) and not _has_line(job, problem):
            cells[at] = f"{parse_name(job)}@{parse_name(line)}", cells[at][1]
        elif not is_blank(job) and is_error(line):
            cells[at] = line, place
    found = [*cells.values(), *(_cells(rest, names).values() if rest else ())]
    return [value for value, _ in found], [place for _, place in found]


def _cells(area: Region, names: Names) -> dict[int, tuple[object, Place]]:
    """The values in a row or a column, by how far along it they are."""
    grid = names.cells.grid(area, most_rows=MAX_PLAN_UNITS)
    if len(grid.rows) > 1 and grid.width > 1:
        raise Refusal([area.place.notice("Chromosome must be one row or one column.")])
    return {
        number - area.top + at: (value, grid.place(row, at))
        for row, (number, values) in enumerate(zip(grid.numbers, grid.rows, strict=True))
        for at, value in enumerate(values)
    }


def _is_name(value: object) -> bool:
    return isinstance(value, str | int | float) and not (
        is_blank(value) or is_error(value) or value == 0
    )


def _has_line(job: object, problem: Problem | None) -> bool:
    """Whether a line was typed with the job, which then outranks the row of lines."""
    text = parse_name(job)
    return "@" in text and (problem is None or text not in problem.names)
