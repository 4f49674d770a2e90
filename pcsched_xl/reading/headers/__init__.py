"""Header rows: what each table's columns are called, and which column is which."""

from pcsched_xl.reading.headers.finding import HEADER_DEPTH
from pcsched_xl.reading.headers.shapes import meaning, near_miss

__all__ = ["HEADER_DEPTH", "meaning", "near_miss"]
