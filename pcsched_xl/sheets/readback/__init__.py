"""Check data: the inputs read back in the planner's words, for the sheet and the terminal."""

from pcsched_xl.sheets.readback.page import write_readback
from pcsched_xl.sheets.readback.telling import Readback

__all__ = ["Readback", "write_readback"]
