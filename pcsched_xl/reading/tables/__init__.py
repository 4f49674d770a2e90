"""The one way from a block of cells, in a workbook or a file, to a table of clean columns."""
