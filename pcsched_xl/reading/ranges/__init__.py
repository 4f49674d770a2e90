"""The named ranges: single cells, short lists, the matrix, and how each grows."""
