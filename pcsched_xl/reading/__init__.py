"""The one reader, for the buttons, the worksheet functions and the command line.

No messy value gets past it: what it cannot read for certain it refuses, naming the cell.
"""

from pcsched_xl.inputs import Inputs
from pcsched_xl.reading.exports import read_table, read_tables
from pcsched_xl.reading.genes import known_genes, read_chromosome, read_genes
from pcsched_xl.reading.own_tables import table_layout
from pcsched_xl.reading.workbook import read_inputs

__all__ = [
    "Inputs",
    "known_genes",
    "read_chromosome",
    "read_genes",
    "read_inputs",
    "read_table",
    "read_tables",
    "table_layout",
]
