"""How large a workbook may be. Each limit is checked before the memory is spent."""

MEGABYTE = 2**20

FILE_BYTES = 200 * MEGABYTE
UNPACKED_BYTES = 500 * MEGABYTE
PARTS = 20_000
# Cells and rows on the sheets that we read. Other sheets are copied without being parsed.
CELLS = 6_000_000
TEXTS = 2_000_000
# What may be held as an XML tree, which takes many times the size of its text.
TREE_BYTES = 50 * MEGABYTE
TREE_TAGS = 1_500_000

# Excel's own limits.
ROWS = 1_048_576
COLUMNS = 16_384
CELL_TEXT = 32_767
