"""PCSched's spreadsheet side: workbooks, buttons, worksheet functions and the command line.

Its public surface is the `pcsched` command, the ribbon and the worksheet functions. Programs use
the `pcsched` library; the modules here may change between releases.
"""

from pcsched_xl.hooks import disarm

__all__: list[str] = []

disarm()  # When Excel starts Python, xlwings is loaded first.
